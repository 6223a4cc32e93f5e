package web

import (
	"encoding/json"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/internal/accounts"
	"github.com/korelat/korelat/internal/courses"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/localtime"
	"github.com/korelat/korelat/internal/tasks"
)

func (s *server) studentFileRoutes(r routers) {
	r.teacher.get("/courses/:course/students/:student", studentFileScreen.show(s))
	r.teacher.post("/courses/:course/students/:student", s.updateStudent)
	r.teacher.post("/courses/:course/students/:student/reset", s.resetStudent)
	r.teacher.post("/courses/:course/students/:student/remove", s.removeStudent)
	r.teacher.get("/courses/:course/students/:student/data", s.exportStudent)
	r.teacher.post("/courses/:course/students/:student/erase", s.eraseStudent)
	r.teacher.get("/tasks/:task/extension", extensionScreen.show(s))
	r.teacher.post("/tasks/:task/extension", s.extend)
}

var studentFileScreen = screen[courses.StudentFile]{"roster/student", func(s *server, c echo.Context) (courses.StudentFile, error) {
	return s.service.Courses.StudentFile(c.Request().Context(), actorOf(c), idParam(c, "course"), idParam(c, "student"))
}}

func studentFilePath(file courses.StudentFile) string {
	return coursePath(file.Course.ID) + pathTo("students", file.Student.ID)
}

func (s *server) updateStudent(c echo.Context) error {
	file, err := studentFileScreen.load(s, c)
	if err != nil {
		return err
	}
	groupID, details := idField(c, "group"), studentDetails(c)
	if groupID != file.Student.GroupID && details.Number == file.Student.ListNumber {
		details.Number = 0 // the number belonged to the old group
	}
	if err := s.service.Courses.UpdateStudent(c.Request().Context(), actorOf(c), groupID, file.Student.ID, details); err != nil {
		return s.refuse(c, err, studentFileScreen.name, file)
	}
	return s.done(c, studentFilePath(file), "common.saved")
}

func (s *server) resetStudent(c echo.Context) error {
	file, err := studentFileScreen.load(s, c)
	if err != nil {
		return err
	}
	slip, err := s.service.Courses.ResetStudent(c.Request().Context(), actorOf(c), file.Course.ID, file.Student.ID)
	if err != nil {
		return s.refuse(c, err, studentFileScreen.name, file)
	}
	file.Student.User = slip.User
	return s.showSlips(c, slipsPage{Slips: []accounts.Slip{slip}, Course: file.Course, Group: file.Student.GroupName, Back: studentFilePath(file)})
}

func (s *server) removeStudent(c echo.Context) error {
	if err := s.service.Courses.RemoveStudent(c.Request().Context(), actorOf(c), idParam(c, "course"), idParam(c, "student")); err != nil {
		return studentFileScreen.refuse(s, c, err)
	}
	return s.done(c, coursePath(idParam(c, "course"))+"/students", "student_file.removed")
}

func (s *server) exportStudent(c echo.Context) error {
	data, err := s.service.Courses.ExportStudent(c.Request().Context(), actorOf(c), idParam(c, "course"), idParam(c, "student"), languageOf(c))
	if err != nil {
		return err
	}
	text, err := json.MarshalIndent(data, "", " ")
	if err != nil {
		return err
	}
	return download(c, data.Login+".json", echo.MIMEApplicationJSON, text)
}

func (s *server) eraseStudent(c echo.Context) error {
	if !tickedField(c, "sure") {
		return studentFileScreen.refuse(s, c, fault.New(fault.Invalid, "student_file.not_sure"))
	}
	accountDeleted, err := s.service.Courses.EraseStudent(c.Request().Context(), actorOf(c), idParam(c, "course"), idParam(c, "student"))
	if err != nil {
		return err
	}
	message := "student_file.erased_here"
	if accountDeleted {
		message = "student_file.erased"
	}
	return s.done(c, coursePath(idParam(c, "course"))+"/students", message)
}

type extensionPage struct {
	tasks.Task
	File courses.StudentFile
}

var extensionScreen = screen[extensionPage]{"roster/extension", func(s *server, c echo.Context) (page extensionPage, err error) {
	if page.Task, err = s.service.Tasks.Task(c.Request().Context(), actorOf(c), idParam(c, "task")); err != nil {
		return page, err
	}
	page.File, err = s.service.Courses.StudentFile(c.Request().Context(), actorOf(c), page.Course.ID, page.Assigned.Task.StudentID)
	return page, err
}}

func (s *server) extend(c echo.Context) error {
	page, err := extensionScreen.load(s, c)
	if err != nil {
		return err
	}
	deadline, err := localtime.Parse(c.FormValue("deadline"), page.Course.TimeZone)
	if err == nil {
		err = s.service.Assignments.Extend(c.Request().Context(), actorOf(c), idParam(c, "task"), deadline, wholeField(c, "extra_attempts"))
	}
	if err != nil {
		return s.refuse(c, err, extensionScreen.name, page)
	}
	return s.done(c, studentFilePath(page.File), "common.saved")
}
