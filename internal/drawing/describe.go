package drawing

import (
	"cmp"
	"slices"
	"strings"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/drawing/sketch"
)

// A description says in words what a drawing shows, for those who cannot see it.
type description struct {
	language string
	parts    []string
}

func (d *description) add(heading grader.Text, items []string) {
	if len(items) > 0 {
		d.parts = append(d.parts, heading.In(d.language)+": "+strings.Join(items, "; ")+".")
	}
}

func describeNetwork(figure grader.Figure, language string) string {
	var fixed, unknown, lines, angles, corrections, ellipses []string
	for _, p := range figure.Points {
		if p.Fixed {
			fixed = append(fixed, p.ID)
		} else {
			unknown = append(unknown, p.ID)
		}
	}
	for _, line := range figure.Lines {
		joint := "–"
		if line.Directed {
			joint = "→"
		}
		lines = append(lines, strings.TrimSpace(line.Label+" ("+line.From+joint+line.To+")"))
	}
	for _, angle := range figure.Angles {
		angles = append(angles, angle.Label+" ("+angle.From+"–"+angle.At+"–"+angle.To+")")
	}
	for _, correction := range figure.Corrections {
		corrections = append(corrections, strings.ReplaceAll(correction.In(language), "\n", ", "))
	}
	for _, e := range figure.Ellipses {
		ellipses = append(ellipses, e.Point+" ("+sketch.Number(e.Major*1000, language)+" × "+sketch.Number(e.Minor*1000, language)+")")
	}
	d := description{language, []string{grader.Text{UK: "Схема мережі.", EN: "The network."}.In(language)}}
	d.add(grader.Text{UK: "Вихідні пункти", EN: "Fixed points"}, fixed)
	d.add(grader.Text{UK: "Визначувані пункти", EN: "New points"}, unknown)
	d.add(grader.Text{UK: "Лінії", EN: "Lines"}, lines)
	d.add(grader.Text{UK: "Кути", EN: "Angles"}, angles)
	d.add(grader.Text{UK: "Поправки", EN: "Corrections"}, corrections)
	d.add(grader.Text{UK: "Півосі еліпсів похибок, мм", EN: "Semi-axes of the error ellipses, mm"}, ellipses)
	return strings.Join(d.parts, " ")
}

func describeSeries(figure grader.Figure, language string) string {
	withUnit := func(values []float64) (texts []string) {
		for _, value := range values {
			texts = append(texts, sketch.Number(value, language)+" "+figure.SeriesUnit.In(language))
		}
		return texts
	}
	d := description{language: language}
	d.add(grader.Text{UK: "Ряд значень", EN: "The series"}, withUnit(figure.Series))
	d.add(grader.Text{UK: "Нижня межа, середнє, верхня межа", EN: "Lower bound, mean, upper bound"}, withUnit(figure.Interval))
	return strings.Join(d.parts, " ")
}

var layerNames = map[sketch.Kind]grader.Text{
	sketch.Dots: {UK: "Точки", EN: "Points"}, sketch.Polyline: {UK: "Лінія", EN: "A line"}, sketch.Bars: {UK: "Стовпці", EN: "Bars"},
}

// describePlot lists a dozen of a layer's points at most, evenly spread from left to right.
func describePlot(p grader.Plot, language string) string {
	const most = 12
	d := description{language, []string{grader.Text{UK: "Графік.", EN: "A plot."}.In(language)}}
	d.add(grader.Text{UK: "По горизонталі", EN: "Across"}, slices.DeleteFunc([]string{p.XTitle.In(language)}, isEmpty))
	d.add(grader.Text{UK: "По вертикалі", EN: "Up"}, slices.DeleteFunc([]string{p.YTitle.In(language)}, isEmpty))
	for _, layer := range p.Layers {
		points := make([][2]float64, len(layer.X))
		for i := range points {
			points[i] = [2]float64{layer.X[i], layer.Y[i]}
		}
		slices.SortStableFunc(points, func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })
		listed := make([]string, min(len(points), most))
		for i := range listed {
			point := points[i*(len(points)-1)/max(len(listed)-1, 1)]
			listed[i] = sketch.Number(point[0], language) + " → " + sketch.Number(point[1], language)
		}
		name := layerNames[sketch.Kind(layer.Kind)].In(language)
		name = strings.TrimSuffix(name+", "+layer.Title.In(language), ", ")
		d.add(grader.Text{UK: name, EN: name}, listed)
	}
	return strings.Join(d.parts, " ")
}

func isEmpty(text string) bool { return text == "" }
