package locate

import (
	"maps"
	"math"
	"math/cmplx"
	"slices"
)

// A frame is a coordinate system with the points placed in it so far.
type frame struct {
	*Survey
	at       map[int]complex128
	placed   []int // the keys of at, in order
	bearings map[line]float64
	oriented map[line]bool // by a bundle's first line
	unscaled bool          // its unit of length is arbitrary, so distances do not apply
	queue    []int
	queued   map[int]bool
	doubtful []int // points met with two possible positions
	misfit   float64
}

func (s *Survey) newFrame() *frame {
	return &frame{Survey: s, at: map[int]complex128{}, bearings: map[line]float64{}, oriented: map[line]bool{}, queued: map[int]bool{}}
}

func (f *frame) clone() *frame {
	f.effort -= (len(f.at) + len(f.bearings)) / 8
	c := *f
	c.at, c.bearings, c.oriented, c.queued = maps.Clone(f.at), maps.Clone(f.bearings), maps.Clone(f.oriented), maps.Clone(f.queued)
	c.placed, c.queue, c.doubtful = slices.Clone(f.placed), slices.Clone(f.queue), slices.Clone(f.doubtful)
	return &c
}

func (f *frame) has(point int) bool {
	_, ok := f.at[point]
	return ok
}

func (f *frame) enqueue(point int) {
	if !f.has(point) && !f.queued[point] {
		f.queued[point] = true
		f.queue = append(f.queue, point)
	}
}

func (f *frame) place(point int, position complex128) {
	f.at[point] = position
	f.placed = append(f.placed, point)
	for _, other := range f.neighbours[point] {
		f.enqueue(other)
		if _, known := f.bearings[line{point, other}]; !known && f.has(other) {
			f.setBearing(line{point, other}, cmplx.Phase(f.at[other]-position))
		}
	}
}

// setBearing carries a line's azimuth through the measured angles as far as
// they reach. Azimuths taken afresh from each new point would let errors snowball.
func (f *frame) setBearing(first line, value float64) {
	var pending []line
	set := func(l line, value float64) {
		if _, known := f.bearings[l]; !known {
			f.effort--
			f.bearings[l], f.bearings[l.reversed()] = value, value+math.Pi
			pending = append(pending, l, l.reversed())
			if f.has(l.from) || f.has(l.to) {
				f.enqueue(l.from)
				f.enqueue(l.to)
			}
		}
	}
	set(first, value)
	for i := 0; i < len(pending); i++ {
		l := pending[i]
		if lines := f.bundleOf[l]; lines != nil && !f.oriented[lines[0]] {
			f.oriented[lines[0]] = true
			for _, other := range lines {
				set(other, f.bearings[l]-f.readings[l]+f.readings[other])
			}
		}
	}
}

// loci returns what the placed points say of a point's position.
func (f *frame) loci(point int) []locus {
	f.effort -= 1 + len(f.neighbours[point])/4
	var loci []locus
	for _, other := range f.neighbours[point] {
		if !f.has(other) {
			continue
		}
		if bearing, ok := f.bearings[line{other, point}]; ok {
			loci = append(loci, ray(f.at[other], bearing))
		}
		if length, ok := f.lengths[line{other, point}]; ok && !f.unscaled {
			loci = append(loci, circle(f.at[other], length))
		}
	}
	for _, lines := range f.bundles[point] {
		if f.oriented[lines[0]] {
			continue
		}
		seen := slices.DeleteFunc(slices.Clone(lines), func(l line) bool { return !f.has(l.to) })
		for i := 1; i < len(seen); i++ {
			loci = append(loci, arc(f.at[seen[i-1].to], f.at[seen[i].to], f.readings[seen[i]]-f.readings[seen[i-1]]))
		}
	}
	return loci
}

// spread places up to limit points that have a single position.
func (f *frame) spread(limit int) {
	for len(f.queue) > 0 && limit > 0 && f.effort > 0 {
		point := f.queue[0]
		f.queue = f.queue[1:]
		delete(f.queued, point)
		if f.has(point) {
			continue
		}
		found, misfit := positions(f.loci(point))
		if len(found) == 1 {
			f.place(point, found[0])
			f.misfit += misfit
			limit--
		} else if len(found) > 1 && !slices.Contains(f.doubtful, point) {
			f.doubtful = append(f.doubtful, point)
		}
	}
}

// grow places every point it can.
func (f *frame) grow() {
	for f.spread(math.MaxInt); f.settleDoubt(); {
		f.spread(math.MaxInt)
	}
}

// settleDoubt places one point that has two positions, if the points that follow from it fit only one.
func (f *frame) settleDoubt() bool {
	f.doubtful = slices.DeleteFunc(f.doubtful, f.has)
	for _, point := range f.doubtful {
		if f.effort <= 0 {
			break
		}
		found, _ := positions(f.loci(point))
		if len(found) < 2 {
			continue
		}
		misfits := [2]float64{f.misfitAfter(point, found[0]), f.misfitAfter(point, found[1])}
		for i, position := range found {
			if clearlyBetter(misfits[i], misfits[1-i]) {
				f.place(point, position)
				return true
			}
		}
	}
	return false
}

func (f *frame) misfitAfter(point int, position complex128) float64 {
	const lookAhead = 8
	trial := f.clone()
	trial.misfit = 0
	trial.place(point, position)
	trial.spread(lookAhead)
	return trial.misfit
}
