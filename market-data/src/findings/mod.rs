//! Data that parse but are probably wrong. `docs/check.md` states each test.

mod coverage;
mod dividends;
mod events;
mod members;
mod prices;
mod shares;
mod universes;

use std::collections::BTreeMap;

use index_core::{Code, Market, Month, NaiveDate, Need, Outlook, Review, Run, Start, Warning};
pub(crate) use prices::{daily_limit, split_ratio};

/// How many months of dividends and forecasts a review can rest on.
const REVIEW_MEMORY: i32 = 15;

/// Everything in the market that looks wrong, sorted by kind. Nothing is changed or inferred.
///
/// A member without a price or a share count is a gap in one index, which its [`Run`] reports.
pub fn findings(market: &Market) -> Vec<Warning> {
    let Some((first, last)) = market.facts().prices.span() else { return Vec::new() };
    let mut found = prices::findings(market);
    found.extend(events::repeated(market));
    found.extend(shares::jumps(market));
    found.extend(dividends::repeated(market));
    found.extend(dividends::too_large(market, first, last));
    found.extend(dividends::stale_forecasts(market, first, last));
    found.extend(universes::wrong_sizes(market, first, last));
    found.extend(index_core::closed_day_warnings(&market.facts().prices));
    found.sort();
    found.dedup();
    found
}

/// The findings that bear on a run: those about a stock while it was held, about a figure that one
/// of its reviews selected on, or about one of the `memberships` lists that it draws from. With them
/// come the gaps in the tables that it reads. A finding in a table that it never reads is left out.
pub fn findings_touching(
    market: &Market,
    findings: &[Warning],
    run: &Run,
    lists: &[&str],
) -> Vec<Warning> {
    let moves = moves(findings, run);
    let needs = &run.profile.needs;
    let reviews = || run.reviews.iter().chain(&run.refills);
    // Any index's total return reads the dividends of what it holds.
    let counted = [needs.as_slice(), &[Need::Dividends]].concat();

    let touches = |finding: &&Warning| {
        let Some(code) = finding.code else {
            return reviews().any(|it| universes::spoils(market, finding, lists, it.dates.base));
        };
        let until = if stays_in_share_count(finding) { run.to() } else { finding.date };
        let held = finding.date <= run.to() && was_held(&moves[&code], finding.date, until);
        // Results are read only by reviews.
        let is_in_results = dividends::subject(finding) == Some(Need::TotalDividends);
        (held && is_read(finding, &counted) && !is_in_results)
            || (run.profile.start == Start::Review
                && is_read(finding, needs)
                && reviews().any(|review| swayed(review, review.dates.base, code, finding)))
    };
    let mut found: Vec<_> = findings.iter().filter(touches).cloned().collect();

    let first = reviews().map(|review| review.dates.base).fold(run.from(), NaiveDate::min);
    let (gaps, (missed_dividends, copied_days)) = rayon::join(
        || coverage::gaps(market, &counted, first, run.to()),
        || {
            rayon::join(
                || members::missed_dividends(market, run),
                || members::copied_days(market, run),
            )
        },
    );
    found.extend(gaps);
    found.extend(coverage::members_without_dividends(market, run));
    found.extend(universes::partial_topix(market, lists, run.from()));
    let held: Vec<_> = run.holdings.iter().map(|position| position.stock).collect();
    found.extend(members::stopped_prices(market, &held, run.to()));
    found.extend(copied_days);
    found.extend(missed_dividends);
    for review in run.reviews.iter().filter(|_| needs.contains(&Need::Results)) {
        found.extend(members::without_results(market, review, review.dates.base));
    }
    found
}

/// The findings so far that could sway a coming review, whose universes are `lists`, and the gaps
/// in the tables that it reads.
pub fn findings_swaying(
    market: &Market,
    findings: &[Warning],
    outlook: &Outlook,
    lists: &[&str],
) -> Vec<Warning> {
    let date = outlook.view().date();
    let needs = &outlook.profile.needs;
    let sways = |finding: &&Warning| match finding.code {
        Some(code) => is_read(finding, needs) && swayed(&outlook.review, date, code, finding),
        None => universes::spoils(market, finding, lists, date),
    };
    let so_far = findings.iter().filter(|finding| finding.date <= date);
    let mut found: Vec<_> = so_far.filter(sways).cloned().collect();

    let first_priced = market.facts().prices.span().map_or(date, |(first, _)| first);
    found.extend(coverage::gaps(market, needs, remembered_since(date).max(first_priced), date));
    found.extend(universes::partial_topix(market, lists, date));
    let stocks: Vec<_> = outlook.review.verdicts.iter().map(|verdict| verdict.stock).collect();
    found.extend(members::stopped_prices(market, &stocks, date));
    if needs.contains(&Need::Results) {
        found.extend(members::without_results(market, &outlook.review, date));
    }
    found
}

/// Whether any later day's holding has the wrong shares too.
fn stays_in_share_count(finding: &Warning) -> bool {
    [&events::REPEATED, &shares::JUMP].contains(&finding.concern)
}

/// Whether the finding is in data that an index with these needs reads.
fn is_read(finding: &Warning, needs: &[Need]) -> bool {
    if finding.concern == &shares::JUMP {
        return needs.contains(&Need::Float) || needs.contains(&Need::ListedShares);
    }
    dividends::subject(finding).is_none_or(|need| needs.contains(&need))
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

/// Whether the stock was held on any day from `first` to `last`.
fn was_held(moves: &[(NaiveDate, bool)], first: NaiveDate, last: NaiveDate) -> bool {
    let at_first = moves.iter().rfind(|(day, _)| *day <= first);
    let later = moves.iter().filter(|(day, _)| first < *day && *day <= last);
    at_first.into_iter().chain(later).any(|(_, held)| *held)
}

fn remembered_since(date: NaiveDate) -> NaiveDate {
    Month::of(date).plus(-REVIEW_MEMORY).first_day()
}

/// Whether a review on the data of `date` ranked the stock on that day's price or on that share
/// basis, or selected it on that dividend.
fn swayed(review: &Review, date: NaiveDate, code: Code, finding: &Warning) -> bool {
    let Some(verdict) = review.verdict(code) else { return false };
    let is_remembered = (remembered_since(date)..=date).contains(&finding.date);
    if let Some(need) = dividends::subject(finding) {
        // Too large a dividend gets a stock selected, but too large a payout keeps it out.
        is_remembered && (verdict.weight.is_some() || need == Need::TotalDividends)
    } else if prices::is_about_share_basis(finding) || stays_in_share_count(finding) {
        is_remembered
    } else {
        finding.date == date
    }
}
