//! A new index: the 30 highest trailing yields in TOPIX 500, equally weighted each June.
//!
//!     cargo run --release -p index-core --example top_yield_30 [MARKET_FOLDER]

use index_core::steps::{Buffer, Schedule, Shortlist};
use index_core::{
    Basket, Calendar, Decimal, Error, Methodology, Profile, ReviewDates, Selection, Span, Step,
    Variant, View, Weighting, backtest, measures,
};

const ID: &str = "top-yield-30";
const COUNT: usize = 30;

#[derive(Clone)]
struct TopYield30;

impl Methodology for TopYield30 {
    fn profile(&self) -> Profile {
        Profile::new(ID, "Top Yield 30", Weighting::Factor)
    }

    fn schedule(&self, calendar: &Calendar, year: i32) -> Vec<ReviewDates> {
        Schedule::month_ends(&[5], 1).in_year(calendar, year)
    }

    fn review(
        &self,
        view: &View,
        dates: &ReviewDates,
        incumbents: &Basket,
    ) -> Result<Selection, Error> {
        let mut selection = Selection::default();
        let outside = |list: String| Step::outside("universe", &list);
        let mut list = Shortlist::of_universe(view, ID, "topix500", incumbents, outside)?;
        list.exclude_designated(|designation| Step::designated("universe", designation));
        list.require(View::price, Step::without_data("universe"));

        let year = measures::dividend_year(dates.base, 2);
        let stocks = list.stocks();
        let dividends =
            measures::trailing_dividends(view, ID, dates.base, &year, &stocks, &mut selection)?;
        for ((dividend_yield, dividend), stock) in list.figures_mut().zip(dividends).zip(stocks) {
            *dividend_yield = view.price(stock).map(|price| dividend / price);
        }
        list.break_ties_by_size();
        list.rank_by(|dividend_yield: &Option<Decimal>| *dividend_yield);
        list.choose(Buffer::none(COUNT), incumbents, |place, rank| place.step("rank", rank));

        // One yen's worth of each: the engine sets the scale.
        let basket = list.basket(|stock, _| Some(Decimal::ONE / view.price(stock)?));
        list.record(&mut selection, &basket, |_, reason, _| reason);
        selection.expect(view, COUNT)?;
        Ok(selection)
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = std::env::args().nth(1);
    let market = folder.map_or_else(|| Ok(market_data::sample()), market_data::load)?;
    let run = backtest(&market, TopYield30, Span::default())?;
    for review in &run.reviews {
        let level = run.close(review.dates.effective).and_then(|close| close.level(Variant::Total));
        let level = level.map_or("pending".to_owned(), |level| level.to_string());
        let added = review.with(index_core::Decision::Add).count();
        println!("{}: {added} added, total return {level}", review.dates.effective);
    }
    Ok(())
}
