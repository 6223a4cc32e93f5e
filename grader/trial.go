package grader

import (
	"slices"

	"github.com/korelat/korelat/grader/internal/formula"
	ws "github.com/korelat/korelat/grader/internal/worksheet"
	"github.com/korelat/korelat/internal/seeded"
)

// Try sets the lab on generated variants and simulated students, and says what its author should know before assigning it.
func (l *Lab) Try() (warnings []Text) {
	const draws, kept = 40, 6
	warn := func(uk, en string, parts ...Text) {
		if warning := ws.Say(uk, en, parts...); !slices.Contains(warnings, warning) {
			warnings = append(warnings, warning)
		}
	}
	sheets, random := slices.Clone(l.references()[:1]), seeded.NewSource(l.ID, "\x00trial", 0)
	var unsolved []error
	for range draws {
		if w, err := l.draw("trial", random); err != nil {
			unsolved = append(unsolved, err)
		} else if w.isSound() && len(sheets) <= kept {
			sheets = append(sheets, w)
		}
	}
	if len(unsolved) > 0 {
		warn("Із %s змодельованих варіантів не розв’язуються %s: %s. Такі варіанти студентам не видаються.",
			"Of %s simulated variants, %s cannot be solved: %s. Students are not given those.",
			ws.Plain(draws), ws.Plain(len(unsolved)), ws.ErrorText(unsolved[0]))
	}
	if _, err := l.Generate("\x00trial", 2); err != nil {
		warn("Варіанти не генеруються: майже жоден не розв’язується або не задовольняє умови require.",
			"No variants can be generated: hardly any can be solved and meets the conditions in require.")
	}
	if len(sheets) > 1 && sheets[1].keyDigest() == sheets[0].keyDigest() {
		warn("Варіанти мають ті самі відповіді, що й приклад. Задайте, як моделювати дані.",
			"The variants have the example's answers. Say how the data is simulated.")
	}
	for _, w := range sheets {
		w.tryStudents(warn)
	}
	sheets[len(sheets)-1].tryFormulas(sheets, warn)
	return warnings
}

type warner func(uk, en string, parts ...Text)

func (w *Worksheet) tryStudents(warn warner) {
	for seed, student := range []Simulation{{}, {ByHand: true}, {Mixed: true, OwnChoices: true, Tables: true}} {
		student.Seed = uint64(seed)
		for _, step := range w.MarkAlone(w.Simulate(student), Settings{}).Steps {
			if step.Verdict != Correct && step.Verdict != Carried {
				warn("Крок %s: правильну роботу може бути не зараховано. Збільште допуск або кількість знаків у попередніх кроках.",
					"Step %s: right work could be marked down. Widen its tolerance, or ask for more digits in the steps before it.", ws.Plain(step.ID))
				break
			}
		}
	}
}

// tryFormulas looks for what is amiss on every one of the variants.
func (w *Worksheet) tryFormulas(all []*Worksheet, warn warner) {
	for i := range w.steps {
		s, id := &w.steps[i], ws.Plain(w.steps[i].ID)
		agreeing := func(n *formula.Node) (count int) {
			for _, w := range all {
				tolerance := w.solved.Precision(i).ToleranceAbout(formula.Largest(w.key[i].Cells))
				if gap := w.evalStep(i, n, w.key).Minus(w.key[i]).Cells; formula.Finite(gap) && formula.Largest(gap) <= tolerance+1e-9 {
					count++
				}
			}
			return count
		}
		for _, route := range s.Routes[1:] {
			if agreeing(route) == 0 {
				warn("Крок %s: одна з інших формул дає інше значення, і його теж буде зараховано.",
					"Step %s: one of the other formulas gives another value, which would pass too.", id)
			}
		}
		for _, slip := range s.Slips {
			if agreeing(slip.Value) == len(all) {
				warn("Крок %s: типова помилка дає значення в межах допуску, тож її не буде помічено.",
					"Step %s: a known mistake gives a value within the tolerance, so it would pass unseen.", id)
			}
		}
		isNoise := !slices.ContainsFunc(all, func(w *Worksheet) bool { return formula.Largest(w.key[i].Cells) > 1e-9 })
		switch {
		case s.Unit.Kind == ws.YesNo:
		case isNoise && s.Precision.Percent:
			warn("Крок %s дорівнює нулю, а відсоток від нуля — не допуск. Задайте кількість знаків після коми.",
				"Step %s is zero, and a percentage of zero is no tolerance. Give it decimals.", id)
		case !isNoise && agreeing(formula.Of("0 * a", s.Value())) == len(all):
			warn("Крок %s менший за свій допуск, тож буде зараховано й нуль. Попросіть більше знаків.",
				"Step %s is smaller than its tolerance, so zero would pass. Ask for more digits.", id)
		}
	}
}
