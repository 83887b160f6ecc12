//! A URL that is safe to call: HTTPS, or plain HTTP that stays on this machine.

use std::net::IpAddr;

use index_core::Text;
use ureq::http::Uri;

static NO_URL: Text = Text::fixed("is not a URL", "URL ではありません");
static HAS_USER: Text = Text::fixed("has a user name in it", "ユーザー名を含んでいます");
static PLAIN_HTTP: Text = Text::fixed(
    "is plain http, which is allowed only on this machine",
    "暗号化されない `http` です。これを使えるのは、このコンピューター内の接続だけです",
);
static OTHER_SCHEME: Text =
    Text::fixed("does not start with https://", "`https://` で始まっていません");

#[derive(Clone)]
pub(super) struct Address(Uri);

impl Address {
    /// The error completes a sentence that starts with the address. It never quotes `url`, which
    /// may be signed.
    pub(super) fn parse(url: &str) -> Result<Self, &'static Text> {
        let uri = url.parse::<Uri>().ok().filter(|uri| uri.host().is_some_and(|it| !it.is_empty()));
        let address = Self(uri.ok_or(&NO_URL)?);
        match address.0.scheme_str() {
            _ if address.authority().contains('@') => Err(&HAS_USER),
            Some("https") => Ok(address),
            Some("http") if address.is_loopback() => Ok(address),
            Some("http") => Err(&PLAIN_HTTP),
            _ => Err(&OTHER_SCHEME),
        }
    }

    /// Where a redirect from here to `location` leads.
    pub(super) fn follow(&self, location: &str) -> Result<Self, &'static Text> {
        let scheme = self.0.scheme_str().unwrap_or_default();
        match location {
            _ if location.starts_with("//") => Self::parse(&format!("{scheme}:{location}")),
            _ if location.starts_with('/') => {
                Self::parse(&format!("{scheme}://{}{location}", self.authority()))
            }
            _ => Self::parse(location),
        }
    }

    pub(super) fn uri(&self) -> &Uri {
        &self.0
    }

    /// The host and port, which are all of an address that a message may show.
    pub(super) fn authority(&self) -> &str {
        self.0.authority().map_or("", |authority| authority.as_str())
    }

    pub(super) fn has_origin_of(&self, other: &Self) -> bool {
        (self.0.scheme(), self.0.authority()) == (other.0.scheme(), other.0.authority())
    }

    pub(super) fn is_loopback(&self) -> bool {
        let host = self.0.host().unwrap_or_default().trim_matches(['[', ']']);
        host.eq_ignore_ascii_case("localhost")
            || host.parse().is_ok_and(|ip: IpAddr| ip.is_loopback())
    }
}

/// These only parse text. Nothing is called.
#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn plain_http_is_for_loopback_alone() {
        for url in
            ["https://a.invalid/v2", "http://127.0.0.1:1", "http://[::1]", "http://localhost"]
        {
            assert!(Address::parse(url).is_ok(), "{url}");
        }
        for url in [
            "http://a.invalid/v2",
            "http://192.0.2.1",
            "http://127.0.0.1.a.invalid",
            "http://localhost@a.invalid",
            "ftp://localhost",
            "a.invalid",
            "",
        ] {
            assert!(Address::parse(url).is_err(), "{url}");
        }
    }

    #[test]
    fn a_redirect_keeps_its_origin_only_with_the_same_scheme_host_and_port() {
        let start = Address::parse("https://localhost/v2").unwrap();
        let stays = |location| start.follow(location).map(|next| next.has_origin_of(&start));
        assert_eq!(stays("/v3?a=1"), Ok(true));
        assert_eq!(stays("https://LOCALHOST/v3"), Ok(true));
        assert_eq!(stays("//a.invalid/v2"), Ok(false));
        assert_eq!(stays("https://localhost:8443/v2"), Ok(false));
        assert_eq!(stays("http://localhost/v2"), Ok(false));
        assert!(stays("http://a.invalid/v2").is_err());
    }
}
