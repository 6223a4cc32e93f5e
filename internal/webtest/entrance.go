package webtest

import (
	"fmt"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/korelat/korelat/grader"
	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/store"
)

// TypeSheet fills a worksheet's fields.
// TypeSheet fills the cells of a worksheet.
func TypeSheet(b *Browser, sheet grader.Sheet) {
	var script strings.Builder
	for _, step := range slices.Sorted(maps.Keys(sheet)) {
		for row, cells := range sheet[step] {
			for column, cell := range cells {
				fmt.Fprintf(&script, "for (const field of document.getElementsByName('%s.%d.%d')) field.value = %q;", step, row, column, cell)
			}
		}
	}
	b.Wait(`document.readyState === "complete" && document.querySelector("#submit")`)
	Eval[bool](b, script.String()+"true")
}

var ticketField = regexp.MustCompile(`name="ticket" value="(\w*)"|$`)

// TicketIn finds the ticket in a page's form.
func TicketIn(page Reply) string { return ticketField.FindStringSubmatch(page.Body)[1] }

// WhoIs returns who a visitor is signed in as.
func WhoIs(app *App, visitor *Client) access.Actor {
	app.T.Helper()
	address, err := url.Parse(app.URL)
	app.Check(err)
	for _, cookie := range visitor.HTTP.Jar.Cookies(address) {
		if cookie.Name == "korelat_session" {
			actor, err := app.Accounts.SessionActor(app.T.Context(), cookie.Value)
			app.Check(err)
			return actor
		}
	}
	return access.Actor{}
}

// ListStudent adds a line to a group's list, as an import does: an account that nobody has signed in to.
func ListStudent(app *App, group store.Group, name, email string) store.User {
	app.T.Helper()
	user, err := app.Store.CreateUser(app.T.Context(), store.User{Role: store.RoleStudent, Login: name, Name: name, Email: email}, "")
	app.Check(err)
	app.Check(app.Store.Enrol(app.T.Context(), group.ID, user.ID, 0))
	return user
}
