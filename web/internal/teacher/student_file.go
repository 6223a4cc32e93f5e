package teacher

import (
	"encoding/json"

	"github.com/labstack/echo/v4"

	"github.com/korelat/korelat/internal/accounts"
	"github.com/korelat/korelat/internal/courses"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/gradebook"
	"github.com/korelat/korelat/internal/localtime"
	"github.com/korelat/korelat/internal/tasks"
	"github.com/korelat/korelat/web/internal/site"
)

func (s *pages) studentFileRoutes(r site.Routers) {
	r.Teacher.Get("/courses/:course/students/:student", studentFileScreen.Show(s))
	r.Teacher.Post("/courses/:course/students/:student", s.updateStudent)
	r.Teacher.Post("/courses/:course/students/:student/reset", s.resetStudent)
	r.Teacher.Post("/courses/:course/students/:student/remove", s.removeStudent)
	r.Teacher.Get("/courses/:course/students/:student/data", s.exportStudent)
	r.Teacher.Post("/courses/:course/students/:student/erase", s.eraseStudent)
	r.Teacher.Get("/tasks/:task/extension", extensionScreen.Show(s))
	r.Teacher.Post("/tasks/:task/extension", s.extend)
}

type studentFilePage struct {
	courses.StudentFile
	// Records has one total, or none for a student with no labs.
	Records []gradebook.Record
}

var studentFileScreen = site.NewScreen("teacher/student", func(s *pages, c *site.Context) (page studentFilePage, err error) {
	if page.StudentFile, err = s.courses.StudentFile(c.Ctx, c.Actor, c.ID("course"), c.ID("student")); err != nil {
		return page, err
	}
	page.Records, err = s.gradebook.Records(c.Ctx, page.Tasks)
	return page, err
})

func studentFilePath(file courses.StudentFile) string {
	return site.CoursePath(file.Course.ID) + site.PathTo("students", file.Student.ID)
}

func (s *pages) updateStudent(c *site.Context) error {
	file, err := studentFileScreen.Load(s, c)
	if err != nil {
		return err
	}
	groupID, details := c.IDField("group"), studentDetails(c)
	if groupID != file.Student.GroupID && details.Number == file.Student.ListNumber {
		details.Number = 0 // the number belonged to the old group
	}
	if err := s.courses.UpdateStudent(c.Ctx, c.Actor, groupID, file.Student.ID, details); err != nil {
		return c.Refuse(err, studentFileScreen.Name, file)
	}
	return c.Done(studentFilePath(file.StudentFile), "common.saved")
}

func (s *pages) resetStudent(c *site.Context) error {
	file, err := studentFileScreen.Load(s, c)
	if err != nil {
		return err
	}
	slip, err := s.courses.ResetStudent(c.Ctx, c.Actor, file.Course.ID, file.Student.ID)
	if err != nil {
		return c.Refuse(err, studentFileScreen.Name, file)
	}
	file.Student.User = slip.User
	return showSlips(c, slipsPage{
		Slips: []accounts.Slip{slip}, Course: file.Course, Group: file.Student.GroupName, Back: studentFilePath(file.StudentFile),
	})
}

func (s *pages) removeStudent(c *site.Context) error {
	err := s.courses.RemoveStudent(c.Ctx, c.Actor, c.ID("course"), c.ID("student"))
	return studentFileScreen.Finish(s, c, err, site.CoursePath(c.ID("course"))+"/students", "student_file.removed")
}

func (s *pages) exportStudent(c *site.Context) error {
	data, err := s.courses.ExportStudent(c.Ctx, c.Actor, c.ID("course"), c.ID("student"), c.Language())
	if err != nil {
		return err
	}
	text, err := json.MarshalIndent(data, "", " ")
	if err != nil {
		return err
	}
	return c.Download(data.Login+".json", echo.MIMEApplicationJSON, text)
}

func (s *pages) eraseStudent(c *site.Context) error {
	if !c.Ticked("sure") {
		return studentFileScreen.Refuse(s, c, fault.New(fault.Invalid, "student_file.not_sure"))
	}
	accountDeleted, err := s.courses.EraseStudent(c.Ctx, c.Actor, c.ID("course"), c.ID("student"))
	if err != nil {
		return err
	}
	message := "student_file.erased_here"
	if accountDeleted {
		message = "student_file.erased"
	}
	return c.Done(site.CoursePath(c.ID("course"))+"/students", message)
}

type extensionPage struct {
	tasks.Task
	File courses.StudentFile
}

var extensionScreen = site.NewScreen("teacher/extension", func(s *pages, c *site.Context) (page extensionPage, err error) {
	if page.Task, err = s.tasks.Task(c.Ctx, c.Actor, c.ID("task")); err != nil {
		return page, err
	}
	page.File, err = s.courses.StudentFile(c.Ctx, c.Actor, page.Course.ID, page.Assigned.Task.StudentID)
	return page, err
})

func (s *pages) extend(c *site.Context) error {
	page, err := extensionScreen.Load(s, c)
	if err != nil {
		return err
	}
	deadline, err := localtime.Parse(c.FormValue("deadline"), page.Course.TimeZone)
	if err == nil {
		err = s.assignments.Extend(c.Ctx, c.Actor, c.ID("task"), deadline, c.WholeField("extra_attempts"), c.Consent())
	}
	if err != nil {
		return c.Refuse(err, extensionScreen.Name, page)
	}
	return c.Done(studentFilePath(page.File), "common.saved")
}
