package netfile

import (
	"cmp"
	"slices"

	"github.com/korelat/korelat/adjust"
	"github.com/korelat/korelat/internal/reading"
)

func (t *tableReader) point(r *row, line int) {
	p := adjust.Point{ID: r.required(colPoint), HasXY: r.text(colX)+r.text(colY) != "", HasZ: r.text(colZ) != ""}
	if p.HasXY {
		p.X, p.Y = r.number(colX, reading.Metre), r.number(colY, reading.Metre)
	}
	if p.HasZ {
		p.Z = r.number(colZ, reading.Metre)
	}
	status, known := statusWords[plainWord(r.text(colStatus))]
	if !known {
		r.fail(colStatus, "має бути «вихідний», «визначуваний», «опорний» або «виміряний»", "expected fixed, adjusted, datum or observed")
	}
	if !r.has(colStatus) && (p.HasZ || p.HasXY && !r.has(colZ)) {
		status = adjust.Fixed
	}
	measured := status == observed
	if measured {
		status = adjust.Adjusted
		t.observedPoint(r, p, line)
	} else {
		const uk, en = "похибки має лише пункт зі статусом «виміряний»", "only a point with the status observed has deviations"
		r.refuse(uk, en, colSigma)
		r.refuse(uk, en, accuracyColumns...)
	}
	// A status is about the coordinates that the table has columns for, so heights may have a table of their own.
	if r.has(colX) || !r.has(colZ) {
		p.Plane = status
	}
	if r.has(colZ) || !r.has(colX) {
		p.Height = status
	}
	t.list(p, line, measured)
}

func (t *tableReader) observedPoint(r *row, p adjust.Point, line int) {
	var axes []int
	if p.HasXY {
		axes = append(axes, 0, 1)
	}
	if p.HasZ {
		axes = append(axes, 2)
	}
	if len(axes) == 0 {
		r.fail(colStatus, "виміряний пункт повинен мати координати", "an observed point needs its coordinates")
	}
	for _, axis := range axes {
		value := [...]float64{p.X, p.Y, p.Z}[axis]
		t.add(adjust.Observation{Kind: coordinateKinds[axis], From: p.ID, Value: value}, Source{Line: line})
	}
	t.weighComponents(r, axes)
}

// listStation lists the points of angles at one station, which need no table of points.
func (t *tableReader) listStation() {
	list := t.Network.Observations
	if slices.ContainsFunc(list, func(o adjust.Observation) bool {
		return o.From != list[0].From || !o.Kind.Angular() || o.Kind.InHeight()
	}) {
		return
	}
	for i, o := range list {
		for _, id := range []string{o.From, cmp.Or(o.Back, o.To), o.To} {
			t.list(adjust.Point{ID: id, Plane: adjust.Adjusted}, t.Sources[i].Line, false)
		}
	}
}

// assignRoles applies each point's status to the coordinates that are measured there.
func (t *tableReader) assignRoles() {
	uses := t.uses()
	anyPlane := slices.ContainsFunc(uses, func(u use) bool { return u.plane })
	for i, u := range uses {
		p := &t.Network.Points[i]
		plane, height := cmp.Or(p.Plane, p.Height), cmp.Or(p.Height, p.Plane)
		// A new point with no observation keeps its role, so that it is reported.
		forgotten := !u.plane && !u.height && plane != adjust.Fixed
		p.Plane, p.Height = "", ""
		if u.plane || forgotten && anyPlane {
			p.Plane = plane
		}
		if u.height || forgotten && !anyPlane {
			p.Height = height
		}
		// A benchmark may be a new point in plan, and the other way round.
		if p.Plane == adjust.Fixed && p.Height == adjust.Fixed && p.HasXY != p.HasZ {
			if p.HasXY {
				p.Height = adjust.Adjusted
			} else {
				p.Plane = adjust.Adjusted
			}
		}
	}
}
