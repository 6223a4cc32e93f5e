package netfile

import (
	"math"

	"github.com/korelat/korelat/adjust"
)

// A Report is an adjustment in the file's own axes and sense of angles. Lengths
// are in metres. An angle is in its observation's Unit, and so are its errors.
type Report struct {
	Description string `json:"description,omitempty"`
	Unknowns    int    `json:"unknowns"`
	Defect      int    `json:"defect"`
	Redundancy  int    `json:"redundancy"`
	Iterations  int    `json:"iterations"`
	// Mu0 and Mu are the a priori and a posteriori errors of unit weight.
	Mu0 float64  `json:"mu0"`
	Mu  *float64 `json:"mu,omitempty"`
	PVV float64  `json:"pvv"`
	// ErrorsFrom names the one of the two that the standard errors use.
	ErrorsFrom   string              `json:"errors_from"`
	Test         *TestReport         `json:"test,omitempty"`
	Points       []PointReport       `json:"points"`
	Observations []ObservationReport `json:"observations"`
	// Notes say how the file was understood, where it could be taken in another way.
	Notes   []Words    `json:"notes,omitempty"`
	LeftOut []Omission `json:"left_out,omitempty"`
}

// TestReport is the χ² test of Mu/Mu0.
type TestReport struct {
	Confidence float64 `json:"confidence"`
	Ratio      float64 `json:"ratio"`
	Lower      float64 `json:"lower"`
	Upper      float64 `json:"upper"`
	Passed     bool    `json:"passed"`
	Critical   float64 `json:"critical_residual"`
}

// PointReport has the coordinates that took part. A fixed coordinate's error is zero.
type PointReport struct {
	ID      string         `json:"id"`
	X       *float64       `json:"x,omitempty"`
	Y       *float64       `json:"y,omitempty"`
	Z       *float64       `json:"z,omitempty"`
	SX      *float64       `json:"sx,omitempty"`
	SY      *float64       `json:"sy,omitempty"`
	SZ      *float64       `json:"sz,omitempty"`
	Plane   adjust.Role    `json:"plane,omitempty"`
	Height  adjust.Role    `json:"height,omitempty"`
	Ellipse *EllipseReport `json:"ellipse,omitempty"`
	Bearing *BearingReport `json:"bearing,omitempty"`
	// Place is north + i·east, for a drawing. It is nil for a point with no position.
	Place *complex128 `json:"-"`
}

// BearingReport stands for the position of a point that is only a direction. It is in degrees, clockwise from north.
type BearingReport struct {
	From    string  `json:"from"`
	Azimuth float64 `json:"azimuth"`
	Sigma   float64 `json:"sigma"`
}

// EllipseReport has the major axis's azimuth in degrees, clockwise from north.
type EllipseReport struct {
	Major   float64 `json:"major"`
	Minor   float64 `json:"minor"`
	Azimuth float64 `json:"azimuth"`
}

// ObservationReport is one adjusted observation. Its Unit is m, deg or gon.
type ObservationReport struct {
	Kind         adjust.Kind `json:"kind"`
	From         string      `json:"from"`
	Back         string      `json:"back,omitempty"`
	To           string      `json:"to"`
	Unit         string      `json:"unit"`
	Measured     float64     `json:"measured"`
	Adjusted     float64     `json:"adjusted"`
	Residual     float64     `json:"residual"`
	Sigma        float64     `json:"sigma"`
	Redundancy   float64     `json:"redundancy"`
	Standardised float64     `json:"standardised"`
	Suspect      bool        `json:"suspect,omitempty"`
	// Line is in the file, and Anticlockwise is how the file counts an angle.
	Line          int  `json:"-"`
	Anticlockwise bool `json:"-"`
}

const degree = math.Pi / 180

// Report adjusts the network and reports the result.
func (f *File) Report() (*Report, error) {
	result, err := f.Adjust()
	if err != nil {
		return nil, err
	}
	report := &Report{
		Description: f.Description, Unknowns: result.Unknowns, Defect: result.Defect, Redundancy: result.Redundancy,
		Iterations: result.Iterations, Mu0: f.Sigma0, PVV: result.PVV * f.Sigma0 * f.Sigma0, ErrorsFrom: "mu",
		Observations: make([]ObservationReport, len(f.Sources)), Notes: f.notes, LeftOut: f.leftOut,
	}
	if result.APriori {
		report.ErrorsFrom = "mu0"
	}
	if test := result.Test; test != nil {
		report.Mu = new(result.Mu * f.Sigma0)
		if !f.Relative {
			report.Test = &TestReport{test.Confidence, result.Mu, test.Lower, test.Upper, test.Passed, test.Critical}
		}
	}
	for _, p := range result.Points {
		if p.Plane != "" || p.Height != "" {
			report.Points = append(report.Points, f.reportPoint(p))
		}
	}
	for i, adjusted := range result.Observations {
		// Without stated deviations the χ² test means nothing, and must not make suspects.
		if f.Relative && adjusted.Suspect {
			adjusted.Suspect = result.Redundancy > 1 && math.Abs(adjusted.Standardised) > result.Test.Critical
		}
		report.Observations[i] = f.reportObservation(i, adjusted)
	}
	return report, nil
}

func (f *File) reportPoint(p adjust.AdjustedPoint) PointReport {
	point := PointReport{ID: p.ID, Plane: p.Plane, Height: p.Height}
	if b := p.Bearing; b != nil {
		point.Bearing = &BearingReport{b.From, b.Azimuth / degree, b.Sigma / degree}
	}
	if p.HasXY {
		point.Place = new(complex(p.X, p.Y))
	}
	if p.Plane != "" && p.HasXY {
		x, y := f.axes.fromNorthEast(p.X, p.Y)
		sx, sy := f.axes.fromNorthEast(p.SX, p.SY)
		point.X, point.Y, point.SX, point.SY = &x, &y, new(math.Abs(sx)), new(math.Abs(sy))
		if p.Plane != adjust.Fixed {
			point.Ellipse = &EllipseReport{p.Ellipse.Major, p.Ellipse.Minor, p.Ellipse.Azimuth / degree}
		}
	}
	if p.Height != "" {
		point.Z, point.SZ = new(p.Z), new(p.SZ)
	}
	return point
}

func (f *File) reportObservation(i int, a adjust.AdjustedObservation) ObservationReport {
	o, source := f.Network.Observations[i], f.Sources[i]
	name, unit := "m", 1.0
	if source.Gon {
		name, unit = "gon", gon
	} else if o.Kind.Angular() {
		name, unit = "deg", degree
	}
	if source.reversed {
		o.Value, a.Value = reversed(o.Kind, o.Value), reversed(o.Kind, a.Value)
		a.Residual, a.Standardised = -a.Residual, -a.Standardised
	}
	return ObservationReport{
		Kind: source.kind, From: o.From, Back: o.Back, To: o.To, Unit: name,
		Line: source.Line, Anticlockwise: source.reversed && o.Kind.Angular(),
		Measured: o.Value / unit, Adjusted: a.Value / unit, Residual: a.Residual / unit, Sigma: a.Sigma / unit,
		Redundancy: a.Redundancy, Standardised: a.Standardised, Suspect: a.Suspect,
	}
}
