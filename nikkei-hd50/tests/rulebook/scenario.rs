//! A small market, and ways to read a run on it.

use index_core::{Code, Review, Run, Span, backtest};
use itertools::Itertools;
use nikkei_hd50::{Grounds, Hd50, Rules};
use rust_decimal::dec;
use test_kit::{Tables, bilingual, day};

const TABLES: [(&str, &str); 8] = [
    ("prices", "date,code,close,traded_value"),
    ("memberships", "index,code,from,to"),
    ("forecasts", "date,code,period_end,annual,months,year_end"),
    ("financials", "code,period_end,announced,net_income"),
    ("dividends", "code,ex_date,forecast,actual,announced,fixed"),
    ("events", "date,code,kind,ratio,price,other_code,listing_date"),
    ("overrides", "date,index,code,action,value"),
    ("published_weights", "date,index,code,weight"),
];

/// Code, price and forecast. The factors are 500,000 down to 100,000.
pub(crate) const FIVE: [(&str, u32, u32); 5] =
    [("A", 1000, 50), ("B", 1000, 40), ("C", 1000, 30), ("D", 1000, 20), ("E", 1000, 10)];

/// An index of three stocks with no cap and no refills. Anyone enters at rank 1, and an incumbent
/// stays to rank 4.
#[derive(Clone)]
pub(crate) struct Scenario {
    rules: Rules,
    tables: Tables,
}

impl Scenario {
    /// [`FIVE`] in 2024. The index holds A, B and C, worth ¥1.2 billion: the divisor is 120,000.
    pub(crate) fn new() -> Self {
        Self::of(&FIVE)
    }

    pub(crate) fn of(stocks: &[(&str, u32, u32)]) -> Self {
        Self::priced_on("2024-05-31", stocks)
    }

    /// Profitable members of the Nikkei 225, most traded first, that reported on 10 May.
    pub(crate) fn priced_on(base: &str, stocks: &[(&str, u32, u32)]) -> Self {
        let year: u32 = base[..4].parse().unwrap();
        let mut scenario = Self { rules: Rules::default(), tables: Tables::default() }.set(|r| {
            r.count = 3;
            r.min_count = 0;
            r.entry_rank = 1;
            r.buffer = 4;
            r.cap = dec!(1);
        });
        for ((code, price, annual), traded) in stocks.iter().zip((1..=100).rev()) {
            scenario = scenario
                .with("prices", &[&format!("{base},{code},{price},{traded}000000")])
                .with("memberships", &[&format!("nikkei225,{code},2000-01-04")])
                .with("forecasts", &[&format!("{year}-05-10,{code},{}-03-31,{annual}", year + 1)])
                .with("financials", &[&format!("{code},{year}-03-31,{year}-05-10,1000000000")]);
        }
        scenario
    }

    /// Ends a stock's membership of the Nikkei 225.
    pub(crate) fn leaving(mut self, code: &str, on: &str) -> Self {
        self.tables.complete(&format!("nikkei225,{code},2000-01-04,"), on);
        self
    }

    /// The review of 2024.
    pub(crate) fn review(self) -> Review {
        self.until("2024-06-28").reviews.remove(0)
    }

    /// A run from the day that review takes effect.
    pub(crate) fn until(self, to: &str) -> Run {
        self.run("2024-06-28", to)
    }

    pub(crate) fn run(self, from: &str, to: &str) -> Run {
        // A trade in another stock makes the prices reach the last day.
        let scenario = self.with("prices", &[&format!("{to},Z,100")]);
        let span = Span::default().from(day(from)).to(day(to));
        bilingual(backtest(&scenario.tables.market(), Hd50::new(scenario.rules).unwrap(), span))
            .unwrap()
    }

    /// Adds rows to a table. A row may leave out its last cells.
    pub(crate) fn with(mut self, table: &str, rows: &[&str]) -> Self {
        self.tables.add_under(&TABLES, table, rows);
        self
    }

    pub(crate) fn set(mut self, change: impl FnOnce(&mut Rules)) -> Self {
        change(&mut self.rules);
        self
    }
}

pub(crate) fn grounds<'a>(review: &'a Review, code: &str) -> &'a Grounds {
    review.verdict(Code::new(code).unwrap()).unwrap().grounds_as().unwrap()
}

/// The members on the last day, each with its weight factor.
pub(crate) fn factors(run: &Run) -> String {
    let positions = run.holdings.iter();
    positions.map(|p| format!("{} {}", p.stock.code(), p.shares.count().normalize())).join(", ")
}
