package grader

import (
	"slices"

	ws "github.com/korelat/korelat/grader/internal/worksheet"
)

// A Diagnosis names a kind of mistake.
type Diagnosis string

const (
	signFlipped         Diagnosis = ws.SignFlipped
	wrongUnit           Diagnosis = ws.WrongUnit
	rhoForgotten        Diagnosis = ws.RhoForgotten
	weightsInverted     Diagnosis = ws.WeightsInverted
	weightsIgnored      Diagnosis = ws.WeightsIgnored
	wrongDivisor        Diagnosis = ws.WrongDivisor
	noSqrt              Diagnosis = ws.NoSqrt
	subtracted          Diagnosis = ws.Subtracted
	beforeAdjustment    Diagnosis = ws.BeforeAdjustment
	normalQuantile      Diagnosis = ws.NormalQuantile
	notACondition       Diagnosis = "not-a-condition"
	dependentConditions Diagnosis = "dependent-conditions"
	otherVariant        Diagnosis = "other-variant"
	knownMistake        Diagnosis = ws.KnownMistake
	noOwnData           Diagnosis = "no-own-data"
	notTheFunction      Diagnosis = "not-the-function"
	tooFar              Diagnosis = "approximation-too-far"
	drift               Diagnosis = "drift"
	trivial             Diagnosis = "trivial"
	errorsAdded         Diagnosis = ws.ErrorsAdded
	wrongUnitError      Diagnosis = ws.WrongUnitError
)

// Name returns the mistake's name in a few words.
func (d Diagnosis) Name() Text { return diagnosisWords[d].name }

// Advice returns a sentence that teaches the point without giving the value away.
func (d Diagnosis) Advice() Text { return diagnosisWords[d].advice }

// namesASlip reports whether the diagnosis says how the student's own data gave the typed cells.
func (d Diagnosis) namesASlip() bool {
	return !slices.Contains([]Diagnosis{"", notACondition, dependentConditions, notTheFunction, tooFar, trivial, otherVariant}, d)
}

