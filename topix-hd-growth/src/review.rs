//! II.3(1)b: the half-yearly selection, from the screens to the factors.

use std::cmp::{Ordering, Reverse};

use index_core::facts::Table;
use index_core::{
    Basket, Concern, Decimal, Error, Holding, NaiveDate, Selection, Stock, View, settle,
};
use itertools::{Itertools, izip};
use rust_decimal::dec;

use crate::eligibility::Candidate;
use crate::{
    Grounds, ID, KeepAmong, Measure, Measures, Reason, Rules, Scores, eligibility, scores,
};

static INCOMPLETE_RESULTS: Concern = Concern::new(
    "candidate-with-incomplete-results",
    [
        "candidates lacked a figure in their results, and were not eligible",
        "決算データに欠けがあり、投資適格としなかった銘柄があります",
    ],
    ["Fill in their rows of `financials`.", "`financials` の空欄を埋めてください。"],
);

static OUTDATED_RESULTS: Concern = Concern::new(
    "candidate-with-outdated-results",
    [
        "candidates lack results that should be out, and were scored on older ones",
        "公表済みのはずの決算がなく、古い決算でスコアを計算した銘柄があります",
    ],
    ["Add their latest year to `financials`.", "直近の決算を `financials` に追加してください。"],
);

/// Large enough that a factor keeps all its digits.
const YEN_A_POINT: Decimal = dec!(10_000_000);

/// A candidate that passed the screens, with its scores.
struct Ranked {
    stock: Stock,
    measures: Measures,
    scores: Scores,
    reason: Reason,
}

pub(crate) fn select(
    rules: &Rules,
    view: &View,
    base: NaiveDate,
    incumbents: &Basket,
    topix: &Basket,
) -> Result<Selection, Error> {
    let mut selection = Selection::default();
    let eligible = eligible(rules, view, base, incumbents, &mut selection)?;
    if topix.is_empty() {
        let problem = "no stock is on the `topix` list, which the size score needs";
        return Err(Error::lacking(
            Table::Memberships,
            problem,
            "Add its members to `memberships`.",
        ));
    }
    let screened = screen(rules, eligible, &mut selection);
    let scores = scores::score(rules, view, base, topix, &screened);
    // Each stock is without a place until `choose` gives it one.
    let mut ranking = Vec::new();
    for (Candidate { stock, measures }, scores) in izip!(screened, scores) {
        let reason = Reason::NoPlaceLeft { count: rules.count };
        ranking.push(Ranked { stock, measures, scores, reason });
    }
    // The stocks are in the order of the tie-break, and the sort is stable.
    ranking.sort_by(|a, b| best_first(a.scores.total_score, b.scores.total_score));
    choose(rules, view, incumbents, &mut ranking);
    for (Ranked { stock, measures, scores, reason }, rank) in ranking.into_iter().zip(1..) {
        let holding = if reason.is_selected() { factor(view, stock, &scores) } else { None };
        let grounds =
            Grounds { reason, measures: Some(measures), scores: Some(scores), rank: Some(rank) };
        selection.record(stock, Some(rank), holding, grounds);
    }
    selection.expect(view, rules.count)?;
    Ok(selection)
}

/// (a) and (b): the eligible stocks, largest first, as ties are broken (reading 8).
fn eligible(
    rules: &Rules,
    view: &View,
    base: NaiveDate,
    incumbents: &Basket,
    selection: &mut Selection,
) -> Result<Vec<Candidate>, Error> {
    let mut eligible = Vec::new();
    let mut reasons = Vec::new();
    let stocks = view.candidates(&rules.universe, incumbents)?;
    let accounts = view.measured_once(|view| {
        stocks.iter().map(|&stock| eligibility::accounts(rules, view, base, stock)).collect_vec()
    });
    for (stock, accounts) in izip!(stocks, accounts.iter().cloned()) {
        if let Some(year_end) = accounts.as_ref().ok().and_then(|accounts| accounts.outdated) {
            let detail = format!("the newest are for the year to {year_end}");
            selection.warn(OUTDATED_RESULTS.on(view.date()).about(stock.code()).with(detail));
            selection.lacks(stock, Table::Financials);
        }
        match accounts.and_then(|accounts| eligibility::measure(rules, view, stock, accounts)) {
            Ok(measures) => eligible.push(Candidate { stock, measures }),
            Err(reason) => {
                selection.warn_of_gap(view, stock, reason == Reason::NoData);
                if let Reason::Lacks(column) = reason {
                    selection
                        .warn(INCOMPLETE_RESULTS.on(view.date()).about(stock.code()).with(column));
                }
                if matches!(reason, Reason::Lacks(_) | Reason::TooFewYears { .. }) {
                    selection.lacks(stock, Table::Financials);
                }
                reasons.push(reason.clone());
                selection.record(stock, None, None, Grounds::unscored(reason, None));
            }
        }
    }
    if eligible.is_empty() {
        return Err(nobody_is_eligible(rules, &reasons));
    }
    eligible.sort_by_cached_key(|it| (Reverse(view.float_cap(it.stock).map(settle)), it.stock));
    Ok(eligible)
}

