package web_test

var gradesRoutes = routeTable{
	"GET /courses/:course/grades":        onlyTeacher,
	"GET /courses/:course/grades/sheet":  onlyTeacher,
	"GET /courses/:course/grades/scale":  onlyTeacher,
	"POST /courses/:course/grades/scale": onlyTeacher,
	"GET /tasks/:task/mark":              onlyTeacher,
	"POST /tasks/:task/mark?score=100":   onlyTeacher,
	"POST /assignments/:assignment/move": onlyTeacher,

	"GET /courses/:course/assignments/preview?lab=levelling": onlyTeacher,

	"GET /assignments/:assignment/defence":  onlyTeacher,
	"GET /submissions/:submission/defence":  onlyTeacher,
	"POST /submissions/:submission/defence": onlyTeacher,

	"GET /api/v1/courses/:course/gradebook": onlyTeacher,
	"PUT /api/v1/tasks/:task/mark":          onlyTeacher,
	"DELETE /api/v1/tasks/:task/mark":       onlyTeacher,
	"PUT /api/v1/tasks/:task/defence":       onlyTeacher,
	"PUT /api/v1/tasks/:task/extension":     onlyTeacher,

	"POST /api/v1/courses/:course/labs":                  onlyTeacher,
	"GET /api/v1/courses/:course/labs/:lab?:lab=:own":    onlyTeacher,
	"DELETE /api/v1/courses/:course/labs/:lab?:lab=:own": onlyTeacher,

	"POST /api/v1/assignments/:assignment/regrades":                onlyTeacher,
	"GET /api/v1/assignments/:assignment/regrades/:regrade":        onlyTeacher,
	"POST /api/v1/assignments/:assignment/regrades/:regrade/apply": onlyTeacher,

	"GET /api/v1/assignments/:assignment/questions": onlyTeacher,
	"PUT /api/v1/assignments/:assignment/questions": onlyTeacher,
	"GET /api/v1/tasks/:task/answers":               studentOrTeacher,
	"PUT /api/v1/tasks/:task/answers":               onlyStudent,
	"POST /api/v1/tasks/:task/answers/marks":        onlyTeacher,
}
