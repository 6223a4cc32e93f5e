package netfile

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/korelat/korelat/adjust"
	"github.com/korelat/korelat/internal/tabular"
)

var faultsInUkrainian = map[adjust.Fault]string{
	adjust.Empty: "у мережі немає вимірів або жодного визначуваного пункту",
	adjust.TooLarge: fmt.Sprintf("мережа завелика: дозволено до %d невідомих, %d вимірів, "+
		"%d вимірів у коваріаційних блоках (до %d у кожному) і 256 МБ нормальних рівнянь",
		adjust.MaxUnknowns, adjust.MaxObservations, adjust.MaxCorrelated, adjust.MaxBlock),
	adjust.BadPoint:      "пункт повинен мати назву, відомий статус і координати, менші за 10⁹ м",
	adjust.RepeatedPoint: "цю назву мають кілька пунктів",
	adjust.UnknownPoint:  "такого пункту немає у списку пунктів",
	adjust.NoRole:        "у координатах, яких стосується вимір, пункт не позначено ні вихідним, ні визначуваним",
	adjust.NoCoordinates: "вихідний пункт повинен мати координати",
	adjust.BadValue:      "такий вид або значення виміру неможливі",
	adjust.BadDeviation:  "середня квадратична похибка має бути додатним числом",
	adjust.BadCovariance: "коваріаційний блок має відповідати своїм вимірам і бути додатно визначеним",
	adjust.Coincident:    "кінці лінії збігаються",
	adjust.Disconnected:  "немає вимірів, що сполучали б із рештою мережі",
	adjust.NoDatum: "вихідних пунктів замало, щоб закріпити мережу: додайте вихідні пункти " +
		"або позначте опорні для вільного зрівноважування",
	adjust.Undetermined:   "виміри не визначають положення; потрібні щонайменше два, що перетинаються",
	adjust.NoApproximates: "виміри не дають однозначного наближеного положення; задайте наближені координати",
	adjust.NoConvergence:  "ітерації не збігаються; перевірте наближені координати й виміри в цьому місці",
}

var heightFaultsInUkrainian = map[adjust.Fault]string{
	adjust.NoCoordinates:  "вихідний пункт повинен мати висоту",
	adjust.Disconnected:   "немає вимірів, що сполучали б за висотою з рештою мережі",
	adjust.Undetermined:   "виміри не визначають висоти",
	adjust.NoApproximates: "виміри не дають однозначної наближеної висоти; задайте наближені координати",
}

// Explain words a network's fault in both languages.
func Explain(fault *adjust.NetworkError) *tabular.Error {
	var parts []string
	if fault.Observation > 0 {
		parts = append(parts, fmt.Sprintf("вимір %d", fault.Observation))
	}
	if len(fault.Points) == 1 {
		parts = append(parts, "пункт "+fault.Points[0])
	} else if len(fault.Points) > 1 {
		parts = append(parts, "пункти "+strings.Join(fault.Points, ", "))
	}
	cause := faultsInUkrainian[fault.Fault]
	if fault.Height {
		cause = cmp.Or(heightFaultsInUkrainian[fault.Fault], cause)
	}
	return &tabular.Error{UK: strings.Join(append(parts, cause), ": "), EN: fault.Error()}
}

// within puts a place before an error's words.
func within(uk, en string, err error) error {
	words := &tabular.Error{UK: err.Error(), EN: err.Error()}
	errors.As(err, &words)
	return &tabular.Error{UK: uk + ": " + words.UK, EN: en + ": " + words.EN}
}

func atLine(line int, err error) error {
	return within(fmt.Sprint("рядок ", line), fmt.Sprint("line ", line), err)
}

func tooLarge() error { return Explain(&adjust.NetworkError{Fault: adjust.TooLarge}) }
