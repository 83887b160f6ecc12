//! The gap in level, and the days on which it opened.

use index_core::{Market, Run, Variant};
use itertools::{Itertools, chain};
use serde_json::{Value, json};

use super::causes::Evidence;
use crate::answer::Answer;
use crate::caveats::Caveats;
use crate::gap::Gap;
use crate::terminal::signed;

const WORST_DAYS: usize = 5;
/// A step of under this many basis points is within the levels' own rounding.
const NOISE: f64 = 0.05;

/// Returns the largest gap in basis points, if any level could be compared.
pub(super) fn compare(
    answer: &mut Answer,
    market: &Market,
    run: &Run,
    caveats: &Caveats,
) -> Option<f64> {
    let gaps =
        Variant::ALL.into_iter().filter_map(|variant| Gap::of(market, run, variant)).collect_vec();
    if gaps.is_empty() {
        answer.say("`published_levels` has no two days of this run, so no level was compared.");
    }
    for gap in gaps.iter().filter(|gap| gap.is_rebased) {
        answer.say(format!(
            "The {} return is scaled to its first published level, of {}.",
            gap.variant.name(),
            gap.days[0].0
        ));
    }
    let rows = gaps.iter().map(|gap| {
        let ((date, largest), error) = (
            gap.largest(),
            gap.tracking_error(market).map_or("-".to_owned(), |error| format!("{error:.1}")),
        );
        vec![
            gap.variant.name().to_owned(),
            gap.days.len().to_string(),
            signed(largest, 1),
            date.to_string(),
            signed(gap.last(), 1),
            error,
        ]
    });
    answer.table(
        "Levels: ours less the published, in basis points",
        &["", ">days", ">largest gap", "on", ">last gap", ">tracking error a year"],
        rows,
    );
    let levels = gaps.iter().map(|gap| {
        json!({
            "variant": gap.variant.name(),
            "days": gap.days.len(),
            "rebased": gap.is_rebased,
            "largest_gap_bp": gap.largest().1,
            "largest_gap_date": gap.largest().0,
            "last_gap_bp": gap.last(),
            "tracking_error_bp": gap.tracking_error(market),
        })
    });
    answer.field("levels", levels.collect::<Value>());

    let widest = gaps.iter().max_by(|a, b| a.largest().1.abs().total_cmp(&b.largest().1.abs()))?;
    let worst = widest
        .steps()
        .filter(|step| step.2.abs() >= NOISE)
        .sorted_by(|a, b| b.2.abs().total_cmp(&a.2.abs()))
        .take(WORST_DAYS);
    let evidence = Evidence { market, run, caveats, variant: widest.variant };
    let worst = worst
        .map(|(before, date, step)| (date, step, evidence.causes(before, date, step)))
        .collect_vec();
    let rows = worst.iter().flat_map(|(date, step, suspects)| {
        let heads =
            chain!([[date.to_string(), signed(*step, 1)]], std::iter::repeat(Default::default()));
        heads.zip(suspects).map(|([date, step], suspect)| vec![date, step, suspect.clone()])
    });
    answer.table(
        &format!("Where the {} return's gap opened", widest.variant.name()),
        &["date", ">step", "causes"],
        rows,
    );
    let days = worst.iter().map(|(date, step, suspects)| json!({ "date": date, "variant": widest.variant.name(), "step_bp": step, "likely_causes": suspects }));
    answer.field("gap_opened", days.collect::<Value>());
    Some(widest.largest().1.abs())
}
