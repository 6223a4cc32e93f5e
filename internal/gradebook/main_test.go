package gradebook_test

import (
	"testing"

	"github.com/korelat/korelat/internal/pgtest"
)

func TestMain(m *testing.M) { pgtest.Main(m) }
