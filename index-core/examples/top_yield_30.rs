//! A new index: the 30 highest trailing yields in TOPIX 500, equally weighted each June.
//!
//!     cargo run --release -p index-core --example top_yield_30 [MARKET_FOLDER]

use std::cmp::Reverse;

use index_core::{
    Basket, Calendar, Decimal, Error, Holding, Methodology, Month, Profile, ReviewDates, Selection,
    Span, Step, Stock, Variant, View, Weighting, backtest, show,
};

const COUNT: usize = 30;

#[derive(Clone)]
struct TopYield30;

impl Methodology for TopYield30 {
    fn profile(&self) -> Profile {
        Profile::new("top-yield-30", "Top Yield 30", Weighting::Factor)
    }

    fn schedule(&self, calendar: &Calendar, year: i32) -> Vec<ReviewDates> {
        let [may, june] = [5, 6].map(|month| calendar.month_end(Month::new(year, month)));
        vec![ReviewDates::new(may, june)]
    }

    fn review(&self, view: &View, _: &ReviewDates, _: &Basket) -> Result<Selection, Error> {
        let priced = view.members("topix500").into_iter().filter_map(|stock| {
            let price = view.price(stock)?;
            Some((Reverse(trailing_dividend(view, stock) / price), stock, price))
        });
        let mut selection = Selection::default();
        for ((Reverse(rate), stock, price), rank) in itertools::sorted(priced).zip(1..) {
            // One yen's worth of each: the engine sets the scale.
            let holding = (rank <= COUNT).then(|| Holding::new(Decimal::ONE / price));
            let reason = format!("a yield of {} ranks {rank}", show::percent(rate));
            selection.record(stock, Some(rank), holding, Step::new("", reason.as_str()));
        }
        selection.expect(view, COUNT)?;
        Ok(selection)
    }
}

/// The last twelve months' dividends, on today's share basis.
fn trailing_dividend(view: &View, stock: Stock) -> Decimal {
    let year = Month::of(view.date()).plus(-11).first_day()..=view.date();
    let paid = view.dividends(stock).filter(|dividend| year.contains(&dividend.ex_date));
    paid.filter_map(|paid| Some(view.after_splits(stock, paid.actual?, paid.ex_date))).sum()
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
