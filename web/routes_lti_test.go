package web_test

import (
	"fmt"

	"github.com/korelat/korelat/internal/coursetest"
	"github.com/korelat/korelat/internal/lti"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/webtest"
)

var ltiRoutes = routeTable{
	"GET /account/connections":                                anyAccount,
	"POST /account/connections/remove?connection=:connection": onlyStudent,
	"GET /account/tokens":                                     anyAccount,
	"POST /account/tokens":                                    anyAccount,
	"POST /account/tokens/revoke?token=:apitoken":             onlyStudent,

	"GET /lti/jwks": everyone,

	"GET /lti/login":           tokenHolder,
	"POST /lti/login":          tokenHolder,
	"POST /lti/launch":         tokenHolder,
	"POST /lti/open":           tokenHolder,
	"POST /lti/connect":        tokenHolder,
	"POST /lti/new-account":    tokenHolder,
	"POST /lti/course":         tokenHolder,
	"POST /lti/lab":            tokenHolder,
	"GET /lti/register/:token": tokenHolder,
	"GET /oidc/start":          tokenHolder,
	"GET /oidc/callback":       tokenHolder,
	"POST /oidc/connect":       tokenHolder,

	"GET /admin/lti":                            onlyAdmin,
	"POST /admin/lti":                           onlyAdmin,
	"POST /admin/lti/invitation":                onlyAdmin,
	"POST /admin/lti/key":                       onlyAdmin,
	"POST /admin/lti/remove?platform=:platform": onlyAdmin,
	"GET /admin/oidc":                           onlyAdmin,
	"POST /admin/oidc":                          onlyAdmin,
	"POST /admin/oidc/remove":                   onlyAdmin,

	"GET /courses/:course/lms":                                                 onlyTeacher,
	"POST /courses/:course/lms/sync?tie=:tie":                                  onlyTeacher,
	"POST /courses/:course/lms/resend?tie=:tie":                                onlyTeacher,
	"POST /courses/:course/lms/untie?tie=:tie":                                 onlyTeacher,
	"POST /courses/:course/lms/match?tie=:tie&student=:student&subject=member": onlyTeacher,
	"POST /courses/:course/lms/forget?tie=:tie&activity=:activity":             onlyTeacher,

	"GET /api/v1/openapi.json":                      everyone,
	"GET /api/v1/me":                                anyAccount,
	"GET /api/v1/labs":                              anyAccount,
	"GET /api/v1/labs/:lab?:lab=levelling":          anyAccount,
	"GET /api/v1/labs/:lab/variants?:lab=levelling": anyTeacher,
	"GET /api/v1/labs/:lab/variants/:variant?:lab=levelling&:variant=1":     anyTeacher,
	"GET /api/v1/labs/:lab/variants/:variant/key?:lab=levelling&:variant=1": anyTeacher,
	"POST /api/v1/labs/:lab/generate?:lab=levelling":                        anyTeacher,
	"GET /api/v1/courses":                            anyTeacher,
	"POST /api/v1/courses":                           anyTeacher,
	"GET /api/v1/courses/:course":                    onlyTeacher,
	"GET /api/v1/courses/:course/labs":               onlyTeacher,
	"GET /api/v1/courses/:course/groups":             onlyTeacher,
	"GET /api/v1/courses/:course/students":           onlyTeacher,
	"POST /api/v1/courses/:course/students":          onlyTeacher,
	"POST /api/v1/groups/:group/slips":               onlyTeacher,
	"GET /api/v1/courses/:course/assignments":        onlyTeacher,
	"POST /api/v1/courses/:course/assignments":       onlyTeacher,
	"GET /api/v1/assignments/:assignment":            onlyTeacher,
	"PATCH /api/v1/assignments/:assignment":          onlyTeacher,
	"GET /api/v1/courses/:course/marks":              onlyTeacher,
	"GET /api/v1/tasks":                              anyStudent,
	"GET /api/v1/tasks/:task":                        studentOrTeacher,
	"GET /api/v1/tasks/:task/key":                    onlyTeacher,
	"GET /api/v1/tasks/:task/submissions":            studentOrTeacher,
	"POST /api/v1/tasks/:task/submissions":           onlyStudent,
	"GET /api/v1/submissions/:submission":            studentOrTeacher,
	"POST /api/v1/submissions/:submission/overrides": onlyTeacher,
}

// tiedToPlatform ties a class to a platform that is never called, and returns the ids of what that makes.
func tiedToPlatform(app *webtest.App, class coursetest.Class, assignmentID int64) map[string]int64 {
	ctx, student, issuer := app.T.Context(), class.Students[0], fmt.Sprintf("%s/platform/%d", app.URL, class.Course.ID)
	platform := lti.Platform{Issuer: issuer, ClientID: "client", Deployments: []string{"1"}, AuthURL: issuer, TokenURL: issuer, KeysURL: issuer}
	app.Check(app.Store.SavePlatform(ctx, store.Platform{Platform: platform}))
	platforms, err := app.Store.Platforms(ctx)
	app.Check(err)
	platformID := platforms[len(platforms)-1].ID
	tie, err := app.Store.CreateContext(ctx, store.Context{PlatformID: platformID, ExternalID: "1", CourseID: class.Course.ID, GroupID: &class.Group.ID})
	app.Check(err)
	app.Check(app.Store.SaveMember(ctx, tie.ID, store.Member{Subject: "member", Name: "Simulated member"}))
	app.Check(app.Store.SaveActivity(ctx, store.Activity{ContextID: tie.ID, ExternalID: "1", AssignmentID: assignmentID}))
	activities, err := app.Store.Activities(ctx, tie.ID)
	app.Check(err)
	app.Check(app.Store.Connect(ctx, store.Identity{Kind: "oidc", Issuer: issuer, Subject: "student"}, student.ID))
	connections, err := app.Store.Connections(ctx, student.ID)
	app.Check(err)
	_, err = app.Accounts.CreateToken(ctx, student, "to revoke", 30)
	app.Check(err)
	tokens, err := app.Accounts.Tokens(ctx, student)
	app.Check(err)
	return map[string]int64{
		":platform": platformID, ":tie": tie.ID, ":activity": activities[0].ID, ":connection": connections[0].ID, ":apitoken": tokens[0].ID,
	}
}
