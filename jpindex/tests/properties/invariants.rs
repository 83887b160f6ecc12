//! Adjustments, caps, row order and hindsight.

use std::collections::BTreeSet;

use index_core::facts::{EventKind, Facts};
use index_core::{Cause, Decimal, NaiveDate, Variant};
use itertools::Itertools;
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use rust_decimal::dec;

use crate::indices::{CAP, runs, verdicts};
use crate::plot::{day, plots, with_prices};
use crate::seeded;

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn no_adjustment_moves_the_level(plot in plots()) {
        for run in runs(plot.becalmed().facts()) {
            prop_assert!(!run.adjustments.is_empty());
            for (before, after) in run.closes.iter().tuple_windows() {
                let paid = run.payouts.iter().any(|payout| payout.date == after.date);
                for variant in if paid { &[Variant::Price][..] } else { &Variant::ALL } {
                    let old = before.level(*variant);
                    let new = after.level(*variant);
                    prop_assert_eq!(old, new, "{} on {}", run.profile.id, after.date);
                }
            }
        }
    }

    #[test]
    fn weights_sum_to_one_and_respect_the_cap(plot in plots()) {
        for run in runs(plot.facts()) {
            let id = run.profile.id;
            let cap = if ["topix-listed-cap", "topix-hd-growth"].contains(&id) { dec!(1) } else { CAP };
            prop_assert!(!run.reviews.is_empty());
            for review in &run.reviews {
                let weights = review.verdicts.iter().filter_map(|v| v.weight).collect_vec();
                let sum: Decimal = weights.iter().sum();
                prop_assert!((sum - dec!(1)).abs() < dec!(1e-18), "{id}: {sum}");
                prop_assert!(weights.iter().all(|w| *w < cap + dec!(1e-18)), "{id}: {weights:?}");
            }
        }
    }

    #[test]
    fn row_order_does_not_matter(plot in plots(), seed: u64) {
        let facts = plot.facts();
        for (run, other) in runs(shuffled(facts.clone(), seed)).iter().zip(runs(facts)) {
            prop_assert_eq!(&run.closes, &other.closes, "{}", run.profile.id);
            prop_assert_eq!(verdicts(&run.reviews), verdicts(&other.reviews));
            prop_assert_eq!(verdicts(&run.refills), verdicts(&other.refills));
            let [log, other_log] = [run, &other].map(|run| {
                run.adjustments.iter().map(|a| (a.date, a.stock.code(), a.cause, a.amount)).collect_vec()
            });
            prop_assert_eq!(log, other_log);
        }
    }

    #[test]
    fn later_facts_change_no_level_or_review(plot in plots(), today in (70..275usize).prop_map(day)) {
        let facts = plot.facts();
        for (then, now) in runs(known_by(facts.clone(), today)).iter().zip(runs(facts)) {
            prop_assert_eq!(then.to(), today);
            for (close, later) in then.closes.iter().zip(&now.closes) {
                prop_assert_eq!(close, later, "{}", now.profile.id);
            }
            let decided = now.reviews.iter().filter(|review| review.dates.base <= today);
            prop_assert_eq!(verdicts(&then.reviews), verdicts(decided));
        }
    }
}

/// The properties would hold of markets in which nothing happens.
#[test]
fn the_markets_reach_every_kind_of_adjustment() {
    let mut runner = TestRunner::new(seeded(1));
    let plots = (0..8).map(|_| plots().new_tree(&mut runner).unwrap().current());
    let runs = plots.flat_map(|plot| runs(plot.facts())).collect_vec();
    let causes: BTreeSet<_> =
        runs.iter().flat_map(|run| &run.adjustments).map(|a| a.cause).collect();
    let idle = EventKind::ALL.iter().filter(|&&kind| !causes.contains(&Cause::Event(kind)));
    assert_eq!(idle.collect_vec(), [&EventKind::AlertLifted]);
    assert!(runs.iter().any(|run| !run.refills.is_empty()));
    assert!(runs.iter().flat_map(|run| &run.payouts).any(|payout| payout.is_true_up()));
}

fn shuffled(mut facts: Facts, seed: u64) -> Facts {
    fn shuffle<T>(rows: &mut [T], mut state: u64) {
        for at in 1..rows.len() {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            rows.swap(at, (state >> 33) as usize % (at + 1));
        }
    }
    shuffle(&mut facts.shares, seed);
    shuffle(&mut facts.memberships, seed);
    shuffle(&mut facts.dividends, seed);
    shuffle(&mut facts.forecasts, seed);
    shuffle(&mut facts.financials, seed);
    shuffle(&mut facts.events, seed);
    let mut prices = facts.prices.rows().collect_vec();
    shuffle(&mut prices, seed);
    with_prices(facts, prices)
}

/// The tables as they would have stood at the close of `today`.
pub(crate) fn known_by(mut facts: Facts, today: NaiveDate) -> Facts {
    facts.shares.retain(|row| row.date <= today);
    facts.forecasts.retain(|row| row.date <= today);
    facts.scores.retain(|row| row.date <= today);
    facts.financials.retain(|row| row.announced <= today);
    facts.events.retain(|row| row.known.unwrap_or(row.date) <= today);
    facts.dividends.retain(|row| row.ex_date <= today);
    for row in facts.dividends.iter_mut().filter(|row| row.announced > Some(today)) {
        (row.actual, row.announced) = (None, None);
    }
    let prices = facts.prices.rows().filter(|row| row.date <= today).collect_vec();
    with_prices(facts, prices)
}
