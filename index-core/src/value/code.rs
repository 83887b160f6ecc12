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

/// Each letter in upper case and each digit; 0 for any other byte. A price row is too quick to
/// read for a branch on each.
const SYMBOLS: [u8; 256] = {
    let mut symbols = [0; 256];
    let mut byte = 0u8;
    while byte.is_ascii() {
        if byte.is_ascii_alphanumeric() {
            symbols[byte as usize] = byte.to_ascii_uppercase();
        }
        byte += 1;
    }
    symbols
};

impl Code {
    /// The code that `text` spells, or `None` unless it is one to eight ASCII letters and digits.
    #[inline(always)]
    pub fn new(text: impl AsRef<[u8]>) -> Option<Self> {
        let text = text.as_ref();
        if text.is_empty() || text.len() > 8 {
            return None;
        }
        // Nearly every code is four digits, each of which is 0x30 to 0x39.
        if let Ok(word) = text.try_into().map(u32::from_be_bytes)
            && word & 0xf0f0_f0f0 == 0x3030_3030
            && (word + 0x0606_0606) & 0xf0f0_f0f0 == 0x3030_3030
        {
            return Some(Self(u64::from(word) << 32));
        }
        let mut packed = 0;
        let mut valid = true;
        for &byte in text {
            let symbol = SYMBOLS[usize::from(byte)];
            packed = packed << 8 | u64::from(symbol);
            valid &= symbol != 0;
        }
        valid.then_some(Self(packed << (8 * (8 - text.len()))))
    }

    /// Its characters, in ASCII.
    pub fn bytes(self) -> impl Iterator<Item = u8> {
        self.0.to_be_bytes().into_iter().take_while(|&byte| byte != 0)
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.bytes().map(char::from).collect::<String>())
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
        for text in ["", "123456789", "7203.T", "トヨタ", "=1+1", "72:3"] {
            assert_eq!(Code::new(text), None, "{text}");
        }
    }
}
