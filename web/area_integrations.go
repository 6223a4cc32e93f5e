package web

import (
	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/internal/accounts"
)

// integrationsArea is all that joins Korelat to other systems: learning platforms, the university's sign-in, and the API.
func (s *server) integrationsArea() area {
	return area{
		links: []link{
			{place: adminTabs, order: 20, label: "platforms.tab", path: "/admin/lti"},
			{place: adminTabs, order: 30, label: "oidc.tab", path: "/admin/oidc"},
			{place: courseTabs, order: 60, label: "lms.tab", path: "/lms"},
			{place: accountTabs, order: 20, label: "connect.tab", path: "/account/connections"},
			{place: accountTabs, order: 30, label: "tokens.tab", path: "/account/tokens"},
		},
		routes: func(r routers) {
			s.launchRoutes(r)
			s.platformRoutes(r)
			s.lmsRoutes(r)
			s.oidcRoutes(r)
			s.accessRoutes(r)
			s.apiRoutes(r)
		},
	}
}

// credentials reads the fields of the partial "connect-fields".
func credentials(c echo.Context) accounts.Credentials {
	return accounts.Credentials{Login: c.FormValue("login"), Password: c.FormValue("password"), Address: c.RealIP()}
}

// renderOrRefuse shows a page, with the reason its form was refused if it was.
func (s *server) renderOrRefuse(c echo.Context, refusal error, name string, data any) error {
	if refusal != nil {
		return s.refuse(c, refusal, name, data)
	}
	return s.render(c, name, data)
}