/// The error names the table that stopped the stocks which came closest to being eligible.
fn nobody_is_eligible(rules: &Rules, reasons: &[Reason]) -> Error {
    if reasons.contains(&Reason::NoData) {
        let problem = "no candidate has both a price and `listed_shares`";
        return Error::lacking(Table::Shares, problem, "Add them to `prices` and `shares`.");
    }
    let lacked = reasons
        .iter()
        .find_map(|r| if let Reason::Lacks(column) = r { Some(column) } else { None });
    let problem = match lacked {
        Some(column) => format!("no candidate is eligible, and some lack `{column}`"),
        None => format!(
            "no candidate has {} years of results with a profit and a dividend",
            rules.min_years
        ),
    };
    Error::lacking(Table::Financials, problem, "Add them to `financials`.")
}

/// (c): four screens rank the same eligible stocks, and each cuts its lowest share (reading 23).
fn screen(rules: &Rules, eligible: Vec<Candidate>, selection: &mut Selection) -> Vec<Candidate> {
    let of = eligible.len();
    let mut failures = vec![None; of];
    for measure in Measure::ALL {
        let share = match measure {
            Measure::SalesGrowth => rules.sales_growth_screen,
            Measure::IncomeGrowth => rules.income_growth_screen,
            Measure::Pbr => rules.pbr_screen,
            Measure::EquityRatio => rules.equity_ratio_screen,
        };
        let cut = usize::try_from((Decimal::from(of) * share).floor()).unwrap_or_default();
        let value = |at: &usize| eligible[*at].measures.get(measure);
        let lowest_first = (0..of).sorted_by(|a, b| best_first(value(a), value(b))).rev();
        for (at, place) in lowest_first.zip(1..=cut) {
            failures[at].get_or_insert(Reason::Screened { measure, place, cut, of });
        }
    }
    let mut passed = Vec::new();
    for (Candidate { stock, measures }, failure) in eligible.into_iter().zip(failures) {
        match failure {
            Some(reason) => {
                selection.record(stock, None, None, Grounds::unscored(reason, Some(measures)))
            }
            None => passed.push(Candidate { stock, measures }),
        }
    }
    passed
}

/// (e)① and ②: the best 45 incumbents stay, and the best scores fill the other places (reading 26).
fn choose(rules: &Rules, view: &View, incumbents: &Basket, ranking: &mut [Ranked]) {
    let count = rules.count;
    let keep = rules.keep;
    let mut kept = 0;
    let mut unbarred = 0;
    for ranked in ranking.iter_mut() {
        if view.is_barred(ID, ranked.stock) {
            ranked.reason = Reason::Barred;
            continue;
        }
        unbarred += 1;
        let place = if rules.keep_among == KeepAmong::Incumbents { kept + 1 } else { unbarred };
        if incumbents.contains_key(&ranked.stock) && place <= keep {
            ranked.reason = Reason::Kept { place, keep };
            kept += 1;
        }
    }
    let others =
        ranking.iter_mut().filter(|ranked| matches!(ranked.reason, Reason::NoPlaceLeft { .. }));
    for ranked in others.take(count - kept) {
        ranked.reason = Reason::FillsPlace { count };
    }
}

/// (e)③: score / price, so that the weights on the base date are in proportion to the scores. The
/// engine sets the final scale (reading 27).
fn factor(view: &View, stock: Stock, scores: &Scores) -> Option<Holding> {
    let value = Decimal::from_f64_retain(scores.total_score)? * YEN_A_POINT;
    Some(Holding::new(value / view.price(stock)?))
}

fn best_first(a: f64, b: f64) -> Ordering {
    b.partial_cmp(&a).unwrap_or(Ordering::Equal)
}
