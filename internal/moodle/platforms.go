package moodle

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/korelat/korelat/internal/access"
	"github.com/korelat/korelat/internal/accounts"
	"github.com/korelat/korelat/internal/fault"
	"github.com/korelat/korelat/internal/lti"
	"github.com/korelat/korelat/internal/outbound"
	"github.com/korelat/korelat/internal/store"
	"github.com/korelat/korelat/internal/tidy"
)

const maxDeployments = 50

var registrations = accounts.Handshake[platformInvitation]{
	Purpose: "lti-registration", Lifetime: 7 * 24 * time.Hour, Gone: accounts.ErrBadLink,
}

type platformInvitation struct {
	Site            string
	CreatesTeachers bool
}

// Tool returns this server as platforms know it.
func (s *Service) Tool() lti.Tool { return lti.Tool(s.baseURL) }

// Platforms lists the registered platforms.
func (s *Service) Platforms(ctx context.Context, actor access.Actor) ([]store.Platform, error) {
	if err := actor.Require(actor.IsAdmin()); err != nil {
		return nil, err
	}
	return s.store.Platforms(ctx)
}

// PlatformOrigins lists the origins of all registered platforms.
func (s *Service) PlatformOrigins(ctx context.Context) ([]string, error) {
	platforms, err := s.store.Platforms(ctx)
	var origins []string
	for _, platform := range platforms {
		origins = append(origins, platform.Origins()...)
	}
	slices.Sort(origins)
	return slices.Compact(origins), err
}

// SavePlatform registers a platform by hand, or changes the one with its issuer and client id.
// Endpoints left empty are Moodle's, and an entry of Deployments may itself be a list.
func (s *Service) SavePlatform(ctx context.Context, actor access.Actor, p store.Platform) error {
	if err := actor.Require(actor.IsAdmin()); err != nil {
		return err
	}
	p.Issuer, p.ClientID = strings.TrimSpace(p.Issuer), strings.TrimSpace(p.ClientID)
	if strings.TrimSpace(p.AuthURL) == "" {
		p.Issuer = strings.TrimRight(p.Issuer, "/") // as Moodle's own always is
	}
	moodle := lti.Moodle(p.Issuer)
	p.AuthURL = cmp.Or(strings.TrimSpace(p.AuthURL), moodle.AuthURL)
	p.TokenURL = cmp.Or(strings.TrimSpace(p.TokenURL), moodle.TokenURL)
	p.KeysURL = cmp.Or(strings.TrimSpace(p.KeysURL), moodle.KeysURL)
	if err := checkAddresses(p.Issuer, p.AuthURL, p.TokenURL, p.KeysURL); err != nil {
		return err
	}
	p.Deployments = tidy.List(strings.Join(p.Deployments, " "))
	if p.ClientID == "" || len(p.ClientID) > tidy.MaxClientText || len(p.Deployments) == 0 || len(p.Deployments) > maxDeployments {
		return fault.New(fault.Invalid, "platforms.need_ids", "Length", tidy.MaxClientText, "Max", maxDeployments)
	}
	return s.store.SavePlatform(ctx, p)
}

func checkAddresses(addresses ...string) error {
	for _, address := range addresses {
		if _, err := outbound.Origin(address); err != nil {
			return fault.New(fault.Invalid, "platforms.bad_address", "Address", tidy.Clip(address, tidy.MaxName))
		}
	}
	return nil
}

// RemovePlatform stops a platform's launches and scores. Accounts and work stay.
func (s *Service) RemovePlatform(ctx context.Context, actor access.Actor, id int64) error {
	if err := actor.Require(actor.IsAdmin()); err != nil {
		return err
	}
	return s.store.DeletePlatform(ctx, id)
}

// InvitePlatform returns a one-time link by which the platform at site, and no other, registers itself.
func (s *Service) InvitePlatform(ctx context.Context, actor access.Actor, site string, createsTeachers bool) (string, error) {
	if err := actor.Require(actor.IsAdmin()); err != nil {
		return "", err
	}
	site = strings.TrimSpace(site)
	if err := checkAddresses(site); err != nil {
		return "", err
	}
	token, err := registrations.Begin(ctx, s.store.Queries, s.now(), platformInvitation{site, createsTeachers})
	return s.baseURL + "/lti/register/" + token, err
}

// RegisterPlatform carries out the dynamic registration that an invitation allows. It returns,
// even on failure, the origins that may show the outcome. A failure leaves the invitation unused.
func (s *Service) RegisterPlatform(ctx context.Context, invitation, configurationURL, token string) ([]string, error) {
	invited, err := registrations.Peek(ctx, s.store.Queries, s.now(), invitation)
	if err != nil {
		return nil, err
	}
	origins := outbound.Origins(invited.Site)
	if configurationURL == "" {
		return origins, fault.New(fault.Invalid, "platforms.paste_link")
	}
	platform, err := lti.Register(ctx, s.Tool(), invited.Site, configurationURL, token)
	if err != nil {
		return origins, fault.New(fault.Invalid, "platforms.registration_failed", "Detail", tidy.Brief(err))
	}
	return origins, s.store.InTx(ctx, func(tx *store.Tx) error {
		if _, err := registrations.Spend(ctx, tx.Queries, s.now(), invitation); err != nil {
			return err
		}
		return tx.SavePlatform(ctx, store.Platform{Platform: platform, CreatesTeachers: invited.CreatesTeachers})
	})
}
