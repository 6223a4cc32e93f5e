// Package netfile reads survey networks from GNU Gama's gama-local XML and from
// plain tables, and reports their adjustment in the file's own conventions.
// Errors are *tabular.Error, in both languages, and name the place in the file.
//
// Of Korelat it may import adjust, reading and tabular.
package netfile

import (
	"errors"
	"math"
	"strings"

	"github.com/korelat/korelat/adjust"
	"github.com/korelat/korelat/internal/tabular"
)

// MaxBytes is the size of the largest XML file. Tables have package tabular's limit.
const MaxBytes = 32 << 20

const (
	millimetre = 1e-3
	arcSecond  = 1 / adjust.Rho
	gon        = math.Pi / 200
	centesimal = gon / 1e4 // the centesimal second, cc
)

// A File is a network with what its file said besides.
type File struct {
	// Network has X north, Y east and clockwise angles, whatever the file has.
	Network     adjust.Network
	Description string
	// Sigma0 is the a priori error of unit weight, in the unit of the deviations.
	Sigma0 float64
	// Relative says that the file gave no deviations, so only their ratios mean anything.
	Relative bool
	// Sources has an entry for each observation.
	Sources []Source

	axes          axes
	anticlockwise bool
	pointLines    map[string]int
}

// Source is how the file wrote an observation.
type Source struct {
	Line   int
	Gon    bool
	Length float64 // of a levelling line in km, if its deviation comes from that
}

// Read reads one XML file, or the tables in one or more files.
func Read(files ...[]byte) (*File, error) {
	var sheets []tabular.Sheet
	for _, data := range files {
		if looksLikeXML(data) {
			if len(files) > 1 {
				return nil, tabular.Errorf("XML-файл містить усю мережу, тому другий файл зайвий", "an XML file holds the whole network, so it takes no second file")
			}
			return readGama(data)
		}
		more, err := tabular.ReadSheets(data)
		if err != nil {
			return nil, err
		}
		sheets = append(sheets, more...)
	}
	return readTables(sheets)
}

func looksLikeXML(data []byte) bool {
	const marksAndSpaces = "\x00\xef\xbb\xbf\xff\xfe \t\r\n"
	for _, b := range data {
		if strings.IndexByte(marksAndSpaces, b) < 0 {
			return b == '<'
		}
	}
	return false
}

// Adjust adjusts the network. A fault is reported with its line in the file.
func (f *File) Adjust() (*adjust.NetworkResult, error) {
	result, err := f.Network.Adjust()
	var fault *adjust.NetworkError
	if !errors.As(err, &fault) {
		return result, err
	}
	switch {
	case fault.Observation > 0:
		return nil, atLine(f.Sources[fault.Observation-1].Line, Explain(fault))
	case len(fault.Points) == 1:
		return nil, atLine(f.pointLines[fault.Points[0]], Explain(fault))
	}
	return nil, Explain(fault)
}

func (f *File) add(o adjust.Observation, source Source) {
	f.Network.Observations = append(f.Network.Observations, o)
	f.Sources = append(f.Sources, source)
}

// axes holds the directions of a file's x and y as north + i·east.
type axes struct{ x, y complex128 }

var northEast = axes{1, 1i}

func parseAxes(name string) (axes, bool) {
	compass := map[byte]complex128{'n': 1, 'e': 1i, 's': -1, 'w': -1i}
	if len(name) != 2 {
		return axes{}, false
	}
	a := axes{compass[name[0]], compass[name[1]]}
	return a, imag(a.x*a.y) != 0
}

func (a axes) toNorthEast(x, y float64) (north, east float64) {
	return x*real(a.x) + y*real(a.y), x*imag(a.x) + y*imag(a.y)
}

func (a axes) fromNorthEast(north, east float64) (x, y float64) {
	return north*real(a.x) + east*imag(a.x), north*real(a.y) + east*imag(a.y)
}

// reversed returns an angle as it is counted the other way round.
func reversed(angle float64) float64 { return math.Mod(4*math.Pi-angle, 2*math.Pi) }

// Lengths returns the lengths of the levelling lines in km, or nil unless all are weighted by length.
func (f *File) Lengths() []float64 {
	var lengths []float64
	for _, source := range f.Sources {
		if source.Length == 0 {
			return nil
		}
		lengths = append(lengths, source.Length)
	}
	return lengths
}
