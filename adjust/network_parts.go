package adjust

import "slices"

// A node is a point's position or its height.
type node struct {
	point  int
	height bool
}

func (n node) index() int {
	if n.height {
		return 2*n.point + 1
	}
	return 2 * n.point
}

// A part is a set of nodes that observations join. Slope distances and zenith angles join heights to positions.
type part struct {
	unknown, fixed      []node
	observations        []int
	hasPlane, hasHeight bool
	hasObservedPoint    bool
	// alone says that no other part has unknown positions, or heights, if this one has. Only then may it be free.
	alone bool
}

// appendNodes adds the nodes that an observation touches. Marks have none.
func (m *model) appendNodes(nodes []node, o *link) []node {
	for _, end := range o.ends() {
		if o.is(inPlane) && m.points[end].Plane != "" {
			nodes = append(nodes, node{end, false})
		}
		if o.is(inHeight) {
			nodes = append(nodes, node{end, true})
		}
	}
	return nodes
}

// split returns the parts that have something to adjust, and how many observations touch each node.
func (m *model) split() (parts []*part, touching []int) {
	leader, touching := make([]int, 2*len(m.points)), make([]int, 2*len(m.points))
	for i := range leader {
		leader[i] = i
	}
	find := func(n node) int {
		i := n.index()
		for leader[i] != i {
			leader[i] = leader[leader[i]]
			i = leader[i]
		}
		return i
	}
	var nodes []node
	for i := range m.observations {
		nodes = m.appendNodes(nodes[:0], &m.observations[i])
		for _, n := range nodes {
			leader[find(n)] = find(nodes[0])
			touching[n.index()]++
		}
	}
	byLeader := make([]*part, len(leader))
	partOf := func(n node) *part {
		i := find(n)
		if byLeader[i] == nil {
			byLeader[i] = &part{}
		}
		return byLeader[i]
	}
	for i := range leader {
		n := node{i / 2, i%2 == 1}
		role := m.points[n.point].role(n.height)
		if role == "" {
			continue
		}
		own := partOf(n)
		own.hasPlane, own.hasHeight = own.hasPlane || !n.height, own.hasHeight || n.height
		if role == Fixed {
			own.fixed = append(own.fixed, n)
		} else if own.unknown = append(own.unknown, n); len(own.unknown) == 1 {
			parts = append(parts, own)
		}
	}
	for i := range m.observations {
		if nodes = m.appendNodes(nodes[:0], &m.observations[i]); len(nodes) > 0 {
			own := partOf(nodes[0])
			own.observations = append(own.observations, i)
			own.hasObservedPoint = own.hasObservedPoint || m.observations[i].is(atPoint)
		}
	}
	return parts, touching
}

// connectedParts checks that every new point is observed, and that no piece floats beside the rest.
func (m *model) connectedParts() ([]*part, error) {
	parts, touching := m.split()
	var planes, heights int
	for _, p := range parts {
		if p.hasPlane {
			planes++
		}
		if p.hasHeight {
			heights++
		}
	}
	// The smallest loose part is the one to name.
	slices.SortStableFunc(parts, func(a, b *part) int { return len(a.unknown) - len(b.unknown) })
	for _, p := range parts {
		p.alone = (!p.hasPlane || planes == 1) && (!p.hasHeight || heights == 1)
		if len(p.observations) == 0 || !p.alone && len(p.fixed) == 0 && !p.hasObservedPoint {
			return nil, m.nodeFault(Disconnected, p.unknown)
		}
		weak := slices.DeleteFunc(slices.Clone(p.unknown), func(n node) bool { return n.height || touching[n.index()] > 1 })
		if len(weak) > 0 {
			return nil, m.nodeFault(Undetermined, weak)
		}
	}
	return parts, nil
}

// nodeFault names the points whose positions are among the nodes, or else those whose heights are.
func (m *model) nodeFault(fault Fault, nodes []node) *NetworkError {
	height := !slices.ContainsFunc(nodes, func(n node) bool { return !n.height })
	var ids []string
	for _, n := range nodes {
		if n.height == height {
			ids = append(ids, m.points[n.point].ID)
		}
	}
	return pointFault(fault, ids...).inHeight(height)
}
