//! Both indices on the sample market.

use index_core::show::percent;
use index_core::{Decision, ReviewDates, Run, Span, backtest};
use test_kit::{bilingual, year_ends};
use topix::{Grounds, Reason, Rules, Topix};

/// Each review, with every stock that it capped, re-tested, added or dropped.
fn reviews(run: &Run) -> String {
    let mut text = String::new();
    for review in &run.reviews {
        let ReviewDates { base, effective, .. } = review.dates;
        let [kept, out] = [Decision::Keep, Decision::Out].map(|d| review.with(d).count());
        text += &format!("base {base}, effective {effective}, {kept} kept, {out} out\n");
        for verdict in &review.verdicts {
            let grounds: &Grounds = verdict.grounds_as().unwrap();
            let is_routine = match &grounds.reason {
                Reason::Periodic(_) => matches!(verdict.decision, Decision::Keep | Decision::Out),
                reason => matches!(reason, Reason::Member | Reason::Removed),
            };
            if !is_routine {
                let weight = verdict.weight.map_or("-".to_owned(), percent);
                let decision = verdict.decision.name();
                let reason = verdict.grounds.reason();
                text += &format!("  {decision:4} {} {weight:>6}  {reason}\n", verdict.stock);
            }
        }
    }
    text
}

#[test]
fn levels_and_reviews() {
    let market = market_data::sample();
    let [topix, listed_cap] = [Topix::new, Topix::listed_cap].map(|index| {
        bilingual(backtest(&market, index(Rules::default()).unwrap(), Span::default())).unwrap()
    });
    insta::assert_snapshot!("levels", year_ends(&topix));
    insta::assert_snapshot!("reviews", reviews(&topix));
    insta::assert_snapshot!("listed_cap_levels", year_ends(&listed_cap));
    insta::assert_snapshot!("listed_cap_reviews", reviews(&listed_cap));
}
