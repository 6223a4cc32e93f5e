// Package lti speaks LTI 1.3 Advantage as a tool. It knows the protocol and
// nothing of courses or of the database.
// It imports only outbound.
package lti

import (
	"net/url"

	"github.com/korelat/korelat/internal/outbound"
)

// Platform is one registration of this tool in a learning platform.
type Platform struct {
	Issuer      string
	ClientID    string
	Deployments []string
	AuthURL     string
	TokenURL    string
	KeysURL     string
}

// Origins lists where the platform lives: the only origins that the server
// calls for it, and the only ones that may frame its launches.
func (p Platform) Origins() []string {
	return outbound.Origins(p.Issuer, p.AuthURL, p.TokenURL, p.KeysURL)
}

// Moodle returns the endpoints of the Moodle site at an address.
func Moodle(site string) Platform {
	return Platform{
		Issuer:   site,
		AuthURL:  site + "/mod/lti/auth.php",
		TokenURL: site + "/mod/lti/token.php",
		KeysURL:  site + "/mod/lti/certs.php",
	}
}

// Tool is this server's public address, with no trailing slash.
type Tool string

// LoginURL is where a platform starts a launch.
func (t Tool) LoginURL() string { return string(t) + "/lti/login" }

// LaunchURL is both the redirect address and the target of every link.
func (t Tool) LaunchURL() string { return string(t) + "/lti/launch" }

// KeysURL is where the tool's public keys are.
func (t Tool) KeysURL() string { return string(t) + "/lti/jwks" }

func (t Tool) owns(address string) bool {
	origin, err := url.Parse(string(t))
	target, targetErr := url.Parse(address)
	return err == nil && targetErr == nil && origin.Scheme == target.Scheme && origin.Host == target.Host
}

// Login is a platform's request to begin a launch.
type Login struct {
	Issuer      string
	ClientID    string // optional
	Hint        string
	MessageHint string // optional
	Target      string
}

// ReadLogin reads the query or form of a login request.
func ReadLogin(form url.Values, tool Tool) (Login, error) {
	login := Login{
		Issuer:      form.Get("iss"),
		ClientID:    form.Get("client_id"),
		Hint:        form.Get("login_hint"),
		MessageHint: form.Get("lti_message_hint"),
		Target:      form.Get("target_link_uri"),
	}
	if login.Issuer == "" || login.Hint == "" || login.Target == "" {
		return Login{}, refuse(Malformed, "iss, login_hint and target_link_uri are required")
	}
	if !tool.owns(login.Target) {
		return Login{}, refuse(WrongAddress, "target_link_uri is not on %s", tool)
	}
	return login, nil
}

// Redirect returns the platform's address that answers the login with a launch.
func (l Login) Redirect(p Platform, tool Tool, state, nonce string) (string, error) {
	address, err := url.Parse(p.AuthURL)
	if err != nil {
		return "", err
	}
	query := address.Query()
	query.Set("scope", "openid")
	query.Set("response_type", "id_token")
	query.Set("response_mode", "form_post")
	query.Set("prompt", "none")
	query.Set("client_id", p.ClientID)
	query.Set("redirect_uri", tool.LaunchURL())
	query.Set("login_hint", l.Hint)
	query.Set("state", state)
	query.Set("nonce", nonce)
	if l.MessageHint != "" {
		query.Set("lti_message_hint", l.MessageHint)
	}
	address.RawQuery = query.Encode()
	return address.String(), nil
}
