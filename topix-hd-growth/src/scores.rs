//! II.3(1)b(d): the total weight score.

use index_core::{Basket, Decimal, NaiveDate, Stock, View, Weighting};
use itertools::{Itertools, izip};

use crate::statistics::{quotient, standardise};
use crate::{Measure, Measures, Rules, Scores, eligibility};

/// The part of TOPIX's value that must have results for its yield to be reported.
const MIN_COVERAGE: f64 = 0.95;

/// The scores of the stocks that passed the screens, in the same order. They lack [`topix_yield`].
pub(crate) fn score(
    rules: &Rules,
    view: &View,
    topix: &Basket,
    stocks: &[Stock],
    screened: &[Measures],
) -> Vec<Scores> {
    let (parts, growth) = growth_scores(rules, screened);
    let yields = yield_scores(rules, screened);
    let sizes = size_scores(rules, view, topix, stocks);
    let mut scores = Vec::with_capacity(screened.len());
    for (at, growth_score, yield_score, size_score) in izip!(0.., growth, yields, sizes) {
        // ④
        let total_score = (growth_score + yield_score).min(rules.max_growth_and_yield) + size_score;
        scores.push(Scores {
            z_scores: parts.each_ref().map(|part| part[at]),
            growth_score,
            topix_yield: None,
            yield_score,
            size_score,
            total_score,
        });
    }
    scores
}

/// ①: the four measures standardised, averaged, and standardised again. Returns the four as well.
fn growth_scores(rules: &Rules, screened: &[Measures]) -> ([Vec<f64>; 4], Vec<f64>) {
    let parts = Measure::ALL.map(|measure| {
        standardise(rules, &screened.iter().map(|it| it.get(measure)).collect_vec())
    });
    let mean = |at: usize| parts.iter().map(|part| part[at]).sum::<f64>() / parts.len() as f64;
    let scores = standardise(rules, &(0..screened.len()).map(mean).collect_vec());
    (parts, scores.into_iter().map(|z| z.clamp(0.0, rules.max_growth_score)).collect())
}

/// ②: the yield, standardised. Subtracting TOPIX's yield first would shift every stock alike and
/// change no score, so that figure is only reported (reading 25).
fn yield_scores(rules: &Rules, screened: &[Measures]) -> Vec<f64> {
    let yields = screened.iter().map(|it| it.dividend_yield).collect_vec();
    standardise(rules, &yields).into_iter().map(|z| z.clamp(0.0, rules.max_yield_score)).collect()
}

/// ②: the dividend yield of TOPIX's members that have results, unless too many have none.
pub(crate) fn topix_yield(
    rules: &Rules,
    view: &View,
    base: NaiveDate,
    topix: &Basket,
) -> Option<f64> {
    let mut dividends = 0.0;
    let mut covered = 0.0;
    let mut whole = 0.0;
    for (&stock, &holding) in topix {
        let Some(held) = Weighting::FloatCap.value(view, stock, holding) else { continue };
        let latest = eligibility::results(rules, view, base, stock).next();
        whole += held.as_f64();
        if let Some((paid, cap)) =
            latest.and_then(|year| year.total_dividends).zip(view.market_cap(stock))
        {
            dividends += held.as_f64() * quotient(paid, cap);
            covered += held.as_f64();
        }
    }
    (covered > whole * MIN_COVERAGE).then(|| dividends / covered)
}

/// ③: the weight in TOPIX, in percent, with all of TOPIX's factors (reading 22).
fn size_scores(rules: &Rules, view: &View, topix: &Basket, stocks: &[Stock]) -> Vec<f64> {
    let value = |stock| Weighting::FloatCap.value(view, stock, *topix.get(&stock)?);
    let total =
        topix.keys().filter_map(|&stock| value(stock)).fold(Decimal::ZERO, Decimal::saturating_add);
    let percent = |stock| quotient(value(stock).unwrap_or_default() * Decimal::ONE_HUNDRED, total);
    stocks.iter().map(|&stock| percent(stock).min(rules.max_size_score)).collect()
}
