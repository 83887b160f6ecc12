//! II.3(4): the rulebook's three statistical terms.

use index_core::{Decimal, settle};
use statrs::statistics::Statistics;

use crate::{Deviation, GrowthBase, Rules};

/// ① and ②: winsorises the values at the 5th from each end, turns them into z-scores, and limits
/// those to ±3. With no spread every score is 0 (reading 24).
pub(crate) fn standardise(rules: &Rules, values: &[f64]) -> Vec<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    // Among very few values, the two ends meet in the middle.
    let Some(depth) = rules.winsor_rank.min(sorted.len().div_ceil(2)).checked_sub(1) else {
        return Vec::new();
    };
    let (lowest, highest) = (sorted[depth], sorted[sorted.len() - 1 - depth]);
    if lowest == highest {
        return vec![0.0; values.len()];
    }
    let winsorise = |value: &f64| value.clamp(lowest, highest);
    let mean = sorted.iter().map(winsorise).mean();
    let deviation = match rules.deviation {
        Deviation::Population => sorted.iter().map(winsorise).population_std_dev(),
        Deviation::Sample => sorted.iter().map(winsorise).std_dev(),
    };
    values
        .iter()
        .map(|value| ((winsorise(value) - mean) / deviation).clamp(-rules.max_z, rules.max_z))
        .collect()
}

/// ③: the slope of a straight line through the years 1, 2, … n, over their mean. A zero mean gives
/// growth 0 (reading 24).
pub(crate) fn long_term_growth(rules: &Rules, oldest_first: &[Decimal]) -> f64 {
    // With d = 2 × year − (n + 1), the slope is 2 Σ d × value / Σ d². Whole numbers keep it exact.
    let n = oldest_first.len() as i64;
    let distances = (1..=n).map(|year| Decimal::from(2 * year - n - 1));
    let moment: Decimal = distances.clone().zip(oldest_first).map(|(d, value)| d * value).sum();
    let spread: Decimal = distances.map(|d| d * d).sum();
    let total: Decimal = oldest_first.iter().sum();
    let total = if rules.growth_base == GrowthBase::AbsoluteMean { total.abs() } else { total };
    quotient(Decimal::from(2 * n) * moment, spread * total)
}

/// `numerator / denominator` as a statistic, or 0 if the denominator is. Equal fractions give the
/// same number, so that they tie.
pub(crate) fn quotient(numerator: Decimal, denominator: Decimal) -> f64 {
    numerator.checked_div(denominator).map_or(0.0, |exact| settle(exact).normalize().as_f64())
}
