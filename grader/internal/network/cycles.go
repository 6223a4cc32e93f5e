package network

import (
	"fmt"
	"slices"

	ws "github.com/korelat/korelat/grader/internal/worksheet"
)

// An edgeGraph is a list of edges, each from one numbered node to another. Node 0 stands for all that is fixed.
type edgeGraph [][2]int

// An edgeUse is an edge walked forwards (+1) or backwards (−1).
type edgeUse struct {
	edge int
	sign float64
}

// paths returns a shortest walk from the root to each node that it reaches.
func (g edgeGraph) paths(root int) map[int][]edgeUse {
	leaving := map[int][]edgeUse{}
	for i, edge := range g {
		leaving[edge[0]] = append(leaving[edge[0]], edgeUse{i, 1})
		leaving[edge[1]] = append(leaving[edge[1]], edgeUse{i, -1})
	}
	walks := map[int][]edgeUse{root: nil}
	for queue := []int{root}; len(queue) > 0; queue = queue[1:] {
		for _, p := range leaving[queue[0]] {
			if _, reached := walks[g.end(p)]; !reached {
				walks[g.end(p)] = append(slices.Clip(walks[queue[0]]), p)
				queue = append(queue, g.end(p))
			}
		}
	}
	return walks
}

func (g edgeGraph) end(p edgeUse) int {
	if p.sign > 0 {
		return g[p.edge][1]
	}
	return g[p.edge][0]
}

// cycles lists closed walks, the shortest first: from each node, by shortest paths, through each edge.
// Horton showed that these include a basis of the least total length. One through node 0 starts there.
func (g edgeGraph) cycles() [][]edgeUse {
	var nodes []int
	for _, edge := range g {
		nodes = append(nodes, edge[:]...)
	}
	slices.Sort(nodes)
	var found [][]edgeUse
	seen := map[string]bool{}
	for _, root := range slices.Compact(nodes) {
		walks := g.paths(root)
		for i, edge := range g {
			out, reached := walks[edge[0]]
			back := walks[edge[1]]
			cycle := append(slices.Clip(out), edgeUse{i, 1})
			if !reached || len(back) > 0 && cycle[0].edge == back[0].edge || len(out) > 0 && out[0].edge == i {
				continue
			}
			for _, p := range slices.Backward(back) {
				cycle = append(cycle, edgeUse{p.edge, -p.sign})
			}
			edges := slices.Sorted(slices.Values(ws.Mapped(cycle, func(p edgeUse) int { return p.edge })))
			if key := fmt.Sprint(edges); !seen[key] && len(slices.Compact(edges)) == len(cycle) {
				seen[key] = true
				start := slices.IndexFunc(cycle, func(p edgeUse) bool { return g.end(p) == 0 }) + 1
				found = append(found, slices.Concat(cycle[start:], cycle[:start]))
			}
		}
	}
	slices.SortStableFunc(found, func(a, b []edgeUse) int { return len(a) - len(b) })
	return found
}

func reversed(walk []edgeUse) []edgeUse {
	return ws.Mapped(walk, func(p edgeUse) edgeUse { return edgeUse{p.edge, -p.sign} })
}

// signs writes a walk as a row with a cell for each edge.
func signs(walk []edgeUse, edges int) []float64 {
	row := make([]float64, edges)
	for _, p := range walk {
		row[p.edge] += p.sign
	}
	return row
}

// pointGraph joins the ends of lines, with all fixed points as one node.
func (n *net) pointGraph(lines [][2]int) edgeGraph {
	node := func(point int) int {
		if n.fixed[point] {
			return 0
		}
		return point + 1
	}
	return ws.Mapped(lines, func(line [2]int) [2]int { return [2]int{node(line[0]), node(line[1])} })
}

// walkName lists the points of a walk along lines.
func (n *net) walkName(lines [][2]int, walk []edgeUse) ws.Text {
	name := n.ids[edgeGraph(lines).end(edgeUse{walk[0].edge, -walk[0].sign})]
	for _, p := range walk {
		name += "–" + n.ids[edgeGraph(lines).end(p)]
	}
	return ws.Plain(name)
}
