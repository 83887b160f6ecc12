//! The proxy that the environment asks for. One that cannot be used is never silently bypassed.

use ureq::{Proxy, ProxyProtocol};

use super::address::Address;

/// The first of these that is set names the proxy.
const VARIABLES: [&str; 6] =
    ["HTTPS_PROXY", "https_proxy", "ALL_PROXY", "all_proxy", "HTTP_PROXY", "http_proxy"];

pub(super) struct Proxies {
    /// The error is the variable that names an unusable proxy. Its value may hold a password.
    chosen: Result<Option<Proxy>, &'static str>,
    /// Only for its matching of `NO_PROXY`.
    exemptions: Option<Proxy>,
}

impl Proxies {
    pub(super) fn from_environment() -> Self {
        Self::new(|name| Some(std::env::var_os(name)?.to_string_lossy().into_owned()))
    }

    fn new(variable: impl Fn(&str) -> Option<String>) -> Self {
        let value = |name: &str| variable(name).filter(|value| !value.trim().is_empty());
        let chosen = match VARIABLES.into_iter().find_map(|name| Some((name, value(name)?))) {
            Some((name, url)) => usable(&url).map(Some).ok_or(name),
            None => Ok(None),
        };
        let mut exemptions = Proxy::builder(ProxyProtocol::Http);
        for host in value("NO_PROXY").or(value("no_proxy")).unwrap_or_default().split(',') {
            exemptions = exemptions.no_proxy(host.trim());
        }
        Self { chosen, exemptions: exemptions.build().ok() }
    }

    /// The proxy on the way to `address`, or the variable that names an unusable one.
    pub(super) fn to(&self, address: &Address) -> Result<Option<Proxy>, &'static str> {
        let is_exempt = self.exemptions.as_ref().is_some_and(|it| it.is_no_proxy(address.uri()));
        // On the way to loopback, a proxy would see plain HTTP, key and all.
        if is_exempt || address.is_loopback() { Ok(None) } else { self.chosen.clone() }
    }
}

fn usable(url: &str) -> Option<Proxy> {
    let proxy = Proxy::new(url.trim()).ok()?;
    matches!(proxy.protocol(), ProxyProtocol::Http | ProxyProtocol::Https).then_some(proxy)
}

/// These only parse text. Nothing is called.
#[cfg(test)]
mod tests {
    use super::*;

    /// The port of the proxy on the way to `url`.
    fn port(url: &str, variables: &[(&str, &str)]) -> Result<Option<u16>, &'static str> {
        let value = |name: &str| Some(variables.iter().find(|it| it.0 == name)?.1.to_owned());
        let proxy = Proxies::new(value).to(&Address::parse(url).unwrap())?;
        Ok(proxy.map(|proxy| proxy.port()))
    }

    #[test]
    fn a_proxy_that_cannot_be_used_is_refused_where_it_would_apply() {
        let service = "https://api.a.invalid/v2";
        let socks = ("ALL_PROXY", "socks5://b.invalid:1080");
        assert_eq!(port(service, &[]), Ok(None));
        assert_eq!(port(service, &[socks]), Err("ALL_PROXY"));
        assert_eq!(port(service, &[("https_proxy", "http://no such")]), Err("https_proxy"));
        assert_eq!(port(service, &[socks, ("HTTPS_PROXY", "b.invalid:3128")]), Ok(Some(3128)));
        assert_eq!(port(service, &[socks, ("NO_PROXY", "c.invalid, .a.invalid")]), Ok(None));
        assert_eq!(port("http://127.0.0.1:1/v2", &[socks]), Ok(None));
    }
}
