//! Requests to the API: their pace, their statuses, their retries and their pages.

use std::collections::HashSet;
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use chrono::NaiveDate;
use index_core::{Text, text};
use itertools::Itertools;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::value::RawValue;

use super::address::Address;
use super::dataset::SUMMARY;
use super::error::{Failure, field};
use super::key::Key;
use super::limiter::Limiter;
use super::transport::{Target, Transport, cut_off};
use super::{Clock, Error, Plan, Progress, Span};
use crate::error::quoted;

/// The seconds before each new try after a fault.
const FAULT_WAITS: [u64; 5] = [1, 4, 15, 60, 120];
/// The same after a 429. The later ones outlast a block of the key.
const TOO_FAST_WAITS: [u64; 3] = [120, 330, 330];
const SUMMARIES_PER_MINUTE: u32 = 60;
/// An end to a service that makes up new page keys for ever.
const MAX_PAGES: usize = 1000;
static NOT_A_BASE: Text =
    Text::fixed("has more than a host and a path", "ホストとパス以外のものを含んでいます");
static PAUSING: Text = Text::fixed("J-Quants asks for a pause", "J-Quants の制限により待機中");
static WAITING: Text = Text::fixed("Waiting to try again", "再試行を待機中");
const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');

/// A path, and its query.
#[derive(Clone)]
pub(super) struct Request {
    path: &'static str,
    query: Vec<(&'static str, String)>,
}

impl Request {
    pub(super) fn new(path: &'static str) -> Self {
        Self { path, query: Vec::new() }
    }

    pub(super) fn with(mut self, name: &'static str, value: impl fmt::Display) -> Self {
        self.query.push((name, value.to_string()));
        self
    }
}

impl fmt::Display for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pairs = self.query.iter().map(|(name, value)| format!("{name}={value}"));
        write!(f, "{}?{}", self.path, pairs.format("&"))
    }
}

#[derive(Deserialize)]
struct Page<T> {
    data: Vec<T>,
    pagination_key: Option<String>,
}

/// A row exactly as the service wrote it.
pub(super) type RawRow = Box<RawValue>;

/// A connection to J-Quants. It keeps to the Free plan's rate until it knows better.
pub struct Client<'a> {
    base: String,
    pub(super) transport: Transport,
    pub(super) clock: &'a dyn Clock,
    pub(super) plan: Plan,
    pub(super) progress: Arc<Progress>,
    all: Limiter,
    summaries: Limiter,
}

impl<'a> Client<'a> {
    /// A client of the service at `base`, which ends in `/v2`. It sends nothing yet.
    ///
    /// # Errors
    ///
    /// If the key is malformed, or the address is neither HTTPS nor on this machine. Also if
    /// the environment names a proxy or an `SSL_CERT_FILE` that cannot be used.
    pub fn new(base: &str, key: &str, clock: &'a dyn Clock) -> Result<Self, Error> {
        let base = base.trim().trim_end_matches('/');
        let key = Key::new(key)?;
        let address = Address::parse(base).map_err(Error::address)?;
        if base.contains(['?', '#']) || key.is_in_url(base) {
            return Err(Error::address(&NOT_A_BASE));
        }
        Ok(Self {
            base: base.to_owned(),
            transport: Transport::new(key, &address)?,
            clock,
            plan: Plan::Free,
            progress: Arc::default(),
            all: Limiter::default(),
            summaries: Limiter::default(),
        })
    }

