package labs_test

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// These solve the labs with no formula of theirs, and where there is another method, by that. Critical values are from printed tables.

func each(values []float64, f func(float64) float64) []float64 {
	out := make([]float64, len(values))
	for i, x := range values {
		out[i] = f(x)
	}
	return out
}

func centred(values []float64) []float64 {
	return each(values, func(x float64) float64 { return x - stat.Mean(values, nil) })
}

func cellsOf(m mat.Matrix) []float64 { return mat.DenseCopyOf(m).RawMatrix().Data }

func product(factors ...mat.Matrix) *mat.Dense {
	var out mat.Dense
	out.Product(factors...)
	return &out
}

func inverse(m mat.Matrix) *mat.Dense {
	var out mat.Dense
	return must(&out, out.Inverse(m))
}

// A fit makes v = A·x + l least under the weight matrix P.
type fit struct {
	normal, cofactors *mat.Dense
	b, x, v           []float64
	pvv               float64
}

func leastSquares(design, weights mat.Matrix, l []float64) (f fit) {
	f.normal = product(design.T(), weights, design)
	f.cofactors, f.b = inverse(f.normal), cellsOf(product(design.T(), weights, mat.NewVecDense(len(l), l)))
	var x, v mat.VecDense
	must(0, x.SolveVec(f.normal, mat.NewVecDense(len(f.b), each(f.b, func(b float64) float64 { return -b }))))
	v.MulVec(design, &x)
	v.AddVec(&v, mat.NewVecDense(len(l), l))
	f.x, f.v, f.pvv = cellsOf(&x), cellsOf(&v), mat.Inner(&v, weights, &v)
	return f
}

func TestTheKeyOfErrorSeries(t *testing.T) {
	wantKeys(t, "error-series", func(given data) key {
		w, bounds, n := given("w"), given("b"), 32.0
		sizes := slices.Sorted(slices.Values(each(w, math.Abs)))
		m, theta, r := floats.Norm(w, 2)/math.Sqrt(n), stat.Mean(sizes, nil), stat.Mean(sizes[15:17], nil)
		// gonum's classes include their lower ends, and the data has one decimal.
		dividers := slices.Concat([]float64{math.Inf(-1)}, each(bounds, func(b float64) float64 { return b + 0.05 }), []float64{math.Inf(1)})
		counts := stat.Histogram(nil, dividers, slices.Sorted(slices.Values(w)), nil)
		t := each(bounds, func(b float64) float64 { return b / m })
		below := each(t, func(t float64) float64 { return math.Erfc(-t/math.Sqrt2) / 2 })
		chances := floats.SubTo(make([]float64, 6), append(slices.Clone(below), 1), append([]float64{0}, below...))
		expected := each(chances, func(p float64) float64 { return n * p })
		mu3, mu4, chi2 := stat.MomentAbout(3, w, 0, nil), stat.MomentAbout(4, w, 0, nil), stat.ChiSquare(counts, expected)
		return key{
			"sum_abs": {floats.Norm(w, 1)}, "ww": {floats.Dot(w, w)}, "m": {m}, "m_beta": {floats.Norm(w, 2) / math.Sqrt(3*n)},
			"theta": {theta}, "r": {r}, "k": {m / theta, m / r}, "mu3": {mu3}, "mu4": {mu4},
			"Sk": {mu3 / (m * m * m)}, "E": {mu4/math.Pow(m, 4) - 3}, "counts": counts, "t": t, "P": chances, "expected": expected,
			"chi2": {chi2}, "chi2_limit": {9.4877}, "is_normal": {yes(chi2 < 9.4877)},
		}
	})
}

func TestTheKeyOfCorrelation(t *testing.T) {
	wantKeys(t, "correlation", func(given data) key {
		x, y := given("x"), given("y")
		a, b := stat.LinearRegression(x, y, nil, false)
		m := floats.Distance(y, each(x, func(x float64) float64 { return a + b*x }), 2) / math.Sqrt(10)
		// The test of r is also the test of the slope against its own error.
		t := math.Abs(b) * floats.Norm(centred(x), 2) / m
		return key{
			"x_mean": {stat.Mean(x, nil)}, "y_mean": {stat.Mean(y, nil)}, "dx": centred(x), "dy": centred(y),
			"Sxx": {11 * stat.Variance(x, nil)}, "Syy": {11 * stat.Variance(y, nil)}, "Sxy": {11 * stat.Covariance(x, y, nil)},
			"s": {stat.StdDev(x, nil), stat.StdDev(y, nil)}, "r": {stat.Correlation(x, y, nil)},
			"t": {t}, "t_limit": {2.2281}, "significant": {yes(t > 2.2281)}, "b": {b}, "a": {a}, "m": {m}, "y0": {a + b*given("x0")[0]},
		}
	})
}

