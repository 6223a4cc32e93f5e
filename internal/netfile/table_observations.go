package netfile

import (
	"slices"

	"github.com/korelat/korelat/adjust"
	"github.com/korelat/korelat/internal/reading"
)

func (t *tableReader) observation(r *row, line int) {
	kind, known := kindWords[plainWord(r.required(colKind))]
	if !known {
		r.fail(colKind, "підтримуються перевищення, відстань, кут, напрям, азимут, "+
			"похила відстань, зенітна відстань, вектор, dx, dy, dz, x, y, z",
			"the supported kinds are dh, distance, angle, direction, azimuth, s-distance, z-angle, vector, dx, dy, dz, x, y and z")
	}
	o, source := adjust.Observation{Kind: kind, From: r.required(colFrom)}, Source{Line: line}
	if slices.Contains(coordinateKinds, kind) {
		r.refuse("координата стосується одного пункту", "a coordinate is of one point", colTo)
	} else {
		o.To = r.required(colTo)
	}
	if kind == adjust.Angle {
		o.Back = r.required(colBack)
	} else {
		r.refuse("задній пункт має лише кут", "only an angle has a back point", colBack)
	}
	if kind == adjust.Direction && r.text(colSet) != "" {
		o.Set = t.setNumber(r.text(colSet))
	}
	if kind.Angular() {
		o.Value, source.Gon = r.angle(colValue)
	} else {
		o.Value = r.number(colValue, reading.Metre)
	}
	if takesHeights(kind) {
		o.FromHeight, o.ToHeight = r.height(colInstrument), r.height(colTarget)
	} else if kind.InHeight() {
		r.refuseHeights()
	}
	r.refuse("цей стовпець лише для векторів", "this column is only for vectors", accuracyColumns...)
	t.weigh(r, &o, &source)
	t.add(o, source)
}

func (r *row) height(c column) float64 {
	if r.text(c) == "" {
		return 0
	}
	return r.number(c, reading.Metre)
}

func (r *row) refuseHeights() {
	r.refuse("цей вимір задають між центрами пунктів, без висот приладу й цілі",
		"this kind is given between the marks, with no instrument or target height", colInstrument, colTarget)
}

func (t *tableReader) setNumber(name string) int {
	if _, met := t.sets[name]; !met {
		t.sets[name] = len(t.sets) + 1
	}
	return t.sets[name]
}

func (t *tableReader) vector(r *row, line int) {
	if kind := plainWord(r.text(colKind)); kind != "" && !vectorWords[kind] {
		r.fail(colKind, "dx, dy і dz має лише вектор", "only a vector has dx, dy and dz")
	}
	r.refuse("вектор задають у стовпцях dx, dy і dz", "a vector is given in the columns dx, dy and dz", colValue, colBack)
	r.refuseHeights()
	for _, kind := range vectorKinds {
		o := adjust.Observation{Kind: kind, From: r.required(colFrom), To: r.required(colTo)}
		o.Value = r.number(column(kind), reading.Metre)
		t.add(o, Source{Line: line})
	}
	t.weighComponents(r, []int{0, 1, 2})
}
