package envelope

import (
	"cmp"
	"slices"
)

// reverseCuthillMcKee orders a graph's vertices so that neighbours stand close together.
func reverseCuthillMcKee(neighbours [][]int) []int {
	for _, list := range neighbours {
		slices.SortFunc(list, func(a, b int) int {
			return cmp.Or(cmp.Compare(len(neighbours[a]), len(neighbours[b])), cmp.Compare(a, b))
		})
	}
	seenIn := make([]int, len(neighbours))
	searches := 0
	breadthFirst := func(start int) []int {
		searches++
		seenIn[start] = searches
		queue := []int{start}
		for i := 0; i < len(queue); i++ {
			for _, next := range neighbours[queue[i]] {
				if seenIn[next] != searches {
					seenIn[next] = searches
					queue = append(queue, next)
				}
			}
		}
		return queue
	}
	order := make([]int, 0, len(neighbours))
	for start := range neighbours {
		if seenIn[start] != 0 {
			continue
		}
		// Restarting from the far end finds a vertex on the rim, whose levels are narrow.
		part := breadthFirst(start)
		for range 2 {
			part = breadthFirst(part[len(part)-1])
		}
		order = append(order, part...)
	}
	slices.Reverse(order)
	return order
}

// adjacency lists each vertex's neighbours: the vertices that share a clique with it.
func adjacency(size int, cliques [][]int) [][]int {
	memberOf := make([][]int, size)
	for c, clique := range cliques {
		for _, vertex := range clique {
			memberOf[vertex] = append(memberOf[vertex], c)
		}
	}
	neighbours := make([][]int, size)
	listedFor := make([]int, size)
	for vertex, list := range memberOf {
		listedFor[vertex] = vertex + 1
		for _, c := range list {
			for _, other := range cliques[c] {
				if listedFor[other] != vertex+1 {
					listedFor[other] = vertex + 1
					neighbours[vertex] = append(neighbours[vertex], other)
				}
			}
		}
	}
	return neighbours
}
