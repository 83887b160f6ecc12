use std::fmt;

use crate::Code;

/// A stock of one [`Market`](crate::Market). Stocks sort by code.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Stock {
    pub(super) code: Code,
    /// Its price column. It depends on the order of the input, so no result may depend on it.
    pub(crate) number: u32,
}

impl Stock {
    /// Its securities code.
    pub fn code(self) -> Code {
        self.code
    }
}

impl fmt::Display for Stock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.code.fmt(f)
    }
}

impl fmt::Debug for Stock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.code.fmt(f)
    }
}
