package labfile

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/korelat/korelat/grader/internal/formula"
	ws "github.com/korelat/korelat/grader/internal/worksheet"
	"github.com/korelat/korelat/internal/labtoml"
)

var units = map[string]ws.Unit{
	"mm": ws.Millimetres, "cm": ws.Centimetres, "m": ws.Metres, "km": ws.Kilometres, "sec": ws.Seconds, "min": ws.Minutes,
	"мм": ws.Millimetres, "см": ws.Centimetres, "м": ws.Metres, "км": ws.Kilometres, "″": ws.Seconds, "′": ws.Minutes,
	"mm²": ws.Millimetres.Squared(), "cm²": ws.Centimetres.Squared(), "m²": ws.Metres.Squared(), "sec²": ws.Seconds.Squared(),
	"angle": ws.Degrees, "yes-no": ws.YesOrNo,
}

func unitOf(item labtoml.Described) ws.Unit {
	if unit, known := units[item.Unit]; known {
		return unit
	}
	return ws.Unit{Name: item.UnitText()}
}

var greek = map[string]string{
	"alpha": "α", "beta": "β", "gamma": "γ", "delta": "δ", "Delta": "Δ", "eps": "ε", "epsilon": "ε", "zeta": "ζ", "eta": "η", "theta": "θ",
	"kappa": "κ", "lambda": "λ", "mu": "μ", "nu": "ν", "xi": "ξ", "rho": "ρ", "sigma": "σ", "Sigma": "Σ", "tau": "τ", "phi": "φ", "chi": "χ",
	"psi": "ψ", "omega": "ω",
}

var trailingDigits = regexp.MustCompile(`^(\pL+)(\d+)$`)

// symbolOf is the item's own symbol, or one made of its id: m_beta gives m_{β}, and x1 gives x_{1}.
func symbolOf(item labtoml.Described) string {
	if item.Symbol != "" {
		return item.Symbol
	}
	parts := strings.FieldsFunc(trailingDigits.ReplaceAllString(item.ID, "${1}_$2"), func(r rune) bool { return r == '_' })
	parts = ws.Mapped(parts, func(part string) string { return cmp.Or(greek[part], part) })
	if len(parts) < 2 {
		return cmp.Or(strings.Join(parts, ""), item.ID)
	}
	return parts[0] + "_{" + strings.Join(parts[1:], ",") + "}"
}

// labelsOf checks an item's labels against its shape, and numbers what has none. A dimension of 1 has no labels.
func labelsOf(at labtoml.Place, item labtoml.Described, shape formula.Shape) (rows, cols []string, fault *labtoml.Fault) {
	rows, cols = item.Labels, item.Columns
	if shape.Cols == 1 && rows == nil && len(cols) == shape.Rows || shape.Rows == 1 && cols == nil && len(rows) == shape.Cols {
		rows, cols = cols, rows
	}
	fit := func(key string, labels []string, count int) []string {
		switch {
		case labels != nil && len(labels) != count && fault == nil:
			fault = at.Fault(key, fmt.Sprintf("підписів %d, а потрібно %d", len(labels), count), fmt.Sprintf("there are %d labels for %d", len(labels), count))
		case count == 1:
			return nil
		case labels == nil:
			return ws.Numbered("%d", count)
		}
		return labels
	}
	rows = fit("labels", rows, shape.Rows)
	cols = fit("columns", cols, shape.Cols)
	return rows, cols, fault
}
