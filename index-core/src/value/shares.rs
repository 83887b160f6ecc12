//! Index shares, and the integer arithmetic of the daily sum.

use rust_decimal::{Decimal, dec};

use super::Price;

const FRACTION_PLACES: u32 = 18;
const FRACTION: u128 = 10u128.pow(FRACTION_PLACES);

/// The number of a stock's shares that an index counts, from 0 to 100 trillion. It need not be
/// whole.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Shares(Decimal);

impl Shares {
    pub(crate) const MAX: Decimal = dec!(100_000_000_000_000);

    /// `count` shares, or `None` if that is out of range.
    pub fn new(count: Decimal) -> Option<Self> {
        (Decimal::ZERO..=Self::MAX).contains(&count).then_some(Self(count))
    }

    /// The number of shares.
    pub fn count(self) -> Decimal {
        self.0
    }

    pub(crate) fn fixed(self) -> FixedShares {
        let digits = self.0.mantissa().unsigned_abs();
        let scale = self.0.scale();
        let unit = 10u128.pow(scale);
        let whole = digits / unit;
        let rest = digits % unit;
        let fraction = match scale.checked_sub(FRACTION_PLACES) {
            Some(excess) => rest / 10u128.pow(excess),
            None => rest * 10u128.pow(FRACTION_PLACES - scale),
        };
        FixedShares { whole: whole as u64, fraction: fraction as u64 }
    }
}

/// [`Shares`] as two integers, each of which can be multiplied by a price in one instruction.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct FixedShares {
    whole: u64,
    /// In units of 10^-18 shares.
    fraction: u64,
}

/// An exact running Σ shares × price.
#[derive(Clone, Copy, Default)]
pub(crate) struct ValueSum {
    whole: u128,
    fraction: u128,
}

impl ValueSum {
    #[inline]
    pub(crate) fn add(&mut self, shares: FixedShares, price_units: u64) {
        // A whole product is under 10^32, so no number of stocks that we take can overflow it.
        self.whole += u128::from(shares.whole) * u128::from(price_units);
        let fraction = u128::from(shares.fraction) * u128::from(price_units);
        // A product is under 10^36, so while the top bit is clear there is room for one more.
        self.fraction += fraction;
        if self.fraction >> 127 != 0 {
            std::hint::cold_path();
            *self = self.carried();
        }
    }

    /// Takes out a term that was added before.
    #[inline]
    pub(crate) fn subtract(&mut self, shares: FixedShares, price_units: u64) {
        let fraction = u128::from(shares.fraction) * u128::from(price_units);
        if self.fraction < fraction {
            let borrowed = (fraction - self.fraction).div_ceil(FRACTION);
            self.whole -= borrowed;
            self.fraction += borrowed * FRACTION;
        }
        self.fraction -= fraction;
        self.whole -= u128::from(shares.whole) * u128::from(price_units);
    }

    #[inline(always)]
    fn carried(self) -> Self {
        Self { whole: self.whole + self.fraction / FRACTION, fraction: self.fraction % FRACTION }
    }

    /// The sum in yen, to the 28 digits of a `Decimal`.
    pub(crate) fn yen(&self) -> Option<Decimal> {
        let units = self.whole + self.fraction / FRACTION;
        let per_yen = 10u128.pow(Price::PLACES);
        let rest = (units % per_yen) * FRACTION + self.fraction % FRACTION;
        let yen = Decimal::try_from_i128_with_scale((units / per_yen) as i128, 0).ok()?;
        yen.checked_add(Decimal::from_i128_with_scale(
            rest as i128,
            Price::PLACES + FRACTION_PLACES,
        ))
    }
}

/// The same for prices in hundredths of a yen, which are too small for any sum to overflow.
#[derive(Clone, Copy, Default)]
pub(crate) struct HundredthsSum(ValueSum);

impl HundredthsSum {
    #[inline]
    pub(crate) fn add(&mut self, shares: FixedShares, hundredths: u32) {
        self.0.whole += u128::from(shares.whole) * u128::from(hundredths);
        self.0.fraction += u128::from(shares.fraction) * u128::from(hundredths);
    }
}

impl From<HundredthsSum> for ValueSum {
    fn from(sum: HundredthsSum) -> Self {
        let units_each = 10u128.pow(Price::PLACES - 2);
        let Self { whole, fraction } = sum.0.carried();
        Self { whole: whole * units_each, fraction: fraction * units_each }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sum(terms: impl IntoIterator<Item = (Decimal, Decimal)>) -> Decimal {
        let mut sum = ValueSum::default();
        for (shares, price) in terms {
            sum.add(Shares::new(shares).unwrap().fixed(), Price::new(price).unwrap().units());
        }
        sum.yen().unwrap()
    }

    #[test]
    fn the_integer_sum_is_the_decimal_one() {
        let terms = [(dec!(1234567.35), dec!(881.6)), (dec!(0.000000123), dec!(0.123456789))];
        assert_eq!(sum(terms), terms.iter().map(|(shares, price)| shares * price).sum());
    }

    #[test]
    fn subtracting_undoes_adding_even_after_a_carry() {
        let shares = Shares::new(dec!(0.999999)).unwrap().fixed();
        let price = Price::new(dec!(1_000_000_000)).unwrap().units();
        let mut sum = ValueSum::default();
        (0..1000).for_each(|_| sum.add(shares, price));
        (0..999).for_each(|_| sum.subtract(shares, price));
        assert_eq!(sum.yen(), Some(dec!(999_999_000)));
    }

    #[test]
    fn the_largest_values_do_not_overflow() {
        let term = (dec!(99_999_999_999_999.75), dec!(1_000_000_000));
        assert_eq!(sum([term; 1000]), term.0 * term.1 * dec!(1000));

        let mut sum = HundredthsSum::default();
        (0..100_000).for_each(|_| sum.add(Shares::new(term.0).unwrap().fixed(), u32::MAX));
        let yen = term.0 * dec!(100_000) * Decimal::new(u32::MAX.into(), 2);
        assert_eq!(ValueSum::from(sum).yen(), Some(yen));
    }
}
