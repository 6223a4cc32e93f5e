package netfile

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/korelat/korelat/adjust"
)

// cover gives a run of observations their covariances, in the units of their deviations.
// Each row starts at the diagonal. Runs that are not correlated with each other get blocks
// of their own, so that a thousand vectors under one matrix cost no more than apart.
func (f *File) cover(first int, rows [][]float64) error {
	start, reach := 0, 0
	for i, row := range rows {
		o, source := &f.Network.Observations[first+i], &f.Sources[first+i]
		o.Sigma, source.Length = math.Sqrt(row[0])*deviationUnit(o.Kind, source.Gon), 0
		for k, covariance := range row {
			if covariance != 0 {
				reach = max(reach, i+k)
			}
		}
		if reach > i {
			continue
		}
		if i > start {
			if err := f.addBlock(first+start, rows[start:i+1]); err != nil {
				return err
			}
		}
		start = i + 1
	}
	return nil
}

func (f *File) addBlock(first int, rows [][]float64) error {
	if f.correlated += len(rows); len(rows) > adjust.MaxBlock || f.correlated > adjust.MaxCorrelated {
		return tooLarge()
	}
	sources, correlations := f.Sources[first:], mat.NewSymDense(len(rows), nil)
	for i, row := range rows {
		for k, covariance := range row[:min(len(row), len(rows)-i)] {
			if sources[i].reversed != sources[i+k].reversed {
				covariance = -covariance
			}
			correlations.SetSym(i, i+k, covariance/math.Sqrt(row[0]*rows[i+k][0]))
		}
	}
	f.Network.Blocks = append(f.Network.Blocks, adjust.Block{First: first, Correlations: correlations})
	return nil
}
