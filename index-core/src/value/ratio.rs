use std::fmt;

use rust_decimal::{Decimal, dec};

/// A positive ratio of shares, kept as a fraction so that 300 × 1/3 is 100 (reading 32).
///
/// ```
/// use index_core::Ratio;
/// use rust_decimal::dec;
///
/// let third = Ratio::new(dec!(1), dec!(3)).unwrap();
/// assert_eq!(third.times(dec!(300)), Some(dec!(100)));
/// assert_eq!(third.to_string(), "1/3");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ratio {
    numerator: Decimal,
    denominator: Decimal,
}

impl Ratio {
    /// `numerator / denominator`, or `None` unless each of them and their quotient lies between a
    /// billionth and a billion.
    pub fn new(numerator: Decimal, denominator: Decimal) -> Option<Self> {
        let fits = |x| (dec!(0.000_000_001)..=dec!(1_000_000_000)).contains(&x);
        if !(fits(numerator) && fits(denominator) && fits(numerator / denominator)) {
            return None;
        }
        // One spelling for one value, so that `3/2` and `1.5` are the same row.
        let scale = numerator.normalize().scale().max(denominator.normalize().scale()).min(18);
        let whole = |x: Decimal| (x * Decimal::from(10u64.pow(scale))).round().mantissa();
        let top = whole(numerator);
        let bottom = whole(denominator);
        let common = greatest_common_divisor(top, bottom);
        let numerator = (top / common).into();
        let denominator = (bottom / common).into();
        let quotient: Decimal = numerator / denominator;
        Some(if divides_a_power_of_ten(bottom / common) || !fits(numerator) || !fits(denominator) {
            Self { numerator: quotient.normalize(), denominator: Decimal::ONE }
        } else {
            Self { numerator, denominator }
        })
    }

    /// `value` × the ratio, or `None` if that overflows.
    pub fn times(self, value: Decimal) -> Option<Decimal> {
        value.checked_mul(self.numerator)?.checked_div(self.denominator)
    }

    /// `value` / the ratio, or `None` if that overflows.
    pub fn divide(self, value: Decimal) -> Option<Decimal> {
        value.checked_mul(self.denominator)?.checked_div(self.numerator)
    }

    /// The ratio as one number.
    pub fn value(self) -> Decimal {
        self.numerator / self.denominator
    }

    /// 1 + the ratio: what a holding grows by in a rights issue.
    pub(crate) fn plus_one(self) -> Self {
        Self { numerator: self.numerator + self.denominator, ..self }
    }
}

fn greatest_common_divisor(a: i128, b: i128) -> i128 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

fn divides_a_power_of_ten(number: i128) -> bool {
    10i128.pow(18) % number == 0
}

impl fmt::Display for Ratio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.denominator == Decimal::ONE {
            write!(f, "{}", self.numerator)
        } else {
            write!(f, "{}/{}", self.numerator, self.denominator)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_ratios_have_one_spelling() {
        let spell = |a, b| Ratio::new(a, b).unwrap().to_string();
        assert_eq!(spell(dec!(3), dec!(2)), "1.5");
        assert_eq!(spell(dec!(1.50), dec!(1)), "1.5");
        assert_eq!(spell(dec!(2), dec!(6.0)), "1/3");
        assert_eq!(spell(dec!(0.1), dec!(0.3)), "1/3");
    }

    #[test]
    fn a_ratio_is_positive() {
        assert_eq!(Ratio::new(dec!(0), dec!(1)), None);
        assert_eq!(Ratio::new(dec!(1), dec!(0)), None);
        assert_eq!(Ratio::new(dec!(-2), dec!(1)), None);
    }
}
