package web_test

var studentRoutes = routeTable{
	"GET /tasks/:task":                           studentOrTeacher,
	"GET /tasks/:task/workbook":                  studentOrTeacher,
	"GET /tasks/:task/example":                   studentOrTeacher,
	"GET /tasks/:task/solution":                  studentOrTeacher,
	"GET /attempts/:submission":                  studentOrTeacher,
	"GET /attempts/:submission/report":           studentOrTeacher,
	"POST /tasks/:task/practice/:round/checks":   studentOrTeacher,
	"GET /tasks/:task/practice/:round":           studentOrTeacher,
	"POST /tasks/:task/practice/:round":          studentOrTeacher,
	"POST /tasks/:task/practice/:round/draft":    studentOrTeacher,
	"GET /tasks/:task/practice/:round/workbook":  studentOrTeacher,
	"POST /tasks/:task/practice/:round/workbook": studentOrTeacher,
	"GET /tasks/:task/practice/:round/solution":  studentOrTeacher,

	"POST /tasks/:task/submit":   onlyStudent,
	"POST /tasks/:task/save":     onlyStudent,
	"POST /tasks/:task/checks":   onlyStudent,
	"POST /tasks/:task/draft":    onlyStudent,
	"POST /tasks/:task/workbook": onlyStudent,

	"GET /tasks/:task/key":                           onlyTeacher,
	"GET /assignments/:assignment/preview/key":       onlyTeacher,
	"POST /assignments/:assignment/preview/checks":   onlyTeacher,
	"GET /assignments/:assignment/preview":           onlyTeacher,
	"POST /assignments/:assignment/preview":          onlyTeacher,
	"POST /assignments/:assignment/preview/draft":    onlyTeacher,
	"GET /assignments/:assignment/preview/workbook":  onlyTeacher,
	"POST /assignments/:assignment/preview/workbook": onlyTeacher,
	"GET /assignments/:assignment/preview/solution":  onlyTeacher,
}