func TestTheKeyOfTransformation(t *testing.T) {
	wantKeys(t, "transformation", func(given data) key {
		x, y, north, east := given("x"), given("y"), given("X"), given("Y")
		equations := func(x, y []float64) *mat.Dense { // for X₀, Y₀, a and b, with no centroid
			design := mat.NewDense(2*len(x), 4, nil)
			for i := range x {
				design.SetRow(i, []float64{1, 0, x[i], -y[i]})
				design.SetRow(len(x)+i, []float64{0, 1, y[i], x[i]})
			}
			return design
		}
		free := each(slices.Concat(north, east), func(x float64) float64 { return -x })
		f := leastSquares(equations(x, y), mat.NewDiagDense(10, slices.Repeat([]float64{1}, 10)), free)
		v, mu := each(f.v, func(v float64) float64 { return 1000 * v }), 1000*math.Sqrt(f.pvv/6)
		scale, turn := cmplx.Polar(complex(f.x[2], f.x[3]))
		const rho = 206264.80624709636
		atP, errorOfA := equations(given("x_P"), given("y_P")), mu*math.Sqrt(f.cofactors.At(2, 2))
		return key{
			"c": {stat.Mean(x, nil), stat.Mean(y, nil)}, "C": {stat.Mean(north, nil), stat.Mean(east, nil)},
			"dx": centred(x), "dy": centred(y), "dX": centred(north), "dY": centred(east), "S": {1 / f.cofactors.At(3, 3)},
			"a": f.x[2:3], "b": f.x[3:], "k": {scale}, "theta": {rho * math.Mod(turn+2*math.Pi, 2*math.Pi)}, "shift": f.x[:2],
			"v_X": v[:5], "v_Y": v[5:], "vv": {1e6 * f.pvv}, "mu": {mu}, "m_k": {1000 * errorOfA}, "m_theta": {rho * errorOfA / 1000 / scale},
			"P": cellsOf(product(atP, mat.NewVecDense(4, f.x))), "m_P": {mu * math.Sqrt(product(atP, f.cofactors, atP.T()).At(1, 1))},
		}
	})
}

// differences makes the equations of measured differences between points, of which the first few are fixed.
func differences(lines [][2]int, fixed, axes int, coordinates, measured []float64) (design *mat.Dense, l []float64) {
	whole := mat.NewDense(len(measured), len(coordinates), nil)
	for i := range measured {
		from, to := lines[i/axes][0]*axes+i%axes, lines[i/axes][1]*axes+i%axes
		whole.Set(i, from, -1)
		whole.Set(i, to, 1)
		l = append(l, 1000*(coordinates[to]-coordinates[from]-measured[i]))
	}
	return mat.DenseCopyOf(whole.Slice(0, len(measured), fixed*axes, len(coordinates))), l
}

func TestTheKeyOfBlunder(t *testing.T) {
	wantKeys(t, "blunder", func(given data) key {
		lines := [][2]int{{0, 3}, {0, 4}, {1, 4}, {1, 5}, {2, 5}, {2, 3}, {3, 4}, {4, 5}, {5, 3}}
		design, l := differences(lines, 3, 1, slices.Concat(given("H_fixed"), given("H0")), given("h"))
		p, sigma := each(given("L"), func(km float64) float64 { return 1 / km }), given("sigma0")[0]
		f := leastSquares(design, mat.NewDiagDense(9, p), l)
		// Each line is left out in turn. What [pvv] then loses is its w², and its residual is then minus its blunder.
		var r, w, blunders []float64
		for i := range lines {
			others := slices.Clone(p)
			others[i] = 0
			without := leastSquares(design, mat.NewDiagDense(9, others), l)
			r = append(r, 1/(1+p[i]*mat.Inner(design.RowView(i), without.cofactors, design.RowView(i))))
			w = append(w, math.Copysign(math.Sqrt(math.Abs(f.pvv-without.pvv))/sigma, f.v[i]))
			blunders = append(blunders, -without.v[i])
		}
		worst, statistic := floats.MaxIdx(each(w, math.Abs)), f.pvv/sigma/sigma
		return key{
			"p": p, "l": l, "A": cellsOf(design), "N": cellsOf(f.normal), "b": f.b, "Q": cellsOf(f.cofactors), "x": f.x, "v": f.v,
			"pvv": {f.pvv}, "T": {statistic}, "T_limit": {16.8119}, "detected": {yes(statistic > 16.8119)},
			"r": r, "w": w, "k": {float64(worst + 1)}, "blunder": {blunders[worst]},
		}
	})
}

func TestTheKeyOfGNSS(t *testing.T) {
	wantKeys(t, "gnss", func(given data) key {
		start := slices.Concat(given("R0_C"), given("R0_D"))
		lines := [][2]int{{0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3}}
		design, l := differences(lines, 2, 3, slices.Concat(given("R_A"), given("R_B"), start), given("d"))
		covariances := mat.NewSymDense(15, nil)
		for c, value := range given("K") {
			cell := [][2]int{{0, 0}, {0, 1}, {0, 2}, {1, 1}, {1, 2}, {2, 2}}[c%6]
			covariances.SetSym(c/6*3+cell[0], c/6*3+cell[1], value)
		}
		weights := inverse(covariances)
		f := leastSquares(design, weights, l)
		// The corrections must close the loops.
		closing := product(mat.NewDense(3, 5, []float64{-1, 1, 0, 0, -1, 0, 0, -1, 1, -1, -1, 0, 1, 0, 0}), mat.NewDense(5, 3, f.v))
		mu := math.Sqrt(f.pvv / 9)
		m := make([]float64, 6)
		for i := range m {
			m[i] = mu * math.Sqrt(f.cofactors.At(i, i))
		}
		want := key{
			"W": cellsOf(closing), "l": l, "N": cellsOf(f.normal), "b": f.b, "Q": cellsOf(f.cofactors), "x": f.x, "v": f.v,
			"R": floats.AddScaledTo(make([]float64, 6), start, 0.001, f.x), "pvv": {f.pvv}, "mu": {mu}, "m": m,
			"M": {floats.Norm(m[:3], 2), floats.Norm(m[3:], 2)},
		}
		for i := range 3 {
			want["f"] = append(want["f"], floats.Norm(closing.RawRowView(i), 2))
		}
		for i, id := range []string{"P1", "P2", "P3", "P4", "P5"} {
			want[id] = cellsOf(weights.Slice(3*i, 3*i+3, 3*i, 3*i+3))
		}
		return want
	})
}
