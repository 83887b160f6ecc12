//! The five indices, under rules shrunk to fit a market of a few stocks.

use index_core::facts::Facts;
use index_core::{Decimal, Error, Market, NaiveDate, Review, Run, Span, backtest, date};
use nikkei_hd50::Hd50;
use rust_decimal::dec;
use topix::Topix;
use topix_hd_growth::HdGrowth;
use topix_hd40::Hd40;

/// By this day a review of each dividend index has taken effect.
pub(crate) const FROM: NaiveDate = date(2024, 9, 2);
pub(crate) const CAP: Decimal = dec!(0.2);
const COUNT: usize = 8;

/// Every index from [`FROM`] to the last price.
pub(crate) fn runs(facts: Facts) -> [Run; 5] {
    let market = Market::new(facts).expect("the market is sound");
    outcomes(&market, Span::default().from(FROM)).map(|run| run.expect("the index runs"))
}

pub(crate) fn outcomes(market: &Market, span: Span) -> [Result<Run, Error>; 5] {
    let mut topix = topix::Rules::default();
    topix.cap = CAP;
    let mut hd40 = topix_hd40::Rules::default();
    (hd40.count, hd40.buffer, hd40.cap) = (COUNT, COUNT + 2, CAP);
    let mut growth = topix_hd_growth::Rules::default();
    (growth.count, growth.keep, growth.winsor_rank) = (COUNT, COUNT - 2, 2);
    let mut hd50 = nikkei_hd50::Rules::default();
    (hd50.count, hd50.min_count, hd50.cap) = (COUNT, COUNT - 1, CAP);
    (hd50.entry_rank, hd50.buffer, hd50.liquidity_band) = (COUNT / 2, COUNT + 2, 4);
    [
        backtest(market, Topix::new(topix.clone()).unwrap(), span),
        backtest(market, Topix::listed_cap(topix.clone()).unwrap(), span),
        backtest(market, Hd40::new(hd40).unwrap(), span),
        backtest(market, HdGrowth::on_topix(growth, topix).unwrap(), span),
        backtest(market, Hd50::new(hd50).unwrap(), span),
    ]
}

/// A line for each verdict, to compare reviews of different markets by.
pub(crate) fn verdicts<'a>(reviews: impl IntoIterator<Item = &'a Review>) -> Vec<String> {
    let lines = reviews.into_iter().flat_map(|review| {
        review.verdicts.iter().map(|verdict| {
            let base = review.dates.base;
            let code = verdict.stock.code();
            let decision = verdict.decision;
            let rank = verdict.rank;
            let weight = verdict.weight;
            format!(
                "{base} {code} {decision:?} {rank:?} {weight:?} {:?}",
                verdict.grounds.figures()
            )
        })
    });
    lines.collect()
}
