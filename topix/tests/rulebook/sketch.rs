//! A market in a few lines.

use index_core::{Calendar, Error, Market, NaiveDate, Run, Span, backtest, date};
use test_kit::{Tables, bilingual};
use topix::{Rules, Topix};

/// A market whose prices stand until others are given.
pub(crate) struct Sketch {
    first: NaiveDate,
    rules: Rules,
    index: fn(Rules) -> Result<Topix, Error>,
    tables: Tables,
}

impl Sketch {
    /// Members from 1001 up, each with 1,000 listed shares, so 500 index shares and ¥50,000.
    pub(crate) fn new(first: &str, members: u32) -> Self {
        let first = first.parse().unwrap();
        let rules = Rules::default();
        let empty = Self { first, rules, index: Topix::new, tables: Tables::default() };
        (1001..1001 + members).fold(empty, |sketch, code| sketch.member(code, 1000))
    }

    /// A stock outside the index, at ¥100 and with a free float of 0.5.
    pub(crate) fn outsider(self, code: u32, listed: u32) -> Self {
        let first = self.first;
        self.with("prices", &format!("date,code,close {first},{code},100")).with(
            "shares",
            &format!("date,code,listed_shares,free_float {first},{code},{listed},0.5"),
        )
    }

    pub(crate) fn member(self, code: u32, listed: u32) -> Self {
        self.outsider(code, listed)
            .with("memberships", &format!("index,code,from topix,{code},2010-01-04"))
    }

    /// Trades `value` yen on each of the first `days` business days of the re-test's 12 months.
    pub(crate) fn trading(self, code: u32, value: u32, days: usize) -> Self {
        let calendar = Calendar::tokyo();
        let year = calendar.days(date(2022, 9, 1), date(2023, 8, 31));
        let months = year.chunk_by(|a, b| index_core::Month::of(*a) == index_core::Month::of(*b));
        let rows = months
            .flat_map(|month| month.iter().take(days))
            .map(|day| format!("{day},{code},100,{value}"));
        self.with(
            "prices",
            &format!("date,code,close,traded_value {}", rows.collect::<Vec<_>>().join(" ")),
        )
    }

    /// Trades `value` yen at ¥100 on every business day from `first` to August 2029.
    pub(crate) fn trading_since(self, code: u32, value: u32, first: &str) -> Self {
        let calendar = Calendar::tokyo();
        let days = calendar.days(first.parse().unwrap(), date(2029, 8, 31));
        let rows: Vec<_> = days.iter().map(|day| format!("{day},{code},100,{value}")).collect();
        self.with("prices", &format!("date,code,close,traded_value {}", rows.join(" ")))
    }

    pub(crate) fn listed_cap(self) -> Self {
        Self { index: Topix::listed_cap, ..self }
    }

    pub(crate) fn ruled(mut self, change: impl FnOnce(&mut Rules)) -> Self {
        change(&mut self.rules);
        self
    }

    /// Adds rows to a table. `text` starts with its own header, and has a space between rows.
    pub(crate) fn with(mut self, table: &'static str, text: &str) -> Self {
        self.tables.add(table, text);
        self
    }

    pub(crate) fn market(&self, to: &str) -> Market {
        // A price of a fund outside the index makes the data reach the last day.
        let mut tables = self.tables.clone();
        tables.add("prices", &format!("date,code,close {to},9999,1"));
        tables.add("securities", "code,market 9999,etf");
        tables.market()
    }

    pub(crate) fn try_run(&self, to: &str) -> Result<Run, Error> {
        let span = Span::default().from(self.first).to(Some(to.parse().unwrap()));
        bilingual(backtest(&self.market(to), (self.index)(self.rules.clone())?, span))
    }

    pub(crate) fn run(&self, to: &str) -> Run {
        self.try_run(to).unwrap()
    }
}
