//! A split changes the unit in which a stock is counted, and nothing else.

use index_core::facts::{Event, EventKind, Facts};
use index_core::{Code, Decimal, NaiveDate, Price, Ratio, Run, Variant};
use itertools::Itertools;
use proptest::prelude::*;
use proptest::sample::select;
use rust_decimal::dec;

use crate::indices::runs;
use crate::plot::{COMPANIES, FIRST_STAYER, code, day, plots, with_prices};
use crate::seeded;

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn a_split_changes_no_level_or_decision(
        plot in plots(),
        code in (FIRST_STAYER..COMPANIES).prop_map(code),
        // On an odd day, so that no other event has the same date.
        ex_date in (0..135usize).prop_map(|half| day(2 * half + 1)),
        ratio in select(vec![dec!(0.1), dec!(0.5), dec!(2), dec!(4), dec!(5)]),
    ) {
        let facts = plot.facts();
        for (split, whole) in runs(split(facts.clone(), code, ex_date, ratio)).iter().zip(runs(facts)) {
            let id = whole.profile.id;
            // Nikkei's factors are whole numbers, of which the smallest here are in the hundreds.
            let tolerance = if id == "nikkei-hd50" { dec!(0.0002) } else { dec!(0) };
            prop_assert_eq!(decisions(split), decisions(&whole), "{}", id);
            for (a, b) in split.closes.iter().zip_eq(&whole.closes) {
                for (x, y) in Variant::ALL.into_iter().filter_map(|v| a.level(v).zip(b.level(v))) {
                    let gap = (x.points() / y.points() - dec!(1)).abs();
                    prop_assert!(gap <= tolerance, "{id} on {}: {x} and {y}", a.date);
                }
            }
        }
    }
}

fn decisions(run: &Run) -> Vec<(Code, &'static str, Option<usize>)> {
    let verdicts = run.reviews.iter().chain(&run.refills).flat_map(|review| &review.verdicts);
    verdicts.map(|verdict| (verdict.stock.code(), verdict.decision.name(), verdict.rank)).collect()
}

/// The same market with one more split, and every later figure on the new share basis.
fn split(mut facts: Facts, code: Code, ex_date: NaiveDate, ratio: Decimal) -> Facts {
    let divided = |amount: Option<Decimal>| amount.map(|amount| amount / ratio);
    let multiplied = |count: Option<Decimal>| count.map(|count| count * ratio);
    for row in facts.dividends.iter_mut().filter(|row| row.code == code && row.ex_date > ex_date) {
        (row.forecast, row.actual) = (divided(row.forecast), divided(row.actual));
    }
    for row in facts.forecasts.iter_mut().filter(|row| row.code == code && row.date >= ex_date) {
        row.annual /= ratio;
    }
    for event in facts.events.iter_mut().filter(|event| event.date > ex_date) {
        if event.other_code == Some(code) {
            event.ratio =
                event.ratio.and_then(|old| Ratio::new(old.times(ratio * dec!(3))?, dec!(3)));
            event.shares = multiplied(event.shares);
        } else if event.code == code && event.kind == EventKind::SpinOff {
            event.ratio = event.ratio.and_then(|old| Ratio::new(old.value(), ratio));
        } else if event.code == code {
            (event.shares, event.price) = (multiplied(event.shares), divided(event.price));
        }
    }
    let mut event = Event::new(code, ex_date, EventKind::Split);
    event.ratio = Ratio::new(ratio, dec!(1));
    facts.events.push(event);

    let mut prices = facts.prices.rows().collect_vec();
    for row in prices.iter_mut().filter(|row| row.code == code && row.date >= ex_date) {
        row.price = row.price.map(|price| Price::new(price.yen() / ratio).unwrap());
    }
    with_prices(facts, prices)
}