    /// How long the service may stay silent. A minute by default.
    #[must_use]
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.transport.timeout = timeout;
        self
    }

    /// How far this client's work has come, for another thread to watch.
    pub fn progress(&self) -> Arc<Progress> {
        Arc::clone(&self.progress)
    }

    /// The rows of all of a request's pages.
    pub(super) fn rows<T: DeserializeOwned>(&mut self, request: &Request) -> Result<Vec<T>, Error> {
        let mut rows = Vec::new();
        let mut seen = HashSet::new();
        let mut next = request.clone();
        loop {
            let page = self.persist(request, |client| client.ask::<Page<T>>(&next))?;
            let Some(page) = page else { return Ok(rows) };
            rows.extend(page.data);
            let Some(key) = page.pagination_key.filter(|key| !key.is_empty()) else {
                return Ok(rows);
            };
            if !seen.insert(key.clone()) || seen.len() >= MAX_PAGES {
                let cause = field(Text::fixed(
                    "its page keys repeat or never end.",
                    "ページのキーが繰り返されるか、いつまでも終わりません。",
                ));
                return Err(Error::Unexpected { request: request.to_string(), cause });
            }
            next = request.clone().with("pagination_key", key);
        }
    }

    /// Tries until it works, cannot work, or has used up its waits.
    pub(super) fn persist<T>(
        &mut self,
        request: &Request,
        mut attempt: impl FnMut(&mut Self) -> Result<T, Failure>,
    ) -> Result<T, Error> {
        let mut fault_waits = FAULT_WAITS.iter();
        let mut too_fast_waits = TOO_FAST_WAITS.iter();
        let mut tries = 0;
        loop {
            if self.progress.is_stopped() {
                return Err(Error::Stopped);
            }
            tries += 1;
            let failure = match attempt(self) {
                Ok(value) => return Ok(value),
                Err(failure) => failure,
            };
            let request = self.transport.key.hide_in(&request.to_string());
            let (seconds, reason) = match failure {
                Failure::Refused(answer) => {
                    return Err(Error::Refused { request, answer: field(answer) });
                }
                Failure::OutsidePlan(window) => return Err(Error::OutsidePlan { request, window }),
                Failure::Lasting(cause) => {
                    return Err(Error::Unexpected { request, cause: field(cause) });
                }
                Failure::TooFast => {
                    (too_fast_waits.next().ok_or(Error::TooFast { request, tries })?, &PAUSING)
                }
                Failure::Passing(cause) => (
                    fault_waits.next().ok_or_else(|| Error::Unavailable {
                        request,
                        tries,
                        cause: field(cause),
                    })?,
                    &WAITING,
                ),
            };
            self.progress.delayed(reason, || self.clock.sleep(Duration::from_secs(*seconds)));
        }
    }

    /// One try of one page. `None` is the service's "no data".
    pub(super) fn ask<T: DeserializeOwned>(
        &mut self,
        request: &Request,
    ) -> Result<Option<T>, Failure> {
        let is_summary = request.path == SUMMARY.path;
        if is_summary {
            self.summaries.wait(SUMMARIES_PER_MINUTE, self.clock);
        }
        self.all.wait(self.plan.requests_per_minute(), self.clock);
        let reply = self.transport.get(&self.url(request), Target::Api);
        self.all.count(self.clock.now());
        if is_summary {
            self.summaries.count(self.clock.now());
        }

        let reply = reply?;
        let answer = || self.transport.answer(&reply);
        match reply.status {
            200 => self.parse(&self.transport.content(&reply)?).map(Some),
            210 => Ok(None),
            400 => Err(window_in(&self.transport.message(&reply), self.clock.today())
                .map_or_else(|| Failure::Lasting(answer()), Failure::OutsidePlan)),
            401 | 403 => Err(Failure::Refused(answer())),
            429 => Err(Failure::TooFast),
            408 | 500.. => Err(Failure::Passing(answer())),
            _ => Err(Failure::Lasting(answer())),
        }
    }

    /// How many requests to `path` a minute allows.
    pub(super) fn rate(&self, path: &str) -> u32 {
        let own = if path == SUMMARY.path { SUMMARIES_PER_MINUTE } else { u32::MAX };
        own.min(self.plan.requests_per_minute())
    }

    fn url(&self, request: &Request) -> String {
        let pair = |(name, value): &(_, String)| {
            format!("{name}={}", utf8_percent_encode(value, RESERVED))
        };
        format!("{}{}?{}", self.base, request.path, request.query.iter().map(pair).format("&"))
    }

    fn parse<T: DeserializeOwned>(&self, json: &[u8]) -> Result<T, Failure> {
        serde_json::from_slice(json).map_err(|error| {
            let cause = self.transport.key.hide_in(&error.to_string());
            let strange = Failure::Lasting(text!(
                "the reply is not of API v2: {cause}.",
                "API v2 の応答ではありません（{cause}）。",
                cause = quoted(cause)
            ));
            if error.is_data() { strange } else { cut_off() }
        })
    }
}

impl fmt::Debug for Client<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let base = &self.base;
        let plan = &self.plan;
        f.debug_struct("Client").field("base", base).field("plan", plan).finish_non_exhaustive()
    }
}

/// The `FIRST ~ LAST` in a message about the subscription. A blank end is today.
fn window_in(message: &str, today: NaiveDate) -> Option<Span> {
    const LENGTH: usize = "YYYY-MM-DD".len();
    let (before, after) = message.split_once('~')?;
    let before = before.trim_end();
    let after = after.trim_start();
    let first = before.get(before.len().checked_sub(LENGTH)?..)?.parse().ok()?;
    let last = after.get(..LENGTH).and_then(|text| text.parse().ok()).unwrap_or(today);
    Span::new(first, today.min(last)).filter(|_| message.to_lowercase().contains("subscription"))
}

#[cfg(test)]
mod tests {
    use index_core::date;

    use super::*;

    #[test]
    fn a_message_about_the_subscription_gives_its_window() {
        let window = |message| window_in(message, date(2025, 6, 30)).map(|it| it.to_string());
        let closed = window("Your subscription: 2023-01-10 ~ 2025-01-10. Upgrade.");
        assert_eq!(closed.unwrap(), "2023-01-10 to 2025-01-10");
        let open = window("Subscription:2020-06-30 ~ . 詳しくはこちら");
        assert_eq!(open.unwrap(), "2020-06-30 to 2025-06-30");
        assert_eq!(window("Give dates as 2023-01-10 ~ 2025-01-10."), None);
        assert_eq!(window("subscription 契約の期間 ~"), None);
    }
}
