package netfile

import (
	"encoding/xml"
	"errors"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/korelat/korelat/adjust"
	"github.com/korelat/korelat/internal/tabular"
)

// tag says where an element may stand and what attributes it may have. Those
// that are never read only steer gama-local's output or algorithm, or, like
// instrument heights on a horizontal observation, do not bear on the result.
type tag struct{ parents, attributes []string }

func newTag(parents, attributes string) tag {
	return tag{strings.Split(parents, " "), strings.Fields(attributes)}
}

const sightAttributes = "to val stdev from_dh to_dh extern"

var gamaTags = map[string]tag{
	"gama-local":  newTag("", "version"),
	"network":     newTag("gama-local", "axes-xy angles epoch"),
	"description": newTag("network", ""),
	"parameters": newTag("network", "sigma-apr conf-pr sigma-act tol-abs latitude ellipsoid "+
		"algorithm cov-band language encoding angular angles update-constrained-coordinates"),
	"points-observations": newTag("network", "distance-stdev direction-stdev angle-stdev azimuth-stdev zenith-angle-stdev"),
	"point":               newTag("points-observations coordinates", "id x y z fix adj"),
	"obs":                 newTag("points-observations", "from orientation from_dh"),
	"height-differences":  newTag("points-observations", ""),
	"vectors":             newTag("points-observations", ""),
	"coordinates":         newTag("points-observations", "extern"),
	"cov-mat":             newTag("obs height-differences vectors coordinates", "dim band"),
	"dh":                  newTag("obs height-differences", "from to val stdev dist extern"),
	"direction":           newTag("obs", sightAttributes),
	"distance":            newTag("obs", "from "+sightAttributes),
	"s-distance":          newTag("obs", "from "+sightAttributes),
	"z-angle":             newTag("obs", "from "+sightAttributes),
	"azimuth":             newTag("obs", "from "+sightAttributes),
	"angle":               newTag("obs", "from bs fs rs bs_dh fs_dh "+sightAttributes),
	"vec":                 newTag("vectors", "from to dx dy dz from_dh to_dh extern"),
}

// earthRadius is the mean one, in metres. Any ellipsoid's is within 0.5% of it.
const earthRadius = 6_371_000

type gamaReader struct {
	*File
	open          []string // the elements not yet closed
	line          int
	text          strings.Builder
	networks      int
	anticlockwise bool
	curved        bool // the file names an ellipsoid or a latitude
	defaults      deviations
	cluster       cluster
}

func readGama(data []byte) (*File, error) {
	text, err := decodeXML(data)
	if err != nil {
		return nil, err
	}
	r := &gamaReader{File: newFile(10), open: []string{""}}
	expected := min(strings.Count(text, "val"), adjust.MaxObservations)
	r.Sources, r.Network.Observations = make([]Source, 0, expected), make([]adjust.Observation, 0, expected)
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	for {
		r.line, _ = decoder.InputPos()
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			r.finish()
			return r.File, nil
		} else if err != nil {
			return nil, atLine(r.line, tabular.Errorf("помилка в XML (%.200v)", "broken XML (%.200v)", err))
		}
		switch token := token.(type) {
		case xml.StartElement:
			err = r.start(&element{StartElement: token})
		case xml.EndElement:
			err = r.end(token.Name.Local)
		case xml.CharData:
			err = r.characters(token)
		}
		if err != nil {
			return nil, atLine(r.line, err)
		}
	}
}

func (r *gamaReader) start(e *element) error {
	name, parent := e.Name.Local, r.open[len(r.open)-1]
	tag, known := gamaTags[name]
	switch {
	case parent == "" && name != "gama-local":
		return tabular.Errorf("це не мережа gama-local: файл починається з <%.40s>",
			"this is not a gama-local network: it starts with <%.40s>", name)
	case !known:
		return tabular.Errorf("у форматі gama-local немає тегу <%.40s>", "gama-local has no tag <%.40s>", name)
	case !slices.Contains(tag.parents, parent):
		return tabular.Errorf("<%s> не може стояти всередині <%s>", "<%s> cannot stand inside <%s>", name, parent)
	case len(r.Sources) > adjust.MaxObservations || len(r.listings)+len(r.conflicts) > adjust.MaxObservations:
		return tooLarge()
	}
	r.open = append(r.open, name)
	r.text.Reset()
	e.allow(tag.attributes)
	switch name {
	case "network":
		r.network(e)
	case "parameters":
		r.parameters(e)
	case "points-observations":
		r.defaults = readDeviations(e)
	case "point":
		r.point(e)
		if parent == "coordinates" {
			r.observedPoint(e)
		}
	case "obs", "height-differences", "vectors", "coordinates":
		r.cluster = cluster{first: len(r.Sources), station: e.text("from"), instrument: e.numberOr("from_dh", 0)}
	case "cov-mat":
		r.cluster.dim, r.cluster.band = e.count("dim"), e.count("band")
	case "dh", "distance", "direction", "azimuth", "angle", "s-distance", "z-angle":
		r.observation(e)
	case "vec":
		r.vector(e)
	}
	return e.err
}

