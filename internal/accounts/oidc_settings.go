package accounts

import (
	"context"
	"regexp"
	"strings"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/oidc"
	"github.com/korelat/korelat/internal/outbound"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tidy"
)

const maxDomains = 20

var (
	domainName = regexp.MustCompile(`^([a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?\.){1,8}[a-z0-9-]{2,63}$`)
	tenantID   = regexp.MustCompile(`^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$`)
)

// ProviderSettings are the administrator's form for the university's sign-in.
type ProviderSettings struct {
	// Kind is empty while the sign-in is off.
	Kind oidc.Kind
	// Issuer is ignored for Google, and may be a directory's id for Microsoft.
	Issuer   string
	ClientID string
	// ClientSecret is never read back. Left empty, it stays as it was.
	ClientSecret string
	Domains      string
}

// CallbackURL is the redirect address to register at the provider.
func (s *Service) CallbackURL() string { return s.baseURL + "/oidc/callback" }

// ProviderKind says which provider users can sign in through, or "" if none.
func (s *Service) ProviderKind(ctx context.Context) (oidc.Kind, error) {
	provider, err := store.Optional(s.store.Provider(ctx))
	return provider.Kind, err
}

// Provider returns the settings, without the secret.
func (s *Service) Provider(ctx context.Context, actor access.Actor) (ProviderSettings, error) {
	if err := actor.Require(actor.IsAdmin()); err != nil {
		return ProviderSettings{}, err
	}
	p, err := store.Optional(s.store.Provider(ctx))
	return ProviderSettings{Kind: p.Kind, Issuer: p.Issuer, ClientID: p.ClientID, Domains: strings.Join(p.Domains, ", ")}, err
}

// SetProvider checks the settings, asks the issuer for its endpoints, and turns the sign-in on.
func (s *Service) SetProvider(ctx context.Context, actor access.Actor, settings ProviderSettings) (err error) {
	if err := actor.Require(actor.IsAdmin()); err != nil {
		return err
	}
	p := oidc.Provider{Kind: settings.Kind, ClientID: strings.TrimSpace(settings.ClientID), ClientSecret: strings.TrimSpace(settings.ClientSecret)}
	if p.Issuer, err = issuerOf(settings); err != nil {
		return err
	}
	if p.Domains, err = cleanDomains(settings.Domains); err != nil {
		return err
	}
	old, err := store.Optional(s.store.Provider(ctx))
	if err != nil {
		return err
	}
	// A kept secret must not travel to a different provider.
	if p.ClientSecret == "" && p.Issuer == old.Issuer {
		p.ClientSecret = old.ClientSecret
	}
	if p.ClientID == "" || p.ClientSecret == "" || max(len(p.ClientID), len(p.ClientSecret)) > tidy.MaxClientText {
		return fault.New(fault.Invalid, "oidc.need_client", "Max", tidy.MaxClientText)
	}
	if p.Endpoints, err = oidc.Discover(ctx, p.Issuer); err != nil {
		return fault.New(fault.Invalid, "oidc.no_discovery", "Issuer", p.Issuer, "Detail", tidy.Brief(err))
	}
	return s.store.SetProvider(ctx, p)
}

// RemoveProvider turns the sign-in off. Connections stay, and work again if the same issuer returns.
func (s *Service) RemoveProvider(ctx context.Context, actor access.Actor) error {
	if err := actor.Require(actor.IsAdmin()); err != nil {
		return err
	}
	return s.store.DeleteProvider(ctx)
}

func issuerOf(settings ProviderSettings) (string, error) {
	issuer := strings.TrimSpace(settings.Issuer)
	_, notAddress := outbound.Origin(issuer)
	switch {
	case settings.Kind == oidc.Google:
		return oidc.GoogleIssuer, nil
	case settings.Kind == oidc.Microsoft && tenantID.MatchString(strings.ToLower(issuer)):
		return oidc.MicrosoftIssuer(strings.ToLower(issuer)), nil
	case settings.Kind != oidc.Microsoft && settings.Kind != oidc.Generic, notAddress != nil:
		return "", fault.New(fault.Invalid, "oidc.bad_issuer")
	}
	return issuer, nil
}

func cleanDomains(text string) ([]string, error) {
	domains := tidy.List(tidy.Fold(text))
	if len(domains) == 0 || len(domains) > maxDomains {
		return nil, fault.New(fault.Invalid, "oidc.need_domains", "Max", maxDomains)
	}
	for i, domain := range domains {
		if domains[i] = strings.TrimPrefix(domain, "@"); !domainName.MatchString(domains[i]) {
			return nil, fault.New(fault.Invalid, "oidc.bad_domain", "Domain", tidy.Clip(domain, tidy.MaxName))
		}
	}
	return domains, nil
}
