package main

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"
)

type networkOptions struct {
	addr, baseURL, metricsAddr string
	certFile, keyFile          string
	trustedProxies             []string
}

func (o *networkOptions) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&o.addr, "addr", "127.0.0.1:8080", "address to listen on; :8080 opens the server to the network")
	flags.StringVar(&o.baseURL, "base-url", os.Getenv("KORELAT_BASE_URL"), "address that users open, such as https://labs.example.edu (or KORELAT_BASE_URL)")
	flags.StringVar(&o.certFile, "tls-cert", "", "serve HTTPS with this PEM certificate chain, which is read again when it is renewed")
	flags.StringVar(&o.keyFile, "tls-key", "", "the certificate's PEM private key")
	flags.StringSliceVar(&o.trustedProxies, "trusted-proxy", nil, "address or CIDR range of a reverse proxy whose X-Forwarded-For is believed")
	flags.StringVar(&o.metricsAddr, "metrics-addr", "", "serve Prometheus's /metrics on this separate address, such as 127.0.0.1:9090")
}

// A site is the server's sockets.
type site struct {
	networkOptions
	log     *slog.Logger
	proxies []netip.Prefix
	tls     *tls.Config

	listener, metricsListener net.Listener
}

// prepare checks the flags, before anything slow is started.
func (o networkOptions) prepare(log *slog.Logger) (*site, error) {
	s := &site{networkOptions: o, log: log}
	if _, _, err := net.SplitHostPort(o.addr); err != nil {
		return nil, fmt.Errorf("--addr %q should look like 127.0.0.1:8080 or :8080", o.addr)
	}
	if o.baseURL != "" && !isOrigin(strings.TrimRight(o.baseURL, "/")) {
		return nil, fmt.Errorf("--base-url %q should look like https://labs.example.edu, with no path", o.baseURL)
	}
	for _, text := range o.trustedProxies {
		prefix, err := netip.ParsePrefix(text)
		if address, addressErr := netip.ParseAddr(text); addressErr == nil {
			prefix, err = address.Prefix(address.BitLen())
		}
		if err != nil {
			return nil, fmt.Errorf("--trusted-proxy %q should look like 127.0.0.1 or 10.0.0.0/8", text)
		}
		s.proxies = append(s.proxies, prefix.Masked())
	}
	if (o.certFile == "") != (o.keyFile == "") {
		return nil, errors.New("--tls-cert and --tls-key go together")
	}
	if o.certFile != "" {
		certificate := &certificateFiles{certFile: o.certFile, keyFile: o.keyFile}
		if _, err := certificate.get(nil); err != nil {
			return nil, fmt.Errorf("reading --tls-cert and --tls-key: %w", err)
		}
		s.tls = &tls.Config{MinVersion: tls.VersionTLS12, GetCertificate: certificate.get}
	}
	return s, nil
}

func isOrigin(address string) bool {
	base, err := url.Parse(address)
	return err == nil && base.Host != "" && (base.Scheme == "http" || base.Scheme == "https") && address == base.Scheme+"://"+base.Host
}

func (s *site) listen(ctx context.Context) (err error) {
	var config net.ListenConfig
	if s.listener, err = config.Listen(ctx, "tcp", s.addr); err != nil {
		return fmt.Errorf("cannot listen on %s (choose another with --addr): %w", s.addr, err)
	}
	if s.metricsAddr != "" {
		if s.metricsListener, err = config.Listen(ctx, "tcp", s.metricsAddr); err != nil {
			s.close()
			return fmt.Errorf("cannot listen on --metrics-addr %s: %w", s.metricsAddr, err)
		}
		s.log.Info("serving metrics", "address", s.metricsListener.Addr().String())
	}
	if s.baseURL == "" {
		s.baseURL = s.guessBaseURL()
	}
	return nil
}

func (s *site) guessBaseURL() string {
	host, _, _ := net.SplitHostPort(s.addr) // prepare has checked it
	_, port, _ := net.SplitHostPort(s.listener.Addr().String())
	if host == "" || net.ParseIP(host).IsUnspecified() {
		host = "localhost"
		s.log.Warn("links and sign-in slips will name localhost; give the address that users open with --base-url")
	}
	if s.tls != nil {
		return "https://" + net.JoinHostPort(host, port)
	}
	return "http://" + net.JoinHostPort(host, port)
}

func (s *site) close() {
	for _, listener := range []net.Listener{s.listener, s.metricsListener} {
		if listener != nil {
			_ = listener.Close() // a server that has shut down has closed it already
		}
	}
}

// serve answers until ctx ends, and then lets the requests in flight finish.
func (s *site) serve(ctx context.Context, handler http.Handler, metrics *metrics) error {
	failed := make(chan error, 2)
	if s.metricsListener != nil {
		handler = metrics.measure(handler)
		go func() { failed <- s.httpServer(metrics.handler()).Serve(s.metricsListener) }()
	}
	server := s.httpServer(handler)
	go func() {
		if s.tls != nil {
			failed <- server.ServeTLS(s.listener, "", "")
			return
		}
		failed <- server.Serve(s.listener)
	}()
	select {
	case err := <-failed:
		return errors.Join(err, server.Close())
	case <-ctx.Done():
	}
	s.log.Info("stopping")
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownTimeout)
	defer cancel()
	if server.Shutdown(ctx) != nil {
		s.log.Warn("requests still in flight were cut off")
		return server.Close()
	}
	return nil
}

func (s *site) httpServer(handler http.Handler) *http.Server {
	return &http.Server{
		Handler: handler, TLSConfig: s.tls, ErrorLog: slog.NewLogLogger(s.log.Handler(), slog.LevelDebug),
		ReadHeaderTimeout: 15 * time.Second, ReadTimeout: 2 * time.Minute, WriteTimeout: 5 * time.Minute,
		IdleTimeout: 2 * time.Minute, MaxHeaderBytes: 64 << 10,
	}
}
