//! The index on the sample market, as text to read.

use std::sync::LazyLock;

use index_core::{Decimal, Decision, Run, Span, Verdict, backtest, date};
use itertools::Itertools;
use nikkei_hd50::{Hd50, Rules};
use test_kit::bilingual;

static RUN: LazyLock<Run> = LazyLock::new(|| {
    let market = market_data::sample();
    let span = Span::default().to(date(2026, 9, 30));
    bilingual(backtest(&market, Hd50::new(Rules::default()).unwrap(), span)).unwrap()
});

fn rank(verdict: &Verdict) -> String {
    verdict.rank.map_or("-".to_owned(), |rank| rank.to_string())
}

#[test]
fn year_end_levels() {
    insta::assert_snapshot!(test_kit::year_ends(&RUN));
}

#[test]
fn changes_at_each_review() {
    let mut lines = Vec::new();
    // The first review adds everyone.
    for review in RUN.reviews.iter().skip(1).chain(&RUN.refills) {
        let dates = review.dates;
        let kept = review.with(Decision::Keep).count();
        lines.push(format!("base {}, effective {}, {kept} kept", dates.base, dates.effective));
        let changed = review.with(Decision::Add).chain(review.with(Decision::Delete));
        for verdict in changed.sorted_by_key(|v| (v.decision, v.rank)) {
            let decision = verdict.decision.name();
            let code = verdict.stock.code();
            lines.push(format!(
                "  {decision:<6} {code} {:>3}  {}",
                rank(verdict),
                verdict.grounds.reason()
            ));
        }
    }
    insta::assert_snapshot!(lines.join("\n"));
}

#[test]
fn members_at_the_last_review() {
    const FIGURES: [&str; 4] = ["price", "yield", "liquidity_factor", "weight_factor"];
    let mut lines = vec![format!("code rank weight% {:>16}", FIGURES.iter().format(" "))];
    for verdict in RUN.reviews.last().unwrap().verdicts.iter().sorted_by_key(|v| v.rank) {
        let Some(weight) = verdict.weight else { continue };
        let percent = (weight * Decimal::ONE_HUNDRED).round_dp(2);
        let figures = verdict.grounds.figures();
        let shown = FIGURES.map(|name| {
            let figure = figures.iter().find(|figure| figure.name == name).unwrap();
            format!("{:>16}", figure.value.unwrap().round_dp(4).normalize().to_string())
        });
        let code = verdict.stock.code();
        let rank = rank(verdict);
        lines.push(format!("{code} {rank:>4} {percent:>7.2} {}", shown.join(" ")));
    }
    insta::assert_snapshot!(lines.join("\n"));
}
