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
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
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

/// A coarse count is in units of 10^-5 shares, the finest in which [`Shares::MAX`] fits 64 bits.
const COARSE: u64 = 10u64.pow(5);
const FINE: u64 = FRACTION as u64 / COARSE;

/// Many members' [`FixedShares`], in the form that is quickest to sum. Each is a coarse count and
/// a fine remainder, which in most indices is 0.
#[derive(Clone, Default)]
pub(crate) struct ShareColumn {
    coarse: Vec<u64>,
    /// In units of 10^-18 shares.
    fine: Vec<u64>,
    /// How many of those are not 0.
    fine_count: usize,
}

impl ShareColumn {
    pub(crate) fn push(&mut self, shares: FixedShares) {
        self.coarse.push(0);
        self.fine.push(0);
        self.set(self.fine.len() - 1, shares);
    }

    pub(crate) fn swap_remove(&mut self, at: usize) {
        self.coarse.swap_remove(at);
        self.fine_count -= usize::from(self.fine.swap_remove(at) != 0);
    }

    pub(crate) fn set(&mut self, at: usize, shares: FixedShares) {
        self.coarse[at] = shares.whole * COARSE + shares.fraction / FINE;
        self.fine_count -= usize::from(self.fine[at] != 0);
        self.fine[at] = shares.fraction % FINE;
        self.fine_count += usize::from(self.fine[at] != 0);
    }

    pub(crate) fn get(&self, at: usize) -> FixedShares {
        let coarse = self.coarse[at];
        FixedShares { whole: coarse / COARSE, fraction: coarse % COARSE * FINE + self.fine[at] }
    }

    /// Σ shares × price, for prices in hundredths of a yen. Those are too small for it to overflow.
    pub(crate) fn value(&self, hundredths: &[u32]) -> ValueSum {
        let coarse = sum_of_products(&self.coarse, hundredths);
        let fine = if self.fine_count > 0 { sum_of_products(&self.fine, hundredths) } else { 0 };
        let whole = coarse / u128::from(COARSE);
        let fraction = coarse % u128::from(COARSE) * u128::from(FINE) + fine;
        let sum = ValueSum { whole, fraction }.carried();
        let units_each = 10u128.pow(Price::PLACES - 2);
        ValueSum { whole: sum.whole * units_each, fraction: sum.fraction * units_each }
    }
}

#[inline(never)]
fn sum_of_products(counts: &[u64], prices: &[u32]) -> u128 {
    counts.iter().zip(prices).map(|(&count, &price)| u128::from(count) * u128::from(price)).sum()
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
    fn a_column_sums_as_single_terms_do() {
        let counts = [Shares::MAX, dec!(0.00001), dec!(7.000019), dec!(2) / dec!(3), dec!(0)];
        let prices = [u32::MAX, 1, 88_160, u32::MAX, 5];
        let mut column = ShareColumn::default();
        for (at, count) in counts.into_iter().enumerate() {
            let shares = Shares::new(count).unwrap().fixed();
            column.push(shares);
            assert_eq!(column.get(at), shares);
            let yen = prices.map(|hundredths| Decimal::new(hundredths.into(), 2));
            let terms = counts.into_iter().zip(yen).take(at + 1);
            assert_eq!(column.value(&prices).yen(), Some(sum(terms)));
        }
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

        let mut column = ShareColumn::default();
        (0..100_000).for_each(|_| column.push(Shares::new(term.0).unwrap().fixed()));
        let yen = term.0 * dec!(100_000) * Decimal::new(u32::MAX.into(), 2);
        assert_eq!(column.value(&vec![u32::MAX; 100_000]).yen(), Some(yen));
    }
}
