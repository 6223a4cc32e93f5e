package labs

import (
	"embed"
	"fmt"

	"github.com/korelat/korelat/grader/internal/labfile"
	ws "github.com/korelat/korelat/grader/internal/worksheet"
)

//go:embed *.toml
var files embed.FS

// fromFile reads a file that is compiled into the program. A failure is a fault in the program, which the tests rule out.
func fromFile(id string) *ws.Lab {
	text, err := files.ReadFile(id + ".toml")
	if err != nil {
		panic(err)
	}
	lab, faults := labfile.Read("", text)
	if len(faults) > 0 {
		panic(fmt.Sprintf("%s.toml: %v", id, faults))
	}
	return lab
}
