package web_test

var networksRoutes = routeTable{
	"GET /courses/:course/labs":              onlyTeacher,
	"POST /courses/:course/labs":             onlyTeacher,
	"POST /courses/:course/labs/network":     onlyTeacher,
	"POST /courses/:course/labs/import":      onlyTeacher,
	"GET /courses/:course/labs/:lab":         onlyTeacher,
	"GET /courses/:course/labs/:lab/copy":    onlyTeacher,
	"GET /courses/:course/labs/:lab/export":  onlyTeacher,
	"POST /courses/:course/labs/:lab/remove": onlyTeacher,

	"GET /courses/:course/labs/editor":    onlyTeacher,
	"POST /courses/:course/labs/editor":   onlyTeacher,
	"GET /courses/:course/labs/function":  onlyTeacher,
	"POST /courses/:course/labs/function": onlyTeacher,

	"GET /courses/:course/labs/starter?lab=levelling":  onlyTeacher,
	"POST /courses/:course/labs/tables":                onlyTeacher,
	"GET /courses/:course/labs/tables/:table":          onlyTeacher,
	"POST /courses/:course/labs/tables/:table":         onlyTeacher,
	"GET /courses/:course/labs/tables/:table/download": onlyTeacher,
	"POST /courses/:course/labs/tables/:table/delete":  onlyTeacher,
}
