package grader

import (
	"errors"

	"github.com/korelat/korelat/adjust"
	"github.com/korelat/korelat/grader/internal/network"
	ws "github.com/korelat/korelat/grader/internal/worksheet"
)

// The limits of a teacher's own lab.
const (
	MaxObservations = network.MaxObservations
	MaxAssessed     = network.MaxAssessed
)

// Method is how students are to adjust a network.
type Method string

// The methods.
const (
	ByCorrelates Method = network.ByCorrelates
	ByParameters Method = network.ByParameters
)

// A Definition describes a lab on a teacher's own levelling or plane network. Its data is the worked example.
type Definition struct {
	Title string `json:"title"`
	// Task, if not empty, replaces the standard statement.
	Task         string               `json:"task,omitempty"`
	Method       Method               `json:"method"`
	Points       []adjust.Point       `json:"points"`
	Observations []adjust.Observation `json:"observations"`
	// Lengths, in km, are those of all levelling lines, if the weights are to come from them.
	Lengths []float64 `json:"lengths,omitempty"`
	// Relative says that only the ratios of the observations' deviations mean anything.
	Relative bool       `json:"relative,omitempty"`
	Assess   []Quantity `json:"assess,omitempty"`
}

// A Quantity is something whose standard error students are to find. It is one of: a Point's
// height or coordinates; an adjusted Observation; or a Kind of value of the line From–To.
type Quantity struct {
	Point string `json:"point,omitempty"`
	// Observation counts from 1.
	Observation int `json:"observation,omitempty"`
	// Kind is a height difference, a distance or an azimuth.
	Kind adjust.Kind `json:"kind,omitempty"`
	From string      `json:"from,omitempty"`
	To   string      `json:"to,omitempty"`
}

// A DefinitionError says why a sound network cannot become a lab.
type DefinitionError struct{ Text }

func (e *DefinitionError) Error() string { return e.EN }

// NewLab makes a lab from a definition. It has no handout's variants, and generates its own.
// The error is an *adjust.NetworkError or a *DefinitionError.
func NewLab(id string, d Definition) (*Lab, error) {
	declared, err := network.NewLab(id, network.Definition{
		Title: d.Title, Task: d.Task, Method: string(d.Method),
		Points: d.Points, Observations: d.Observations, Lengths: d.Lengths, Relative: d.Relative,
		Assess: ws.Mapped(d.Assess, func(q Quantity) network.Quantity { return network.Quantity(q) }),
	})
	if _, ofNetwork := errors.AsType[*adjust.NetworkError](err); ofNetwork {
		return nil, err
	} else if err != nil {
		return nil, &DefinitionError{ws.ErrorText(err)}
	}
	lab := newLab(declared)
	if _, err := lab.solve(lab.Example()); err != nil {
		return nil, &DefinitionError{ws.ErrorText(err)}
	}
	return lab, nil
}

// Conditions says what each of the key's conditions is, in a lab by correlates. It is part of the solution.
func (w *Worksheet) Conditions() []Text {
	for i := range w.steps {
		if w.steps[i].Is(ws.Basis) {
			return ws.Mapped(w.steps[i].Choice.Conditions, func(c ws.Condition) Text { return c.Name })
		}
	}
	return nil
}

// Assessable lists the points and then the observations that have a standard error, which leaves out fixed points,
// points that are only directions, and given azimuths. It is empty for a network that can be no lab.
func (d Definition) Assessable() []Quantity {
	listed := network.Assessable(network.Definition{
		Title: "?", Method: network.ByParameters, Points: d.Points, Observations: d.Observations, Lengths: d.Lengths, Relative: d.Relative,
	})
	return ws.Mapped(listed, func(q network.Quantity) Quantity { return Quantity(q) })
}
