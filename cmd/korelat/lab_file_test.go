package main

import (
	"os"
	"strings"
	"testing"
)

func TestLabCommandsTakeALabFile(t *testing.T) {
	text, err := os.ReadFile("../../grader/testdata/files/trig-height.toml")
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir())
	for name, content := range map[string]string{"Робота.TOML": string(text), "faulty.toml": strings.Replace(string(text), "sin(nu)", "sin(mu)", 1)} {
		if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	example := labOutput(t, "", "solve Робота.TOML example --json")
	if score := gradedScore(t, example, "grade Робота.TOML example -"); score != 1 || !strings.Contains(example, "17.845") {
		t.Errorf("%s gets %v", example, score)
	}
	labOutput(t, "", "generate Робота.TOML --count 3 --seed autumn --output table.xlsx")
	second := labOutput(t, "", "solve Робота.TOML 2 --table table.xlsx --json")
	own, other := gradedScore(t, second, "grade Робота.TOML 2 - --table table.xlsx"), gradedScore(t, second, "grade Робота.TOML 3 - --table table.xlsx")
	if own != 1 || other > 0.5 {
		t.Errorf("variant 2's key gets %v there, and %v on variant 3", own, other)
	}
	if err := os.WriteFile("twice.csv", []byte("variant,D,nu\n1,200,3 00 00\n2,200,3 00 00\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	if audit := labOutput(t, "", "audit Робота.TOML --table twice.csv --json"); !strings.Contains(audit, "duplicate") {
		t.Errorf("the audit says %s", audit)
	}
	for line, want := range map[string]string{
		"solve faulty.toml example": "faulty.toml: step h, formula, character 9", "audit faulty.toml --lang uk": "крок h", "generate absent.toml": "absent.toml",
	} {
		if _, _, err := runLabCommand("", line); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %s", line, err, want)
		}
	}
}
