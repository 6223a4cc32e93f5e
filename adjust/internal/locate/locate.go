package locate

import (
	"maps"
	"math/cmplx"
	"slices"
)

// Locate returns the known positions and all that follow from them. A point
// that the observations leave with two positions is left out, never guessed.
func (s *Survey) Locate(known map[int]complex128) map[int]complex128 {
	s.gatherBundles()
	main := s.newFrame()
	for _, a := range s.azimuths {
		main.setBearing(a.line, a.value)
	}
	for _, point := range slices.Sorted(maps.Keys(known)) {
		main.place(point, known[point])
	}
	for main.grow(); main.adoptPiece(); {
		main.grow()
	}
	return main.at
}

// adoptPiece builds a piece of the network in a frame of its own and fits it on,
// as for a traverse with no orientation, or a chain between two distant points.
func (f *frame) adoptPiece() bool {
	for _, unscaled := range []bool{false, true} {
		tried := map[int]int{} // the last piece that held each point
		for n, seed := range f.lines {
			_, measured := f.lengths[seed]
			inOnePiece := tried[seed.from] != 0 && tried[seed.from] == tried[seed.to]
			if f.effort <= 0 || measured == unscaled || inOnePiece || f.has(seed.from) && f.has(seed.to) {
				continue
			}
			piece, mirrorable := f.pieceFrom(seed)
			if len(piece.placed) > 2 && f.adopt(piece, mirrorable) {
				return true
			}
			for _, point := range piece.placed {
				tried[point] = n + 1
			}
		}
	}
	return false
}

// pieceFrom grows a frame from one line. A piece made of distances alone fits them equally well in a mirror.
func (s *Survey) pieceFrom(seed line) (piece *frame, mirrorable bool) {
	piece = s.newFrame()
	length, measured := s.lengths[seed]
	if !measured {
		length, piece.unscaled = 1000, true
	}
	piece.place(seed.from, 0)
	piece.place(seed.to, complex(length, 0))
	piece.grow()
	if len(piece.placed) > 2 || len(piece.doubtful) == 0 || len(s.readings) > 0 {
		return piece, false
	}
	third := piece.doubtful[0]
	found, _ := positions(piece.loci(third))
	piece.place(third, found[0])
	piece.grow()
	return piece, true
}

// adopt moves a piece's new points into the frame, if the common points say how.
func (f *frame) adopt(piece *frame, mirrorable bool) bool {
	var from, mirrored, to []complex128
	for _, point := range piece.placed {
		if f.has(point) {
			from, mirrored, to = append(from, piece.at[point]), append(mirrored, cmplx.Conj(piece.at[point])), append(to, f.at[point])
		}
	}
	// With under two common points only a free network may be put down anywhere.
	if len(to) < 2 && len(to) < len(f.at) {
		return false
	}
	move, misfit := similarity(from, to, f.turnOf(piece))
	if mirrorable && len(to) > 1 {
		moveMirrored, other := similarity(mirrored, to, 1)
		if clearlyBetter(other, misfit) {
			move = func(p complex128) complex128 { return moveMirrored(cmplx.Conj(p)) }
		} else if !clearlyBetter(misfit, other) {
			return false
		}
	}
	for _, point := range piece.placed {
		if !f.has(point) {
			f.place(point, move(piece.at[point]))
		}
	}
	return len(piece.placed) > len(to)
}

// turnOf returns the rotation that gives a piece its measured azimuth, if it holds one.
func (s *Survey) turnOf(piece *frame) complex128 {
	for _, a := range s.azimuths {
		if bearing, ok := piece.bearings[a.line]; ok {
			return cmplx.Rect(1, a.value-bearing)
		}
	}
	return 1
}

// similarity fits a shift, a turn and a scale, and returns the misfit as a share
// of the points' spread. Fewer than two points leave the given turn.
func similarity(from, to []complex128, turn complex128) (move func(complex128) complex128, misfit float64) {
	var fromCentre, toCentre, product, spread complex128
	for i := range from {
		fromCentre += from[i] / complex(float64(len(from)), 0)
		toCentre += to[i] / complex(float64(len(from)), 0)
	}
	for i := range from {
		product += (to[i] - toCentre) * cmplx.Conj(from[i]-fromCentre)
		spread += (from[i] - fromCentre) * cmplx.Conj(from[i]-fromCentre)
	}
	if spread != 0 {
		turn = product / spread
	}
	move = func(p complex128) complex128 { return toCentre + turn*(p-fromCentre) }
	var off, size float64
	for i := range from {
		off += cmplx.Abs(move(from[i]) - to[i])
		size += cmplx.Abs(to[i] - toCentre)
	}
	return move, off / max(size, flat)
}
