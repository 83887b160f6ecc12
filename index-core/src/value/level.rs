use std::fmt;

use rust_decimal::Decimal;

use super::round;

/// An index level as published: two decimals, rounded half up (reading 5).
///
/// ```
/// use index_core::Level;
/// use rust_decimal::dec;
///
/// assert_eq!(Level::new(dec!(1999.995)).to_string(), "2000.00");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Level(Decimal);

impl Level {
    pub(crate) const DECIMALS: u32 = 2;

    /// The level that is published for an unrounded figure.
    pub fn new(unrounded: Decimal) -> Self {
        let mut points = round(unrounded, Self::DECIMALS);
        points.rescale(Self::DECIMALS);
        Self(points)
    }

    /// The level in index points.
    pub fn points(self) -> Decimal {
        self.0
    }
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
