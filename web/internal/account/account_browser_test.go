package account_test

import (
	"testing"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/webtest"
)

func TestAccountPagesInBrowser(t *testing.T) {
	app := webtest.New(t)
	link, err := app.Accounts.SetupLink(t.Context())
	app.Check(err)
	b := app.Browser(access.Actor{})
	b.Go(link)
	b.Audit("setup")
	b.Fill("[name=name]", "Simulated teacher")
	b.Fill("[name=login]", "Викладач")
	b.Fill("[name=password]", "first password")
	b.Follow("main button.primary")
	b.WaitText("Обліковий запис створено")

	b.Follow(".top-name")
	b.Fill("[name=current_password]", "not the password")
	b.Fill("[name=password]", "second password")
	b.Follow("main button.primary")
	b.WaitText("Поточний пароль неправильний")
	b.Audit("password")
	b.Fill("[name=current_password]", "first password")
	b.Fill("[name=password]", "second password")
	b.Follow("main button.primary")
	b.WaitText("Пароль змінено")

	b.Go(link)
	b.WaitText("вже використано")
	b.Audit("error")
	b.Follow("#sign-out button")
	b.Audit("sign-in")
	b.Follow("a[lang=en]")
	b.SignIn("викладач", "second password")
	b.WaitText("Sign out")
}
