//! Z-scores, and the growth that a straight line shows.

use rust_decimal::Decimal;
use statrs::statistics::Statistics;

/// Values this close differ only by floating-point error, which a z-score would blow up to ±1.
const NO_SPREAD: f64 = 1e-12;

/// How values become z-scores. The default winsorises at the 5th from each end, divides by the
/// population's standard deviation, and stops at ±3.
///
/// ```
/// let mut plain = index_core::measures::ZScores::default();
/// plain.winsor_rank = 1;
/// assert_eq!(plain.of(&[10.0, 20.0]), [-1.0, 1.0]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ZScores {
    /// A value beyond this rank from either end counts as the value at that rank.
    pub winsor_rank: usize,
    /// Whether the deviation is a sample's, over n − 1.
    pub is_sample: bool,
    /// The largest score, of either sign.
    pub limit: f64,
}

impl Default for ZScores {
    fn default() -> Self {
        Self { winsor_rank: 5, is_sample: false, limit: 3.0 }
    }
}

impl ZScores {
    /// Each value's score. With no spread every score is 0 (reading 24).
    pub fn of(self, values: &[f64]) -> Vec<f64> {
        let mut sorted = values.to_vec();
        sorted.sort_by(f64::total_cmp);
        // Among very few values, the two ends meet in the middle.
        let Some(depth) = self.winsor_rank.max(1).min(sorted.len().div_ceil(2)).checked_sub(1)
        else {
            return Vec::new();
        };
        let lowest = sorted[depth];
        let highest = sorted[sorted.len() - 1 - depth];
        if highest - lowest < NO_SPREAD {
            return vec![0.0; values.len()];
        }
        let winsorise = |value: &f64| value.max(lowest).min(highest);
        let winsorised = sorted.iter().map(winsorise);
        let mean = winsorised.clone().mean();
        let deviation =
            if self.is_sample { winsorised.std_dev() } else { winsorised.population_std_dev() };
        let score =
            |value| ((winsorise(value) - mean) / deviation).max(-self.limit).min(self.limit);
        values.iter().map(score).collect()
    }
}

/// The straight line through some years' figures. Its slope and their mean are both multiplied by
/// one positive number, which keeps them exact.
///
/// ```
/// use index_core::measures::Trend;
///
/// // The slope is 10 and the mean 100.
/// let trend = Trend::of(&[90.into(), 100.into(), 110.into()]);
/// assert_eq!((trend.slope / trend.mean).to_string(), "0.10");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Trend {
    /// The slope, scaled.
    pub slope: Decimal,
    /// The mean, scaled.
    pub mean: Decimal,
}

impl Trend {
    /// The line through the years 1, 2, … n.
    pub fn of(oldest_first: &[Decimal]) -> Self {
        // With d = 2 × year − (n + 1), the slope is 2 Σ d × value / Σ d².
        let n = oldest_first.len() as i64;
        let mut moment = Decimal::ZERO;
        let mut spread = Decimal::ZERO;
        let mut total = Decimal::ZERO;
        for (year, &value) in (1..).zip(oldest_first) {
            let distance = Decimal::from(2 * year - n - 1);
            moment = moment.saturating_add(distance.saturating_mul(value));
            spread += distance * distance;
            total = total.saturating_add(value);
        }
        Self { slope: moment.saturating_mul((2 * n).into()), mean: total.saturating_mul(spread) }
    }
}
