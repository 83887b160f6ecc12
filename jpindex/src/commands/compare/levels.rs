//! The gap in level, and the days on which it opened.

use chrono::NaiveDate;
use index_core::{Market, Run, Variant};
use itertools::{Itertools, chain};
use serde_json::{Value, json};

use crate::answer::{Answer, label};
use crate::attribution::Day;
use crate::gap::Gap;
use crate::terminal::{percent, signed, signed_percent};

const WORST_DAYS: usize = 5;
const SUSPECTS: usize = 2;
/// A step of under this many basis points is within the levels' own rounding.
const NOISE: f64 = 0.05;

/// Returns the largest gap in basis points, if any level could be compared.
pub(super) fn compare(answer: &mut Answer, market: &Market, run: &Run) -> Option<f64> {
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
    let worst = worst
        .map(|(_, date, step)| (date, step, suspects(market, run, widest.variant, date, step)))
        .collect_vec();
    let rows = worst.iter().flat_map(|(date, step, suspects)| {
        let heads =
            chain!([[date.to_string(), signed(*step, 1)]], std::iter::repeat(Default::default()));
        heads.zip(suspects).map(|([date, step], suspect)| vec![date, step, suspect.clone()])
    });
    answer.table(
        &format!("Where the {} return's gap opened", widest.variant.name()),
        &["date", ">step", "likeliest causes"],
        rows,
    );
    let days = worst.iter().map(|(date, step, suspects)| json!({ "date": date, "variant": widest.variant.name(), "step_bp": step, "likely_causes": suspects }));
    answer.field("gap_opened", days.collect::<Value>());
    Some(widest.largest().1.abs())
}

/// What could have moved our level by `step` basis points more than the published one.
fn suspects(
    market: &Market,
    run: &Run,
    variant: Variant,
    date: NaiveDate,
    step: f64,
) -> Vec<String> {
    let Some(day) = Day::new(market, run, date) else { return Vec::new() };
    let (index_return, step) = (day.price_return(), step / 10_000.0);
    let share = |yen: index_core::Decimal| yen.as_f64() / day.opening_value;
    // Only an event that is large enough to matter is worth naming.
    let matters = |size: f64| size.abs() >= step.abs() / 2.0;
    let adjusted = run
        .adjustments_on(date)
        .iter()
        .filter(|it| matters(share(it.amount)))
        .sorted_by_key(|it| -it.amount.abs());
    let adjusted = adjusted.take(1).map(|it| {
        format!(
            "{}: {} changed the index's value by {}",
            label(market, it.stock.code()),
            it.cause.name(),
            signed_percent(share(it.amount), 2)
        )
    });
    let paid: f64 = run.payouts_on(date).iter().map(|payout| share(payout.amount)).sum();
    let paid = (variant != Variant::Price && matters(paid))
        .then(|| format!("dividends of {} of the index's value", percent(paid, 3)));

    // A wrong price or too large a weight shows as a stock that pulled the same way as the step.
    let pull =
        |it: &crate::attribution::Move| it.weight * (it.change() - index_return) * step.signum();
    let pulled = day
        .moves
        .iter()
        .filter(|it| pull(it) > 0.0)
        .sorted_by(|a, b| pull(b).total_cmp(&pull(a)))
        .take(SUSPECTS)
        .map(|it| {
            let traded = market
                .facts()
                .prices
                .history(it.stock.code(), date)
                .next_back()
                .is_some_and(|(day, _)| day == date);
            let what = if traded {
                format!("moved {}", signed_percent(it.change(), 1))
            } else {
                "had no price".to_owned()
            };
            format!(
                "{} {what}, at a weight of {}",
                label(market, it.stock.code()),
                percent(it.weight, 2)
            )
        });
    let found = chain!(adjusted, paid, pulled).collect_vec();
    if found.is_empty() { vec!["nothing in our data stands out".to_owned()] } else { found }
}
