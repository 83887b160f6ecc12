//! One GET, with its redirects. This is the only place where the key is sent.

use std::io::{self, Read};
use std::sync::Arc;
use std::time::Duration;

use flate2::read::MultiGzDecoder;
use index_core::{Text, text};
use ureq::http::header::{ACCEPT_ENCODING, LOCATION};
use ureq::tls::TlsConfig;
use ureq::{Agent, Proxy};

use super::address::Address;
use super::error::Failure;
use super::key::Key;
use super::proxy::Proxies;
use super::{Error, roots};
use crate::error::quoted;

const MAX_REDIRECTS: usize = 5;
/// Far more than a month of any endpoint, packed or not.
const MAX_BYTES: u64 = 512 << 20;
/// How many time-outs a whole reply may take, so that a trickle ends too.
const WHOLE_REPLY: u32 = 30;
const GZIP_MARK: [u8; 2] = [0x1f, 0x8b];
/// The characters of an error's body that are shown.
const MESSAGE_WIDTH: usize = 300;
static HOLDS_KEY: Text = Text::fixed("holds the API key", "API キーを含んでいます");

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Target {
    /// Gets the key, and may not redirect to another origin.
    Api,
    /// Never gets the key.
    SignedFile,
}

pub(super) struct Reply {
    pub(super) status: u16,
    pub(super) body: Vec<u8>,
}

pub(super) struct Transport {
    agent: Agent,
    proxies: Proxies,
    pub(super) key: Key,
    pub(super) timeout: Duration,
}

impl Transport {
    pub(super) fn new(key: Key, service: &Address) -> Result<Self, Error> {
        let proxies = Proxies::from_environment();
        proxies.to(service).map_err(Error::Proxy)?;
        #[allow(deprecated, reason = "the other provider takes minutes to build")]
        let crypto = Arc::new(rustls::crypto::ring::default_provider());
        let tls = TlsConfig::builder()
            .unversioned_rustls_crypto_provider(crypto)
            .root_certs(roots::trusted()?);
        let config = Agent::config_builder()
            .tls_config(tls.build())
            .user_agent(concat!("jpindex/", env!("CARGO_PKG_VERSION")))
            .http_status_as_error(false)
            .max_redirects(0);
        Ok(Self {
            agent: config.build().new_agent(),
            proxies,
            key,
            timeout: Duration::from_secs(60),
        })
    }

    pub(super) fn get(&self, url: &str, target: Target) -> Result<Reply, Failure> {
        let unfit = |problem| {
            Failure::Lasting(text!(
                "the address that it leads to {problem}.",
                "接続先のアドレスは{problem}。"
            ))
        };
        let keyless = |url: &str| (!self.key.is_in_url(url)).then_some(()).ok_or(&HOLDS_KEY);
        let start = keyless(url).and_then(|()| Address::parse(url)).map_err(unfit)?;
        let mut address = start.clone();
        for _ in 0..=MAX_REDIRECTS {
            let proxy = self.proxies.to(&address).map_err(|variable| {
                Failure::Lasting(text!(
                    "{variable} names a proxy that jpindex cannot use.",
                    "`{variable}` のプロキシは、jpindex では使えません。"
                ))
            })?;
            let (reply, location) =
                self.call(&address, proxy, target).map_err(|it| self.failure(&it))?;
            let Some(location) = location else { return Ok(reply) };
            address = keyless(&location).and_then(|()| address.follow(&location)).map_err(unfit)?;
            if target == Target::Api && !address.has_origin_of(&start) {
                let host = address.authority();
                return Err(Failure::Lasting(text!(
                    "it leads to {host}, which is not given the key.",
                    "{host} に転送されますが、そこには API キーを渡しません。"
                )));
            }
        }
        Err(Failure::Lasting(Text::fixed(
            "it is redirected again and again.",
            "転送が何度も繰り返されます。",
        )))
    }