func (r *gamaReader) characters(text []byte) error {
	if inside := r.open[len(r.open)-1]; inside == "description" || inside == "cov-mat" {
		r.text.Write(text)
	} else if stray := strings.TrimSpace(string(text)); stray != "" {
		// It may be an observation that has lost its bracket.
		return tabular.Errorf("текст поза тегами: %.40q", "text outside the tags: %.40q", stray)
	}
	return nil
}

func (r *gamaReader) end(name string) error {
	r.open = r.open[:len(r.open)-1]
	switch name {
	case "description":
		r.Description = strings.TrimSpace(r.text.String())
	case "cov-mat":
		return r.covariances(strings.Fields(r.text.String()))
	case "obs", "height-differences", "vectors", "coordinates":
		return r.closeCluster()
	}
	return nil
}

func (r *gamaReader) network(e *element) {
	if r.networks++; r.networks > 1 {
		e.fail("у файлі може бути лише одна мережа", "a file may hold only one network")
	}
	r.anticlockwise = e.is("angles", "right-handed", "left-handed")
	if e.has("axes-xy") {
		var ok bool
		if r.axes, ok = parseAxes(e.text("axes-xy")); !ok {
			e.badValue("axes-xy", "ne, sw, es, wn, en, nw, se або ws", "ne, sw, es, wn, en, nw, se or ws")
		}
	}
}

func (r *gamaReader) parameters(e *element) {
	r.Network.APriori = e.is("sigma-act", "apriori", "aposteriori")
	r.curved = r.curved || e.has("latitude") || e.has("ellipsoid")
	if tolerance, ok := parseNumber(e.text("tol-abs")); ok && tolerance > 0 {
		r.tolerance = tolerance * millimetre
	}
	if e.has("sigma-apr") {
		r.Sigma0 = e.positive("sigma-apr")
	}
	if e.has("conf-pr") {
		if r.Network.Confidence = e.positive("conf-pr"); r.Network.Confidence >= 1 {
			e.badValue("conf-pr", "число між 0 та 1", "a number between 0 and 1")
		}
	}
}

func (r *gamaReader) point(e *element) {
	p := adjust.Point{ID: e.required("id"), HasXY: e.has("x") || e.has("y"), HasZ: e.has("z")}
	p.Plane, p.Height = roles(e)
	if p.HasXY {
		p.X, p.Y = r.axes.toNorthEast(e.number("x"), e.number("y"))
	}
	p.Z = e.numberOr("z", 0)
	r.list(p, r.line, r.open[len(r.open)-2] == "coordinates")
}

// roles reads fix and adj. Capitals in adj mark datum points, and fix prevails.
func roles(e *element) (plane, height adjust.Role) {
	for _, name := range []string{"adj", "fix"} {
		small, capital := adjust.Adjusted, adjust.Datum
		if name == "fix" {
			small, capital = adjust.Fixed, adjust.Fixed
		}
		rest := e.text(name)
		take := func(letters string, role adjust.Role, into *adjust.Role) {
			if after, found := strings.CutPrefix(rest, letters); found {
				rest, *into = after, role
			}
		}
		take("xy", small, &plane)
		take("XY", capital, &plane)
		take("z", small, &height)
		take("Z", capital, &height)
		if rest != "" {
			e.badValue(name, "xy, z або xyz", "xy, z or xyz")
		}
	}
	return plane, height
}

// finish applies what holds for the whole file, wherever in it that was said.
func (r *gamaReader) finish() {
	r.settleRoles()
	for i, source := range r.Sources {
		if source.Length > 0 {
			r.Network.Observations[i].Sigma = r.Sigma0 * math.Sqrt(source.Length) * millimetre
		}
		if r.curved && source.kind == adjust.ZenithAngle {
			r.Network.EarthRadius = earthRadius
			r.note(Words{
				"Файл називає еліпсоїд або широту, тож у зенітних відстанях враховано кривину Землі.",
				"The file names an ellipsoid or a latitude, so zenith angles allow for the Earth’s curvature.",
			})
		}
	}
}

// settleRoles lets "xyz" stand where only heights, or only positions, are measured.
func (r *gamaReader) settleRoles() {
	uses := r.uses()
	anyPlane := slices.ContainsFunc(uses, func(u use) bool { return u.plane })
	anyHeight := slices.ContainsFunc(uses, func(u use) bool { return u.height })
	for i, u := range uses {
		p := &r.Network.Points[i]
		switch {
		// Trigonometric levelling takes its distances from positions that it does not adjust.
		case p.Plane == "" && p.HasXY && u.plane && !u.horizontal:
			p.Plane = adjust.Fixed
		case !anyPlane && p.Height != "", !u.plane && p.Plane == adjust.Fixed && !p.HasXY:
			p.Plane = ""
		}
		if !anyHeight && p.Plane != "" || !u.height && p.Height == adjust.Fixed && !p.HasZ {
			p.Height = ""
		}
	}
}
