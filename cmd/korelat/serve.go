package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"time"

	"github.com/spf13/cobra"

	"github.com/korelat/korelat/internal/cli"
	"github.com/korelat/korelat/internal/demo"
	"github.com/korelat/korelat/internal/wiring"
	"github.com/korelat/korelat/web"
)

// shutdownTimeout is how long requests in flight get to finish.
const shutdownTimeout = 20 * time.Second

type serveOptions struct {
	database databaseOptions
	network  networkOptions
	logLevel string
	logJSON  bool
}

func serveCommand() *cobra.Command {
	var o serveOptions
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run the web server",
		Long: "Runs the web server on the PostgreSQL at DATABASE_URL, or else on one that it starts in the data folder.\n" +
			"The first run prints a link that creates the administrator. Ctrl-C stops everything.",
		Args: cli.Arguments(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			err := o.serve(cmd.Context(), cmd.OutOrStdout(), cmd.ErrOrStderr())
			if errors.Is(err, context.Canceled) {
				return nil // Ctrl-C while starting
			}
			return err
		},
	}
	o.database.addFlags(cmd)
	o.network.addFlags(cmd)
	cmd.Flags().BoolVar(&o.database.demo, "demo", false, "serve a simulated course, from a separate database in the data folder")
	cmd.Flags().StringVar(&o.logLevel, "log-level", "info", "debug (every request), info, warn or error")
	cmd.Flags().BoolVar(&o.logJSON, "log-json", false, "write the log as JSON lines")
	return cmd
}

func (o serveOptions) serve(ctx context.Context, out, logTo io.Writer) (err error) {
	log, err := o.logger(logTo)
	if err != nil {
		return err
	}
	tuneCollector(ctx)
	site, err := o.network.prepare(log)
	if err != nil {
		return err
	}
	o.database.log = log
	db, err := o.database.open(ctx)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.close()) }()
	if err := site.listen(ctx); err != nil {
		return err
	}
	defer site.close()
	if err := db.Migrate(ctx); err != nil {
		return err
	}
	rules, err := wiring.New(wiring.Config{Store: db.Store, BaseURL: site.baseURL, Logger: log})
	if err != nil {
		return err
	}
	if err := rules.Catalogue.LoadVariantTables(ctx); err != nil {
		return err
	}
	handler, err := web.New(rules, web.Options{Logger: log, TrustedProxies: site.proxies, Demo: o.database.demo})
	if err != nil {
		return err
	}
	if err := rules.Jobs.Start(ctx); err != nil {
		return err
	}
	defer stopJobs(ctx, rules, log)
	greeting, err := o.greeting(ctx, rules, db)
	if err != nil {
		return err
	}
	fmt.Fprint(out, greeting)
	log.Info("serving", "address", site.listener.Addr().String())
	return site.serve(ctx, handler, newMetrics(db.Store))
}

func stopJobs(ctx context.Context, rules *wiring.Rules, log *slog.Logger) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownTimeout)
	defer cancel()
	if err := rules.Jobs.StopAndCancel(ctx); err != nil {
		log.Warn("jobs did not stop; they will be taken up again", "error", err)
	}
}

// greeting goes to standard output and not to the log, as it holds secrets.
func (o serveOptions) greeting(ctx context.Context, rules *wiring.Rules, db *database) (string, error) {
	text := "Korelat is running at " + rules.BaseURL + "\n"
	if db.folder != "" {
		text += "Its data is in " + db.folder + "\n"
	}
	if o.database.demo {
		signIns, err := demo.Start(ctx, rules)
		text += "\nThis is a demonstration, with simulated students. Sign in as:\n"
		for _, s := range signIns {
			text += fmt.Sprintf("  %-8s login: %s  password: %s\n", s.Role, s.Login, s.Password)
		}
		return text + "\n", err
	}
	link, err := rules.Accounts.SetupLink(ctx)
	if link != "" {
		text += "\nOpen this link to create the first teacher, who is also the administrator:\n  " + link + "\n\n"
	}
	return text, err
}

func (o serveOptions) logger(to io.Writer) (*slog.Logger, error) {
	var level slog.Level
	if level.UnmarshalText([]byte(o.logLevel)) != nil {
		return nil, fmt.Errorf("--log-level %q is none of debug, info, warn and error", o.logLevel)
	}
	if o.logJSON {
		return slog.New(slog.NewJSONHandler(to, &slog.HandlerOptions{Level: level})), nil
	}
	return slog.New(slog.NewTextHandler(to, &slog.HandlerOptions{Level: level})), nil
}
