use std::fmt;

/// A securities code, such as `7203` or `285A`. Codes sort as text.
///
/// ```
/// use index_core::Code;
///
/// assert_eq!(Code::new("285a").unwrap().to_string(), "285A");
/// assert_eq!(Code::new("72 03"), None);
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Code(u64);

impl Code {
    /// The code that `text` spells, or `None` unless it is one to eight ASCII letters and digits.
    #[inline]
    pub fn new(text: impl AsRef<[u8]>) -> Option<Self> {
        let text = text.as_ref();
        if text.is_empty() || text.len() > 8 {
            return None;
        }
        let mut packed = 0;
        for byte in text {
            if !byte.is_ascii_alphanumeric() {
                return None;
            }
            packed = packed << 8 | u64::from(byte.to_ascii_uppercase());
        }
        Some(Self(packed << (8 * (8 - text.len()))))
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bytes = self.0.to_be_bytes();
        let length = 8 - self.0.trailing_zeros() as usize / 8;
        f.pad(std::str::from_utf8(&bytes[..length]).map_err(|_| fmt::Error)?)
    }
}

impl fmt::Debug for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_sort_as_text() {
        let mut codes = ["130A", "1301", "13015", "999", "1300"].map(|c| Code::new(c).unwrap());
        codes.sort();
        assert_eq!(codes.map(|c| c.to_string()), ["1300", "1301", "13015", "130A", "999"]);
    }

    #[test]
    fn other_text_is_no_code() {
        for text in ["", "123456789", "7203.T", "トヨタ", "=1+1"] {
            assert_eq!(Code::new(text), None, "{text}");
        }
    }
}
