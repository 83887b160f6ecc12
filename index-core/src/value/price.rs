//! The two figures of a day's trading, as the scaled integers that the price columns hold.

use std::num::NonZeroU64;

use rust_decimal::{Decimal, dec};

use super::round;

const POWERS_OF_TEN: [u64; 10] =
    [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000, 1_000_000_000];

/// `digits` × 10^-`scale` in units of 10^-`places`, if that is exact and fits.
#[inline]
fn units(digits: u64, scale: u32, places: u32) -> Option<u64> {
    digits.checked_mul(POWERS_OF_TEN[places.checked_sub(scale)? as usize])
}

fn rounded_units(yen: Decimal, places: u32) -> Option<u64> {
    let yen = round(yen, places);
    units(yen.mantissa().try_into().ok()?, yen.scale(), places)
}

/// With no trailing zeros, which `Decimal::normalize` is slow to shed.
#[inline]
fn to_yen(units: u64, places: u32) -> Decimal {
    // Most figures are whole yen or nearly.
    let tenth = POWERS_OF_TEN[places as usize - 1];
    let (mut digits, mut scale) =
        if units.is_multiple_of(tenth) { (units / tenth, 1) } else { (units, places) };
    while scale > 0 && digits.is_multiple_of(10) {
        digits /= 10;
        scale -= 1;
    }
    Decimal::from_parts(digits as u32, (digits >> 32) as u32, 0, false, scale)
}

/// A traded or quoted share price: from ¥0.0001 to ¥1 billion, with up to nine decimals.
///
/// ```
/// use index_core::Price;
/// use rust_decimal::dec;
///
/// assert_eq!(Price::new(dec!(2423.5)), Price::from_digits(24235, 1));
/// assert_eq!(Price::new(dec!(0)), None);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Price(NonZeroU64);

impl Price {
    pub(crate) const PLACES: u32 = 9;
    pub(crate) const RANGE: std::ops::RangeInclusive<Decimal> = dec!(0.0001)..=dec!(1_000_000_000);

    /// The price of `yen`, rounded to nine decimals, or `None` if it is out of range.
    pub fn new(yen: Decimal) -> Option<Self> {
        Self::from_units(rounded_units(yen, Self::PLACES)?)
    }

    /// The price of `digits` × 10^-`scale` yen, or `None` if it is out of range or would need
    /// rounding. This is the quick way in for a reader.
    #[inline]
    pub fn from_digits(digits: u64, scale: u32) -> Option<Self> {
        Self::from_units(units(digits, scale, Self::PLACES)?)
    }

    /// The price in yen.
    pub fn yen(self) -> Decimal {
        to_yen(self.units(), Self::PLACES)
    }

    #[inline]
    pub(crate) fn from_units(units: u64) -> Option<Self> {
        NonZeroU64::new(units).filter(|_| (100_000..=10u64.pow(18)).contains(&units)).map(Self)
    }

    #[inline]
    pub(crate) fn units(self) -> u64 {
        self.0.get()
    }
}

/// The value of a stock's trades on one day: up to ¥1,000 trillion, with up to four decimals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TradedValue(u64);

impl TradedValue {
    pub(crate) const PLACES: u32 = 4;

    /// The value of `yen`, rounded to four decimals, or `None` if it is out of range.
    pub fn new(yen: Decimal) -> Option<Self> {
        Self::from_units(rounded_units(yen, Self::PLACES)?)
    }

    /// The value of `digits` × 10^-`scale` yen, or `None` if it is out of range or would need
    /// rounding.
    #[inline]
    pub fn from_digits(digits: u64, scale: u32) -> Option<Self> {
        Self::from_units(units(digits, scale, Self::PLACES)?)
    }

    /// The value in yen.
    pub fn yen(self) -> Decimal {
        to_yen(self.0, Self::PLACES)
    }

    #[inline]
    pub(crate) fn from_units(units: u64) -> Option<Self> {
        (units <= 10u64.pow(19)).then_some(Self(units))
    }

    #[inline]
    pub(crate) fn units(self) -> u64 {
        self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_price_keeps_nine_decimals() {
        assert_eq!(Price::new(dec!(1542.1932373046875)).unwrap().yen(), dec!(1542.193237305));
        assert_eq!(Price::from_digits(15421932373046875, 13), None);
    }

    #[test]
    fn the_ends_of_the_range_are_in_it() {
        for yen in [*Price::RANGE.start(), *Price::RANGE.end()] {
            assert_eq!(Price::new(yen).unwrap().yen(), yen);
        }
        for yen in [dec!(-1), dec!(0.00009), dec!(1_000_000_000.1), Decimal::MAX] {
            assert_eq!(Price::new(yen), None);
        }
    }

    #[test]
    fn a_traded_value_may_be_zero_but_not_negative() {
        assert_eq!(TradedValue::new(dec!(0)).unwrap().yen(), dec!(0));
        assert_eq!(TradedValue::new(dec!(-1)), None);
    }
}
