package netfile

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/korelat/korelat/adjust"
	"github.com/korelat/korelat/internal/tabular"
)

// cluster is the open <obs>, <height-differences>, <vectors> or <coordinates>.
type cluster struct {
	first      int
	station    string
	instrument float64 // its height, unless an observation gives another
	dim, band  int     // of its <cov-mat>
	covered    bool    // a <cov-mat> has given the deviations
	// unweighted is the first observation with no deviation of its own, counting from 1.
	unweighted int
}

// deviations are the defaults of <points-observations>, by kind: a + b·Dᶜ, with D in km.
type deviations map[adjust.Kind][3]float64

func readDeviations(e *element) deviations {
	defaults := deviations{}
	for _, kind := range []adjust.Kind{adjust.Direction, adjust.Angle, adjust.Azimuth, adjust.ZenithAngle} {
		if name := strings.Replace(string(kind), "z-", "zenith-", 1) + "-stdev"; e.has(name) {
			defaults[kind] = [3]float64{e.number(name), 0, 0}
		}
	}
	model := [3]float64{0, 0, 1}
	for i, field := range strings.Fields(e.text("distance-stdev")) {
		x, ok := parseNumber(field)
		if !ok || i >= len(model) {
			e.badValue("distance-stdev", "від одного до трьох чисел", "one to three numbers")
			break
		}
		model[i] = x
		defaults[adjust.Distance], defaults[adjust.SlopeDistance] = model, model
	}
	return defaults
}

// deviationUnit is what a deviation of 1 means for an observation.
func deviationUnit(kind adjust.Kind, inGon bool) float64 {
	switch {
	case !kind.Angular():
		return millimetre
	case inGon:
		return centesimal
	}
	return arcSecond
}

func (r *gamaReader) observation(e *element) {
	r.checkUncovered(e)
	o := adjust.Observation{Kind: adjust.Kind(e.Name.Local), From: cmp.Or(e.text("from"), r.cluster.station)}
	source := Source{Line: r.line, reversed: r.anticlockwise && o.Kind.Angular() && o.Kind != adjust.ZenithAngle}
	if o.From == "" {
		e.required("from")
	}
	switch {
	case o.Kind != adjust.Angle:
		o.To = e.required("to")
	case !e.has("to") && !e.has("rs"):
		o.Back, o.To = e.required("bs"), e.required("fs")
	case e.has("bs") || e.has("fs"):
		e.fail("сторони кута задають або bs і fs, або to і rs", "an angle's sides are either bs and fs, or to and rs")
	default: // as old files have it
		o.Back, o.To = e.required("to"), e.required("rs")
	}
	if takesHeights(o.Kind) {
		o.FromHeight, o.ToHeight = e.numberOr("from_dh", r.cluster.instrument), e.numberOr("to_dh", 0)
	}
	if o.Kind == adjust.Direction {
		o.Set = r.cluster.first
	}
	if o.Kind.Angular() {
		o.Value, source.Gon = e.angle("val")
	} else {
		o.Value = e.number("val")
	}
	model, hasDefault := r.defaults[o.Kind]
	switch {
	case e.has("stdev"):
		o.Sigma = e.number("stdev")
	case e.has("dist"):
		source.Length = e.positive("dist")
	case hasDefault:
		o.Sigma = model[0] + model[1]*math.Pow(math.Abs(o.Value)/1000, model[2])
	default:
		r.cluster.unweighted = cmp.Or(r.cluster.unweighted, len(r.Sources)+1)
	}
	o.Sigma *= deviationUnit(o.Kind, source.Gon)
	r.add(o, source)
}

func (r *gamaReader) checkUncovered(e *element) {
	if r.cluster.covered {
		e.fail("вимір стоїть після <cov-mat>", "the observation comes after <cov-mat>")
	}
}

// components adds the parts of a vector or of an observed point. Only a <cov-mat> can give their deviations.
func (r *gamaReader) components(e *element, from, to string, kinds ...adjust.Kind) {
	r.checkUncovered(e)
	r.cluster.unweighted = r.cluster.first + 1
	for _, kind := range kinds {
		r.add(adjust.Observation{Kind: kind, From: from, To: to, Value: e.number(string(kind))}, Source{Line: r.line})
	}
}

func (r *gamaReader) vector(e *element) {
	r.components(e, e.required("from"), e.required("to"), vectorKinds...)
	if e.numberOr("from_dh", 0) != e.numberOr("to_dh", 0) {
		r.note(Words{
			"Вектори взято між центрами пунктів, як у gama-local: висот антен не враховано.",
			"Vectors are taken as between the marks, as in gama-local: antenna heights are not applied.",
		})
	}
}

func (r *gamaReader) observedPoint(e *element) {
	if e.has("x") || !e.has("z") {
		r.components(e, e.text("id"), "", adjust.CoordinateX, adjust.CoordinateY)
	}
	if e.has("z") {
		r.components(e, e.text("id"), "", adjust.CoordinateZ)
	}
}

func (r *gamaReader) closeCluster() error {
	if r.cluster.unweighted == 0 || r.cluster.covered {
		return nil
	}
	o := r.Network.Observations[r.cluster.unweighted-1]
	r.line = r.Sources[r.cluster.unweighted-1].Line
	if slices.Contains(vectorKinds, o.Kind) || o.To == "" {
		return tabular.Errorf("після векторів і виміряних координат потрібна <cov-mat>", "vectors and observed coordinates need a <cov-mat>")
	}
	return tabular.Errorf("<%s> від %.40s до %.40s не має похибки: задайте stdev, типове значення або <cov-mat>",
		"<%s> from %.40s to %.40s has no standard deviation: give stdev, a default or a <cov-mat>", o.Kind, o.From, o.To)
}

// covariances reads the upper band of the cluster's covariance matrix, row by row.
func (r *gamaReader) covariances(fields []string) error {
	c := &r.cluster
	list := r.Sources[c.first:]
	if c.covered || c.dim != len(list) || c.band >= c.dim {
		return tabular.Errorf("потрібна одна <cov-mat> з dim=\"%d\" (за числом вимірів) і меншим за нього band",
			"expected one <cov-mat> with dim=\"%d\" (the number of observations) and a band below that", len(list))
	}
	c.covered = true
	if want := c.dim*(c.band+1) - c.band*(c.band+1)/2; len(fields) != want {
		return tabular.Errorf("у <cov-mat> чисел %d, а потрібно %d", "<cov-mat> holds %d numbers, and needs %d", len(fields), want)
	}
	values := make([]float64, len(fields))
	for i, field := range fields {
		var ok bool
		if values[i], ok = parseNumber(field); !ok {
			return tabular.Errorf("у <cov-mat> %.40q не є числом", "%.40q in <cov-mat> is not a number", field)
		}
	}
	rows := make([][]float64, c.dim)
	for i := range rows {
		width := min(c.band+1, c.dim-i)
		rows[i], values = values[:width], values[width:]
	}
	return r.cover(c.first, rows)
}
