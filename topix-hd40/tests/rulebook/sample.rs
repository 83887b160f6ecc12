//! The index on the sample market.

use index_core::show::percent;
use index_core::{Decision, Run, Span, Verdict, backtest};
use test_kit::{bilingual, year_ends};
use topix_hd40::{Hd40, Rules};

fn line(verdict: &Verdict) -> String {
    let rank = verdict.rank.map_or("-".to_owned(), |rank| rank.to_string());
    let weight = verdict.weight.map_or("-".to_owned(), percent);
    let decision = verdict.decision.name();
    let reason = verdict.grounds.reason();
    format!("  {decision:6} {} {rank:>3} {weight:>6}  {reason}\n", verdict.stock)
}

/// Each review's additions and deletions, and all the members of the last.
fn reviews(run: &Run) -> String {
    let mut text = String::new();
    for (at, review) in run.reviews.iter().enumerate() {
        let dates = review.dates;
        let is_last = at + 1 == run.reviews.len();
        text += &format!(
            "base {}, published {}, effective {}\n",
            dates.base,
            dates.publication.unwrap(),
            dates.effective
        );
        let kept = review.with(Decision::Keep).filter(|_| is_last);
        let mut shown: Vec<_> =
            review.with(Decision::Add).chain(review.with(Decision::Delete)).chain(kept).collect();
        shown.sort_by_key(|verdict| verdict.rank.unwrap_or(usize::MAX));
        text.extend(shown.into_iter().map(line));
    }
    text
}

#[test]
fn levels_and_reviews() {
    let market = market_data::sample();
    let run = bilingual(backtest(&market, Hd40::new(Rules::default()).unwrap(), Span::default()))
        .unwrap();
    insta::assert_snapshot!("levels", year_ends(&run));
    insta::assert_snapshot!("reviews", reviews(&run));
}