    /// The reply, and where it redirects to.
    fn call(
        &self,
        to: &Address,
        proxy: Option<Proxy>,
        target: Target,
    ) -> Result<(Reply, Option<String>), ureq::Error> {
        let mut request = self.agent.get(to.uri());
        if target == Target::Api {
            request =
                request.header("x-api-key", self.key.header()).header(ACCEPT_ENCODING, "gzip");
        }
        let config = request
            .config()
            .proxy(proxy)
            .timeout_resolve(Some(self.timeout))
            .timeout_connect(Some(self.timeout))
            .timeout_per_read(Some(self.timeout))
            .timeout_global(Some(self.timeout * WHOLE_REPLY));
        let mut response = config.build().call()?;
        let status = response.status();
        let location = response.headers().get(LOCATION).filter(|_| status.is_redirection());
        let location = location.map(|it| String::from_utf8_lossy(it.as_bytes()).into_owned());
        let body = response.body_mut().with_config().limit(MAX_BYTES).read_to_vec();
        // Any other status speaks for itself, even if its body is broken.
        let body = if status == 200 { body? } else { body.unwrap_or_default() };
        Ok((Reply { status: status.as_u16(), body }, location))
    }

    fn failure(&self, error: &ureq::Error) -> Failure {
        let words = quoted(self.key.hide_in(&error.to_string()));
        let cause = text!("{words}.", "通信できませんでした（{words}）。");
        match error {
            ureq::Error::Timeout(_) => {
                Failure::Passing(Text::fixed("it timed out.", "時間内に応答がありませんでした。"))
            }
            ureq::Error::Io(io) if io.kind() == io::ErrorKind::UnexpectedEof => cut_off(),
            // This is how rustls reports a bad certificate.
            ureq::Error::Io(io) if io.kind() == io::ErrorKind::InvalidData => {
                Failure::Lasting(text!(
                    "{cause} If your network has its own root certificate, name it in \
                     SSL_CERT_FILE.",
                    "{cause}ネットワーク独自のルート証明書がある場合は、\
                     `SSL_CERT_FILE` に指定してください。"
                ))
            }
            ureq::Error::Rustls(_) | ureq::Error::BodyExceedsLimit(_) => Failure::Lasting(cause),
            _ => Failure::Passing(cause),
        }
    }

    /// A reply's body, unpacked and fit to be saved.
    pub(super) fn content(&self, reply: &Reply) -> Result<Vec<u8>, Failure> {
        let content = reply.unpacked().ok_or_else(cut_off)?;
        if self.key.is_in(&content) {
            return Err(Failure::Lasting(Text::fixed(
                "the reply holds the API key, so it is not kept.",
                "応答に API キーが含まれているため、保存しません。",
            )));
        }
        Ok(content)
    }

    /// What an error's body says, on one line.
    pub(super) fn message(&self, reply: &Reply) -> String {
        let body = reply.unpacked().unwrap_or_default();
        let text = match serde_json::from_slice::<serde_json::Value>(&body) {
            Ok(json) => json["message"].as_str().map_or_else(|| json.to_string(), str::to_owned),
            Err(_) => String::from_utf8_lossy(&body).into_owned(),
        };
        self.key.hide_in(&text).split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// The status and the start of the message.
    pub(super) fn answer(&self, reply: &Reply) -> Text {
        match self.message(reply).chars().take(MESSAGE_WIDTH).collect::<String>().as_str() {
            "" => text!(
                "status {status}.",
                "ステータス{status}が返されました。",
                status = reply.status
            ),
            message => text!(
                "status {status}: {message}",
                "ステータス{status}が返されました（{message}）。",
                status = reply.status,
                message = quoted(message)
            ),
        }
    }
}

impl Reply {
    pub(super) fn is_gzip(&self) -> bool {
        self.body.starts_with(&GZIP_MARK)
    }

    fn unpacked(&self) -> Option<Vec<u8>> {
        if !self.is_gzip() {
            return Some(self.body.clone());
        }
        let mut content = Vec::new();
        let mut decoder = MultiGzDecoder::new(&self.body[..]).take(MAX_BYTES);
        (decoder.read_to_end(&mut content).is_ok() && decoder.limit() > 0).then_some(content)
    }
}

pub(super) fn cut_off() -> Failure {
    Failure::Passing(Text::fixed(
        "the reply was cut off or garbled.",
        "応答が途中で切れているか、壊れています。",
    ))
}
