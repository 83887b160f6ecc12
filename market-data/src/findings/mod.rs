//! Data that parse but are probably wrong. `docs/check.md` states each test.

mod dividends;
mod prices;
mod universes;

pub(crate) use prices::{daily_limit, split_ratio};
use std::collections::BTreeMap;

use index_core::{Code, Market, Month, NaiveDate, Review, Run, Start, Warning};

/// How many months of dividends and forecasts a review can rest on.
const REVIEW_MEMORY: i32 = 15;

/// Everything in the market that looks wrong, sorted by kind. Nothing is changed or inferred.
///
/// A member without a price or a share count is a gap in one index, which its [`Run`] reports.
pub fn findings(market: &Market) -> Vec<Warning> {
    let Some((first, last)) = market.facts().prices.span() else { return Vec::new() };
    let mut found = prices::jumps(market);
    found.extend(prices::splits_on_adjusted_prices(market));
    found.extend(dividends::too_large(market, first, last));
    found.extend(dividends::stale_forecasts(market, first, last));
    found.extend(universes::wrong_sizes(market, first, last));
    found.extend(index_core::closed_day_warnings(&market.facts().prices));
    found.sort();
    found.dedup();
    found
}

/// The findings that bear on a run: those about a stock while it was held, about a figure that one
/// of its reviews selected on, or about one of the `memberships` lists that it draws from.
pub fn findings_touching(
    market: &Market,
    findings: &[Warning],
    run: &Run,
    lists: &[&str],
) -> Vec<Warning> {
    let moves = moves(findings, run);
    let reviews = || run.reviews.iter().chain(&run.refills);
    let touches = |finding: &&Warning| match finding.code {
        Some(code) => {
            (finding.date <= run.to() && was_held(&moves[&code], finding.date))
                || run.profile.start == Start::Review
                    && reviews().any(|review| swayed(review, code, finding))
        }
        None => {
            reviews().any(|review| universes::spoils(market, finding, lists, review.dates.base))
        }
    };
    findings.iter().filter(touches).cloned().collect()
}

/// The findings so far that could sway a coming review, whose universes are `lists`.
pub fn findings_swaying(
    market: &Market,
    findings: &[Warning],
    outlook: &index_core::Outlook,
    lists: &[&str],
) -> Vec<Warning> {
    let date = outlook.view().date();
    let sways = |finding: &&Warning| match finding.code {
        Some(code) => swayed(&outlook.review, code, finding),
        None => universes::spoils(market, finding, lists, date),
    };
    findings.iter().filter(|finding| finding.date <= date).filter(sways).cloned().collect()
}

/// For each stock with a finding, the days from whose open it was held, or no longer held.
fn moves(findings: &[Warning], run: &Run) -> BTreeMap<Code, Vec<(NaiveDate, bool)>> {
    let mut moves: BTreeMap<_, _> =
        findings.iter().filter_map(|finding| Some((finding.code?, Vec::new()))).collect();
    let first = run.first_holdings.iter().map(|position| (position.stock, run.from(), true));
    let later = run.adjustments.iter().map(|it| (it.stock, it.date, it.shares_after.is_some()));
    for (stock, date, held) in first.chain(later) {
        if let Some(moves) = moves.get_mut(&stock.code()) {
            moves.push((date, held));
        }
    }
    moves
}

fn was_held(moves: &[(NaiveDate, bool)], date: NaiveDate) -> bool {
    moves.iter().rfind(|(day, _)| *day <= date).is_some_and(|(_, held)| *held)
}

/// Whether the review ranked the stock on that day's price, or selected it on that dividend.
fn swayed(review: &Review, code: Code, finding: &Warning) -> bool {
    let base = review.dates.base;
    if dividends::is_about_dividends(finding) {
        let memory = Month::of(base).plus(-REVIEW_MEMORY).first_day()..=base;
        memory.contains(&finding.date) && review.verdict(code).is_some_and(|it| it.weight.is_some())
    } else {
        finding.date == base && review.verdict(code).is_some()
    }
}
