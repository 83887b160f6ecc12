//! II.3(1)b: the half-yearly selection, from the screens to the factors.

use std::collections::BTreeMap;

use index_core::facts::Table;
use index_core::steps::{Buffer, Cut, Shortlist};
use index_core::{Basket, Concern, Decimal, Error, NaiveDate, Selection, Stock, View, text};
use itertools::Itertools;
use rust_decimal::dec;

use crate::{
    Grounds, ID, KeepAmong, Measure, Measures, Reason, Rules, Scores, eligibility, scores,
};

static INCOMPLETE_RESULTS: Concern = Concern::new(
    "candidate-with-incomplete-results",
    [
        "candidates lacked a figure in their results, and were not eligible",
        "決算データに欠けがあり、投資適格としなかった銘柄があります",
    ],
    ["Fill in their rows of `financials`.", "`financials` の空欄に値を入力してください。"],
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

/// What a review has found about a stock so far.
#[derive(Default)]
struct Figures {
    /// Once it is eligible.
    measures: Option<Measures>,
    /// Once it has passed the screens.
    scores: Option<Scores>,
}

type List<'a> = Shortlist<'a, Figures, Reason>;

pub(crate) fn select(
    rules: &Rules,
    view: &View,
    base: NaiveDate,
    incumbents: &Basket,
    topix: &Basket,
) -> Result<Selection, Error> {
    let mut selection = Selection::default();

    // (a) The universe, less the designated stocks.
    let mut list =
        List::of_universe(view, ID, &rules.universe, incumbents, Reason::OutsideUniverse)?;
    list.exclude_designated(Reason::Designated);

    // TOPIX's yield is only reported (reading 25), so another core can work it out meanwhile.
    let mut topix_yield = None;
    rayon::in_place_scope(|scope| {
        scope.spawn(|_| {
            topix_yield = *view.measured_once(|view| scores::topix_yield(rules, view, base, topix));
        });

        // (b) and (c). A tie goes to the larger stock, here and in the ranking (reading 8).
        keep_eligible(rules, view, base, &mut list, &mut selection)?;
        list.break_ties_by_size();
        screen(rules, &mut list);

        // (d)
        add_scores(rules, view, topix, &mut list)
    })?;

    // (e)① and ②: the best 45 incumbents stay, and the best scores fill the rest (reading 26).
    list.rank_by(|figures| figures.scores.map(|scores| scores.total_score));
    let buffer = match rules.keep_among {
        KeepAmong::Incumbents => Buffer::among_incumbents(rules.count, rules.keep),
        KeepAmong::All => Buffer::among_selectable(rules.count, rules.keep),
    };
    list.choose(buffer, incumbents, |place, _| Reason::of_place(place, rules.count));

    // (e)③
    let basket = list.basket(|stock, figures| factor(view, stock, figures.scores?));
    list.record(&mut selection, &basket, |candidate, reason, _| {
        let Figures { measures, scores } = candidate.figures;
        let scores = scores.map(|scores| Scores { topix_yield, ..scores });
        Grounds { reason, measures, scores, rank: candidate.rank }
    });
    selection.expect(view, rules.count)?;
    Ok(selection)
}

/// (b): measures the eligible stocks, and takes out the others.
fn keep_eligible(
    rules: &Rules,
    view: &View,
    base: NaiveDate,
    list: &mut List,
    selection: &mut Selection,
) -> Result<(), Error> {
    let stocks = list.stocks();
    let accounts = view.measured_once(|view| {
        stocks.iter().map(|&stock| eligibility::accounts(rules, view, base, stock)).collect_vec()
    });
    let mut accounts = accounts.iter().cloned();
    list.exclude(|stock, figures| {
        let accounts = accounts.next()?;
        if let Some(year_end) = accounts.as_ref().ok().and_then(|accounts| accounts.outdated) {
            let detail = text!(
                "the newest are for the year to {year_end}",
                "最新の決算は{year_end}に終わった期"
            );
            selection.warn(OUTDATED_RESULTS.on(view.date()).about(stock.code()).saying(detail));
            selection.lacks(stock, Table::Financials);
        }
        match accounts.and_then(|accounts| eligibility::measure(rules, view, stock, accounts)) {
            Ok(measures) => {
                figures.measures = Some(measures);
                None
            }
            Err(reason) => {
                warn_of_gap(view, stock, &reason, selection);
                Some(reason)
            }
        }
    });
    if list.open().is_empty() {
        let reasons = list.all().filter_map(|(_, reason)| reason.cloned()).collect_vec();
        return Err(nobody_is_eligible(rules, &reasons));
    }
    Ok(())
}

/// Tells the selection if a stock is ineligible for want of data.
fn warn_of_gap(view: &View, stock: Stock, reason: &Reason, selection: &mut Selection) {
    selection.warn_of_gap(view, stock, *reason == Reason::NoData);
    if let Reason::Lacks(column) = *reason {
        let detail = text!("{column}", "`{column}`");
        selection.warn(INCOMPLETE_RESULTS.on(view.date()).about(stock.code()).saying(detail));
    }
    if matches!(reason, Reason::Lacks(_) | Reason::TooFewYears { .. }) {
        selection.lacks(stock, Table::Financials);
    }
}

/// The error names the table that stopped the stocks which came closest to being eligible.
fn nobody_is_eligible(rules: &Rules, reasons: &[Reason]) -> Error {
    if reasons.contains(&Reason::NoData) {
        let problem = text!(
            "no candidate has both a price and `listed_shares`",
            "株価と `listed_shares` のそろった候補銘柄がありません"
        );
        return Error::stated(
            problem,
            text!(
                "Add them to `prices` and `shares`.",
                "`prices` と `shares` に追加してください。"
            ),
        )
        .for_lack_of(Table::Shares);
    }
    let lacked = reasons
        .iter()
        .find_map(|r| if let Reason::Lacks(column) = r { Some(column) } else { None });
    let problem = match lacked {
        Some(column) => text!(
            "no candidate is eligible, and some lack `{column}`",
            "投資適格銘柄がなく、`{column}` のない候補銘柄があります"
        ),
        None => text!(
            "no candidate has {years} years of results with a profit and a dividend",
            "決算が{years}期以上あり、黒字で配当のある候補銘柄がありません",
            years = rules.min_years
        ),
    };
    Error::stated(problem, text!("Add them to `financials`.", "`financials` に追加してください。"))
        .for_lack_of(Table::Financials)
}

/// (c): four screens rank the same eligible stocks, and each cuts its lowest share (reading 23).
fn screen(rules: &Rules, list: &mut List) {
    let mut failures = BTreeMap::new();
    for measure in Measure::ALL {
        let share = match measure {
            Measure::SalesGrowth => rules.sales_growth_screen,
            Measure::IncomeGrowth => rules.income_growth_screen,
            Measure::Pbr => rules.pbr_screen,
            Measure::EquityRatio => rules.equity_ratio_screen,
        };
        let value = |figures: &Figures| figures.measures.as_ref().map(|it| it.get(measure));
        for Cut { stock, place, cut, of, .. } in list.lowest(share, value) {
            failures.entry(stock).or_insert(Reason::Screened { measure, place, cut, of });
        }
    }
    list.exclude(|stock, _| failures.remove(&stock));
}

/// (d): the scores of the stocks that passed the screens.
fn add_scores(rules: &Rules, view: &View, topix: &Basket, list: &mut List) -> Result<(), Error> {
    if topix.is_empty() {
        let problem = text!(
            "no stock is on the `topix` list, which the size score needs",
            "サイズスコアに必要なリスト `topix` に銘柄がありません"
        );
        let remedy = text!(
            "Add its members to `memberships`.",
            "構成銘柄を `memberships` に追加してください。"
        );
        return Err(Error::stated(problem, remedy).for_lack_of(Table::Memberships));
    }
    let measures = list.open().iter().filter_map(|it| it.figures.measures).collect_vec();
    let scores = scores::score(rules, view, topix, &list.stocks(), &measures);
    for (figures, scores) in list.figures_mut().zip(scores) {
        figures.scores = Some(scores);
    }
    Ok(())
}

/// (e)③: score / price, so that the weights on the base date are in proportion to the scores. The
/// engine sets the final scale (reading 27).
fn factor(view: &View, stock: Stock, scores: Scores) -> Option<Decimal> {
    let value = Decimal::from_f64_retain(scores.total_score)? * YEN_A_POINT;
    Some(value / view.price(stock)?)
}
