//! The API key, which only [`Key::header`] gives out.

use std::fmt;

use percent_encoding::percent_decode_str;
use ureq::http::HeaderValue;

use super::Error;

const MASK: &str = "[API key]";
/// A shorter text turns up in figures and names by chance.
const TELLING_LENGTH: usize = 8;

pub(super) struct Key {
    text: String,
    header: HeaderValue,
}

impl Key {
    pub(super) fn new(text: &str) -> Result<Self, Error> {
        let text = text.trim();
        let is_plain = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_graphic());
        let mut header = HeaderValue::from_str(text).ok().filter(|_| is_plain).ok_or(Error::Key)?;
        header.set_sensitive(true);
        Ok(Self { text: text.to_owned(), header })
    }

    pub(super) fn header(&self) -> &HeaderValue {
        &self.header
    }

    pub(super) fn is_in(&self, bytes: &[u8]) -> bool {
        self.text.len() >= TELLING_LENGTH
            && memchr::memmem::find(bytes, self.text.as_bytes()).is_some()
    }

    pub(super) fn is_in_url(&self, url: &str) -> bool {
        self.is_in(url.as_bytes()) || self.is_in(&percent_decode_str(url).collect::<Vec<_>>())
    }

    /// Someone else's words without the key, be it plain or escaped as in a URL.
    pub(super) fn hide_in(&self, text: &str) -> String {
        let text = text.replace(&self.text, MASK);
        let decoded = percent_decode_str(&text).decode_utf8_lossy();
        if decoded.contains(&self.text) { decoded.replace(&self.text, MASK) } else { text }
    }
}

impl fmt::Debug for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(MASK)
    }
}