var diagnosisWords = map[Diagnosis]struct{ name, advice Text }{
	signFlipped: {ws.Say("Знак", "Sign"), ws.Say(
		"Перевірте правило знаків у формулі цього кроку: що від чого віднімають і чи стоїть перед виразом мінус.",
		"Check the sign convention in this step's formula: what is subtracted from what, and whether a minus stands in front.")},
	wrongUnit: {ws.Say("Одиниці", "Units"), ws.Say(
		"Тут змішано одиниці. Зведіть усі величини у формулі до одних одиниць і запишіть результат у тих, що вказані біля кроку.",
		"Units are mixed here. Bring every quantity in the formula to one unit, and give the result in the unit shown beside the step.")},
	rhoForgotten: {ws.Say("Множник ρ″", "The factor ρ″"), ws.Say(
		"Похідні за кутом беруть у радіанах, а кути й похибки задано в секундах. Між ними потрібен перехід через ρ″.",
		"Derivatives by an angle are per radian, while the angles and their errors are in seconds. ρ″ converts between the two.")},
	weightsInverted: {ws.Say("Вага й обернена вага", "Weights inverted"), ws.Say(
		"Вагу p сплутано з оберненою вагою q = 1/p. Що точніший вимір, то більша його вага й менша обернена вага.",
		"The weight p and the inverse weight q = 1/p are mixed up. The more precise a measurement, the larger its weight and the smaller its inverse weight.")},
	weightsIgnored: {ws.Say("Ваги не враховано", "Weights ignored"), ws.Say(
		"Виміри нерівноточні, тому кожен входить у цю формулу зі своєю вагою.",
		"The measurements differ in precision, so each enters this formula with its own weight.")},
	wrongDivisor: {ws.Say("Дільник", "Divisor"), ws.Say(
		"Перевірте знаменник. Кількість вимірів, кількість надлишкових вимірів і сума ваг — різні числа, і кожна формула потребує свого.",
		"Check the denominator. The number of measurements, the degrees of freedom and the sum of weights are different numbers, and each formula needs its own.")},
	noSqrt: {ws.Say("Квадратний корінь", "Square root"), ws.Say(
		"У формулі є квадратний корінь: дисперсії та обернені ваги мають розмірність квадрата похибки.",
		"The formula has a square root: variances and inverse weights go as the square of an error.")},
	subtracted: {ws.Say("Поправку віднято", "Correction subtracted"), ws.Say(
		"Поправку додають до виміряного чи наближеного значення разом із її власним знаком.",
		"A correction is added to the measured or approximate value, with the sign it already has.")},
	beforeAdjustment: {ws.Say("Точність до зрівноважування", "Accuracy before adjustment"), ws.Say(
		"Це точність за самими вимірами. Зрівноважування пов’язує їх умовами, і за це у формулі відповідає окремий член.",
		"This is the accuracy of the raw measurements. The adjustment ties them with conditions, and the formula has a term for that.")},
	normalQuantile: {ws.Say("Нормальний розподіл замість Стьюдента", "Normal quantile for Student's t"), ws.Say(
		"Похибку оцінено з тих самих кількох вимірів, тому коефіцієнт беруть із розподілу Стьюдента за числом ступенів вільності.",
		"The error is estimated from the same few measurements, so the factor comes from Student's distribution, by the degrees of freedom.")},
	notACondition: {ws.Say("Рядок не є умовою", "Not a condition"), ws.Say(
		"Умовне рівняння має точно виконуватися для безпомилкових вимірів. Обійдіть фігуру за схемою ще раз і перевірте кожен коефіцієнт та його знак.",
		"A condition must hold exactly for error-free measurements. Go round the figure on the drawing again, and check each coefficient and its sign.")},
	dependentConditions: {ws.Say("Залежні умови", "Dependent conditions"), ws.Say(
		"Умова, що складається з інших, нічого не додає, і матриця N стає виродженою. Кожна умова має містити щось нове.",
		"A condition made up of the others adds nothing, and N becomes singular. Each condition must bring something new.")},
	otherVariant: {ws.Say("Інший варіант", "Another variant"), ws.Say(
		"Ці числа відповідають іншим даним: іншому варіантові, прикладу або тренуванню. Звірте вихідні дані зі своїм завданням.",
		"These numbers belong to other data: another variant, the worked example or practice. Check your data against your own task.")},
	knownMistake: {ws.Say("Типова помилка", "A known mistake"), ws.Say(
		"Так виходить, коли застосувати не ту формулу. Звірте свої дії з формулою цього кроку.",
		"This is what another formula gives. Check your working against this step's formula.")},
	noOwnData: {ws.Say("Не з ваших даних", "Not from your data"), ws.Say(
		"Жоден крок не випливає з даних вашого варіанта, тому обчислене з хибних чисел не зараховується. Почніть із першого кроку і звірте дані.",
		"No step follows from your variant's data, so nothing worked from wrong numbers is credited. Start from the first step, and check the data.")},
	notTheFunction: {ws.Say("Інша функція", "Another function"), ws.Say(
		"Ці коефіцієнти не виражають величину, яку треба оцінити. Запишіть її через виміри від вихідних даних і візьміть похідну за кожним виміром.",
		"These coefficients do not express the quantity to be assessed. Write it in terms of the measurements, starting from the fixed data, and differentiate by each.")},
	tooFar: {ws.Say("Грубе наближення", "Approximation too rough"), ws.Say(
		"З таких наближених значень одна ітерація не приводить до розв’язку. Обчисліть їх із вимірів або повторіть зрівноважування від отриманих значень.",
		"One iteration does not reach the answer from these approximate values. Compute them from the measurements, or repeat the adjustment from its own result.")},
	drift: {ws.Say("Накопичені неточності", "Accumulated slips"), ws.Say(
		"Попередні кроки в допуску, але їхні неточності, яких не пояснює округлення, тут склалися в завелику. Перерахуйте їх точніше.",
		"The earlier steps are each within tolerance, but slips in them that rounding does not explain add up to too much here. Rework them more carefully.")},
	trivial: {ws.Say("Формальні значення", "Placeholder values"), ws.Say(
		"Нулі чи однакові числа не випливають із ваших даних, і подальші кроки з них не зараховуються.",
		"Zeros or repeated numbers do not come from your data, and later steps worked from them earn nothing.")},
	wrongUnitError: {ws.Say("Не та похибка одиниці ваги", "The other error of unit weight"), ws.Say(
		"Апостеріорна μ надійна лише за великої кількості надлишкових вимірів. Перевірте, яку похибку одиниці ваги треба взяти за вашого r.",
		"The a posteriori μ is reliable only with plenty of redundancy. Check which error of unit weight your r calls for.")},
	errorsAdded: {ws.Say("Похибки додано лінійно", "Errors added linearly"), ws.Say(
		"Незалежні похибки частково гасять одна одну, тому додають їхні квадрати, а не самі похибки.",
		"Independent errors partly cancel, so it is their squares that add, not the errors themselves.")},
}
