//! II.3(4): the rulebook's three statistical terms.

use index_core::measures::{Trend, ZScores};
use index_core::{Decimal, settle};

use crate::{Deviation, GrowthBase, Rules};

/// ① and ②: winsorises the values at the 5th from each end, turns them into z-scores, and limits
/// those to ±3. With no spread every score is 0 (reading 24).
pub(crate) fn standardise(rules: &Rules, values: &[f64]) -> Vec<f64> {
    let mut z_scores = ZScores::default();
    z_scores.winsor_rank = rules.winsor_rank;
    z_scores.is_sample = rules.deviation == Deviation::Sample;
    z_scores.limit = rules.max_z;
    z_scores.of(values)
}

/// ③: the slope of a straight line through the years 1, 2, … n, over their mean. A zero mean gives
/// growth 0 (reading 24).
pub(crate) fn long_term_growth(rules: &Rules, oldest_first: &[Decimal]) -> f64 {
    let Trend { slope, mean, .. } = Trend::of(oldest_first);
    match rules.growth_base {
        GrowthBase::Mean => quotient(slope, mean),
        GrowthBase::AbsoluteMean => quotient(slope, mean.abs()),
    }
}

/// `numerator / denominator` as a statistic, or 0 if the denominator is. Equal fractions give the
/// same number, so that they tie.
pub(crate) fn quotient(numerator: Decimal, denominator: Decimal) -> f64 {
    numerator.checked_div(denominator).map_or(0.0, |exact| settle(exact).normalize().as_f64())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn z_scores(rules: &Rules, values: &[f64]) -> Vec<f64> {
        standardise(rules, values).iter().map(|z| (z * 1e4).round() / 1e4).collect()
    }

    fn growth(rules: &Rules, values: &[i64]) -> f64 {
        long_term_growth(rules, &values.iter().map(|&value| value.into()).collect::<Vec<_>>())
    }

    #[test]
    fn values_beyond_the_fifth_from_each_end_count_as_the_fifth() {
        // Five 5s, a 6 and five 7s: mean 6, variance 10 / 11, so z = ±√1.1.
        let values = [900.0, -50.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0, 10.0];
        let z = 1.0488;
        assert_eq!(z_scores(&Rules::default(), &values), [z, -z, -z, -z, -z, -z, 0.0, z, z, z, z]);
    }

    #[test]
    fn the_deviation_is_the_populations_unless_set() {
        // The squares sum to 2: the deviation is √(2 / 3), or √(2 / 2) for a sample.
        let rules = Rules { winsor_rank: 1, ..Rules::default() };
        assert_eq!(z_scores(&rules, &[1.0, 2.0, 3.0]), [-1.2247, 0.0, 1.2247]);
        let rules = Rules { deviation: Deviation::Sample, ..rules };
        assert_eq!(z_scores(&rules, &[1.0, 2.0, 3.0]), [-1.0, 0.0, 1.0]);
    }

    #[test]
    fn a_z_score_stops_at_three() {
        // Five values apart from 80 others lie √(80 / 5) = 4 deviations out.
        for sign in [1.0, -1.0] {
            let values = [vec![sign; 5], vec![0.0; 80]].concat();
            assert_eq!(z_scores(&Rules::default(), &values)[4..6], [3.0 * sign, -0.25 * sign]);
        }
    }

    #[test]
    fn without_spread_every_score_is_zero() {
        assert_eq!(z_scores(&Rules::default(), &[7.0; 12]), [0.0; 12]);
        assert_eq!(z_scores(&Rules::default(), &[0.1 + 0.2, 0.3]), [0.0; 2]);
        assert!(z_scores(&Rules::default(), &[]).is_empty());
    }

    #[test]
    fn growth_is_the_slope_over_the_mean() {
        // Slope (−2 × 80 − 100 + 110 + 2 × 120) / 10 = 9, mean 100.
        assert_eq!(growth(&Rules::default(), &[80, 100, 90, 110, 120]), 0.09);
        // Slope (−1.5 × 130 − 0.5 × 110 + 0.5 × 90 + 1.5 × 70) / 5 = −20, mean 100.
        assert_eq!(growth(&Rules::default(), &[130, 110, 90, 70]), -0.2);
        assert_eq!(growth(&Rules::default(), &[-10, 0, 10]), 0.0);
    }
}
