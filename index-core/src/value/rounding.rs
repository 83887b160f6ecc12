//! The rulebooks' rounding. `Decimal::round_dp` rounds half to even, which none of them does.

use rust_decimal::{Decimal, RoundingStrategy::MidpointAwayFromZero};

/// Fewer than the engine carries, and far more than any rule reads.
const SETTLED_DIGITS: u32 = 18;

/// Drops the last digits of a figure that went through a repeating decimal, so that figures which
/// exact fractions would make equal are equal: 100 / 3 × 3 settles to 100.
///
/// ```
/// use index_core::settle;
/// use rust_decimal::dec;
///
/// assert_eq!(settle(dec!(100) / dec!(3) * dec!(3)), dec!(100));
/// ```
pub fn settle(value: Decimal) -> Decimal {
    let digits = value.mantissa().unsigned_abs().checked_ilog10().map_or(0, |log| log + 1);
    let places = value.scale().saturating_sub(digits.saturating_sub(SETTLED_DIGITS));
    value.round_dp_with_strategy(places, MidpointAwayFromZero)
}

/// Rounds half up to `places` decimals, as exact arithmetic would (reading 5).
///
/// ```
/// use index_core::round;
/// use rust_decimal::dec;
///
/// assert_eq!(round(dec!(0.125), 2), dec!(0.13));
/// ```
pub fn round(value: Decimal, places: u32) -> Decimal {
    settle(value).round_dp_with_strategy(places, MidpointAwayFromZero)
}

/// Cuts off the digits after `places` decimals, as exact arithmetic would (reading 32).
///
/// ```
/// use index_core::truncate;
/// use rust_decimal::dec;
///
/// assert_eq!(truncate(dec!(300) * (dec!(1) / dec!(3)), 0), dec!(100));
/// ```
pub fn truncate(value: Decimal, places: u32) -> Decimal {
    settle(value).trunc_with_scale(places)
}

/// A float's value to 28 digits, as `Decimal::from_f64_retain` gives it but for the last few, and
/// far quicker.
#[doc(hidden)]
pub fn from_float(float: f64) -> Option<Decimal> {
    const SCALE: f64 = (1u128 << 80) as f64;
    // In this range, scaling by a power of two makes a whole number that a `Decimal` can hold.
    if !(1e-8..1e4).contains(&float.abs()) {
        return Decimal::from_f64_retain(float);
    }
    let scaled = (float * SCALE) as i128;
    let shared = scaled.trailing_zeros().min(80);
    Some(Decimal::from(scaled >> shared) / Decimal::from(1i128 << (80 - shared)))
}

#[cfg(test)]
mod tests {
    use rust_decimal::dec;

    use super::*;

    #[test]
    fn a_half_rounds_up_even_after_a_repeating_decimal() {
        assert_eq!(round(dec!(100.005) / dec!(7) * dec!(7), 2), dec!(100.01));
        assert_eq!(round(dec!(100.0049999999), 2), dec!(100.00));
        assert_eq!(round(dec!(-0.125), 2), dec!(-0.13));
    }

    #[test]
    fn a_float_keeps_its_value() {
        for float in [0.0, 1e-9, 1e-8, 0.1, -1.0 / 3.0, 0.125, 512.0, 9999.999, 1e4, 1e20] {
            let gap = from_float(float).unwrap() - Decimal::from_f64_retain(float).unwrap();
            assert!(gap.abs() < dec!(1e-23), "{float}");
        }
        assert_eq!(from_float(f64::NAN), None);
    }

    #[test]
    fn settling_keeps_whole_numbers_and_short_fractions() {
        for value in [Decimal::MAX, Decimal::ZERO, dec!(0.000000000000000000000001), dec!(12.5)] {
            assert_eq!(settle(value), value);
        }
    }
}
