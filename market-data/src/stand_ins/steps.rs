//! The steps of JPX's free floats (reading 37), and the scale that puts published weights on them.

use index_core::Decimal;
use itertools::Itertools;

/// A free float is a whole number of twentieths.
const STEPS: u32 = 20;
/// What that is multiplied by for a stock that trades little.
const ILLIQUID: f64 = 0.75;
/// The stocks whose weights have enough digits to find the scale by.
const LARGEST: usize = 500;
/// One of so many of them is sure to have a good share count, and so to give the scale.
const SEEDS: usize = 25;
/// The stocks on a step that then settle the scale's last digits.
const SETTLERS: usize = 100;
/// In that search, a float this close to a step is on it. One in ten would be by chance.
const ON_A_STEP: f64 = 0.0025;
/// The relative error that the scale and a vendor's rounded price may have.
const SLACK: f64 = 0.0001;
/// A share count that is out by less than this part is not worth a report.
const NEARLY: f64 = 0.002;

/// How a float that a weight implies stands to the steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fit {
    /// The weight's digits allow this step and no other.
    Exact(Decimal),
    /// They allow several, and this is the likeliest.
    Likeliest(Decimal),
    /// They allow none, but one is very near, or would be without a transition factor.
    Near,
    /// It is off every step.
    Off,
}

/// The scale at which most large stocks are on a step, unless none is clearly so.
///
/// `units` has each stock's weight / market cap, the heaviest stock first. A float is that × the scale.
pub(super) fn scale(units: &[f64]) -> Option<f64> {
    let units = &units[..units.len().min(LARGEST)];
    let on_a_step = |scale: f64| {
        units
            .iter()
            .filter(move |&&unit| (unit * scale - nearest_step(unit * scale)).abs() < ON_A_STEP)
    };
    let seeds = units.iter().take(SEEDS).cartesian_product(1..=STEPS);
    let candidates = seeds.map(|(unit, step)| f64::from(step) / f64::from(STEPS) / unit);
    // Half of the true scale keeps each even step on a step, so of two that tie the larger is right.
    let scored = candidates.map(|scale| (on_a_step(scale).count(), scale));
    let (hits, rough) = scored.max_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)))?;

    let is_beyond_chance = hits >= 10 || (hits >= 5 && hits == units.len());
    if 2 * hits < units.len() || !is_beyond_chance {
        return None;
    }
    let scales = on_a_step(rough).take(SETTLERS).map(|unit| nearest_step(unit * rough) / unit);
    let scales = scales.sorted_by(f64::total_cmp).collect_vec();
    Some(scales[scales.len() / 2])
}

/// The step that is nearest to the middle of some floats.
pub(super) fn median(floats: impl Iterator<Item = f64>) -> Decimal {
    let floats = floats.sorted_by(f64::total_cmp).collect_vec();
    let middle = nearest_step(floats.get(floats.len() / 2).copied().unwrap_or(1.0));
    Decimal::new((middle * 100.0).round() as i64, 2).normalize()
}

/// From 0.05 to 1.
fn nearest_step(float: f64) -> f64 {
    let steps = f64::from(STEPS);
    (float * steps).round().clamp(1.0, steps) / steps
}

/// `rounding` is the part of the weight that its last printed digit leaves open. `earlier` is the
/// stock's last float, which most often still holds. One of `in_transition` may be hidden in it.
pub(super) fn fit(
    float: f64,
    rounding: f64,
    earlier: Option<Decimal>,
    in_transition: &[f64],
) -> Fit {
    let tolerance = float * (rounding + SLACK);
    // Each step in ten-thousandths, the plain ones first.
    let plain = (1..=STEPS).map(|step| step * 10_000 / STEPS);
    let illiquid = plain.clone().map(|step| (f64::from(step) * ILLIQUID) as u32);
    let distance = |step: &u32| (f64::from(*step) / 10_000.0 - float).abs();
    let nearest_first = |a: &u32, b: &u32| distance(a).total_cmp(&distance(b));
    let allowed = plain.filter(|step| distance(step) <= tolerance).sorted_by(nearest_first);
    let allowed =
        allowed.chain(illiquid.filter(|step| distance(step) <= tolerance).sorted_by(nearest_first));
    let allowed =
        allowed.unique().map(|step| Decimal::new(step.into(), 4).normalize()).collect_vec();
    let is_on_a_step_of =
        |factor: &f64| (nearest_step(float / factor) * factor - float).abs() <= tolerance;
    match allowed[..] {
        [only] => Fit::Exact(only),
        [likeliest, ..] => {
            Fit::Likeliest(earlier.filter(|it| allowed.contains(it)).unwrap_or(likeliest))
        }
        [] if (float - nearest_step(float)).abs() <= tolerance + float * NEARLY => Fit::Near,
        [] if in_transition.iter().any(is_on_a_step_of) => Fit::Near,
        [] => Fit::Off,
    }
}

#[cfg(test)]
mod tests {
    use rust_decimal::dec;

    use super::*;

    #[test]
    fn the_scale_is_found_among_wrong_counts_and_is_not_its_own_half() {
        // Every sound float is an even step, and the two heaviest stocks' counts are stale.
        let sound = [0.6, 0.8, 0.4, 1.0, 0.2, 0.6, 0.9, 0.3, 0.7, 0.5, 0.1];
        let units = [0.731, 1.93].iter().chain(&sound).map(|float| float / 6.5e14).collect_vec();
        assert!((scale(&units).unwrap() / 6.5e14 - 1.0).abs() < 1e-12);
    }

    #[test]
    fn floats_that_follow_no_steps_give_no_scale() {
        let units =
            (1..200).map(|at| 0.2 + (f64::from(at) * 0.618_034).fract() * 0.7).collect_vec();
        assert_eq!(scale(&units), None);
        assert_eq!(scale(&[0.5, 0.6]), None);
    }

    #[test]
    fn a_float_snaps_only_as_far_as_the_printed_digits_allow() {
        assert_eq!(fit(0.6503, 0.001, None, &[]), Fit::Exact(dec!(0.65)));
        assert_eq!(fit(0.4126, 0.001, None, &[]), Fit::Exact(dec!(0.4125))); // 0.55 × 0.75
        assert_eq!(fit(0.6508, 0.0001, None, &[]), Fit::Near);
        assert_eq!(fit(0.63, 0.001, None, &[]), Fit::Off);
        assert_eq!(fit(1.3, 0.01, None, &[]), Fit::Off);
        assert_eq!(fit(0.33, 0.001, None, &[0.6]), Fit::Near); // 0.55 × 0.6
        // 0.41 ± 5% allows 0.4 and 0.4125.
        assert_eq!(fit(0.41, 0.05, None, &[]), Fit::Likeliest(dec!(0.4)));
        assert_eq!(fit(0.41, 0.05, Some(dec!(0.4125)), &[]), Fit::Likeliest(dec!(0.4125)));
    }
}
