package netreport

import (
	"strconv"
	"strings"

	"github.com/korelat/korelat/adjust"
	"github.com/korelat/korelat/internal/netfile"
)

type table struct {
	title  string
	header []string
	rows   []row
	// prose says that the cells are words, to be aligned left and wrapped.
	prose bool
}

type row struct {
	cells   []string
	suspect bool
}

func (d document) newTable(titleUK, titleEN, headerUK, headerEN string) table {
	return table{title: d.say(titleUK, titleEN), header: strings.Split(d.say(headerUK, headerEN), "|")}
}

// add appends a row, and pads it to the header's width.
func (t *table) add(cells ...string) {
	t.rows = append(t.rows, row{cells: append(cells, make([]string, len(t.header)-len(cells))...)})
}

// tables returns the results. Those that the network has none of are empty.
func (d document) tables() []table {
	return []table{d.omissions(), d.positions(), d.bearings(), d.heights(), d.observations()}
}

func (d document) omissions() table {
	t := d.newTable("Вилучено", "Left out", "рядок|що|пункти|причина", "line|left out|points|reason")
	t.prose = true
	for _, o := range d.LeftOut {
		t.add(strconv.Itoa(o.Line), d.name(o.What), join(o.Points...), d.say(o.Reason.UK, o.Reason.EN))
	}
	return t
}

func (d document) positions() table {
	t := d.newTable("Координати й еліпси похибок", "Coordinates and error ellipses",
		"пункт|x, м|y, м|mx, мм|my, мм|велика піввісь, мм|мала піввісь, мм|азимут, °",
		"point|x, m|y, m|sx, mm|sy, mm|major, mm|minor, mm|azimuth, °")
	for _, p := range d.Points {
		if e := p.Ellipse; e != nil {
			t.add(p.ID, d.fixed(*p.X, 4), d.fixed(*p.Y, 4), d.millimetres(*p.SX), d.millimetres(*p.SY),
				d.millimetres(e.Major), d.millimetres(e.Minor), d.fixed(e.Azimuth, 1))
		} else if p.X != nil {
			t.add(p.ID, d.fixed(*p.X, 4), d.fixed(*p.Y, 4), d.say("вихідний", "fixed"))
		}
	}
	return t
}

func (d document) bearings() table {
	t := d.newTable("Пункти, що є лише напрямами", "Points that are only directions",
		"лише напрям|зі станції|азимут|похибка", "only a direction|from|azimuth|error")
	for _, p := range d.Points {
		if b := p.Bearing; b != nil {
			t.add(p.ID, b.From, d.value(b.Azimuth, "deg"), d.small(b.Sigma, "deg"))
		}
	}
	return t
}

func (d document) heights() table {
	t := d.newTable("Відмітки", "Heights", "пункт|z, м|mz, мм", "point|z, m|sz, mm")
	for _, p := range d.Points {
		if p.Height == adjust.Fixed {
			t.add(p.ID, d.fixed(*p.Z, 4), d.say("вихідний", "fixed"))
		} else if p.Z != nil {
			t.add(p.ID, d.fixed(*p.Z, 4), d.millimetres(*p.SZ))
		}
	}
	return t
}

func (d document) observations() table {
	t := d.newTable("Виміри", "Observations",
		"№|вид|пункти|виміряно|зрівноважено|поправка|похибка|надлишковість|нормована поправка",
		"no.|kind|points|measured|adjusted|residual|error|redundancy|standardised")
	for i, o := range d.Observations {
		t.add(strconv.Itoa(i+1), d.name(string(o.Kind)), endsOf(o), d.value(o.Measured, o.Unit), d.value(o.Adjusted, o.Unit),
			d.small(o.Residual, o.Unit), d.small(o.Sigma, o.Unit), d.fixed(o.Redundancy, 2), d.fixed(o.Standardised, 2))
		t.rows[i].suspect = o.Suspect
	}
	return t
}

func (d document) suspectTable() table {
	t := d.newTable("Підозрілі виміри", "Suspected blunders",
		"№|вид|пункти|нормована поправка|поправка|рядок файлу", "no.|kind|points|standardised|residual|line in the file")
	for _, i := range d.suspects() {
		o := d.Observations[i]
		t.add(strconv.Itoa(i+1), d.name(string(o.Kind)), endsOf(o),
			d.fixed(o.Standardised, 2), d.small(o.Residual, o.Unit), strconv.Itoa(o.Line))
	}
	return t
}

func endsOf(o netfile.ObservationReport) string { return join(o.Back, o.From, o.To) }
