//! A market in a few lines, and a run in a few words.

use index_core::{
    Adjustment, Calendar, Decimal, Error, Market, NaiveDate, Run, Shares, Span, Variant, backtest,
    date, round,
};
use topix::{Rules, Topix};

/// A market whose prices stand until others are given.
pub(crate) struct Sketch {
    first: NaiveDate,
    rules: Rules,
    index: fn(Rules) -> Result<Topix, Error>,
    tables: Vec<(&'static str, String)>,
}

impl Sketch {
    /// Members from 1001 up, each with 1,000 listed shares, so 500 index shares and ¥50,000.
    pub(crate) fn new(first: &str, members: u32) -> Self {
        let (first, rules) = (first.parse().unwrap(), Rules::default());
        let empty = Self { first, rules, index: Topix::new, tables: Vec::new() };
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
        self.tables.push((table, text.split_whitespace().collect::<Vec<_>>().join("\n")));
        self
    }

    pub(crate) fn market(&self, to: &str) -> Market {
        // A price of a fund outside the index makes the data reach the last day.
        let last = format!("date,code,close\n{to},9999,1");
        let tables = self.tables.iter().map(|(name, text)| (*name, text.as_str()));
        let tables: Vec<_> = tables
            .chain([("prices", last.as_str()), ("securities", "code,market\n9999,etf")])
            .collect();
        market_data::from_text(&tables).unwrap()
    }

    pub(crate) fn try_run(&self, to: &str) -> Result<Run, Error> {
        let span = Span::default().from(self.first).to(Some(to.parse().unwrap()));
        backtest(&self.market(to), (self.index)(self.rules.clone())?, span)
    }

    pub(crate) fn run(&self, to: &str) -> Run {
        self.try_run(to).unwrap()
    }
}

pub(crate) fn figure(value: Decimal) -> Decimal {
    round(value, 6).normalize()
}

/// Each adjustment as `day code cause: change in index shares at price = amount`.
pub(crate) fn adjustments(run: &Run) -> Vec<String> {
    let line = |a: &Adjustment| {
        let [before, after] =
            [a.shares_before, a.shares_after].map(|s| s.map_or(Decimal::ZERO, Shares::count));
        let [change, price, amount] = [after - before, a.price, a.amount].map(figure);
        format!("{} {} {}: {change} at {price} = {amount}", a.date, a.stock, a.cause.name())
    };
    run.adjustments.iter().map(line).collect()
}

/// Each member on the last day as `code: index shares`.
pub(crate) fn holdings(run: &Run) -> Vec<String> {
    run.holdings.iter().map(|p| format!("{}: {}", p.stock, figure(p.shares.count()))).collect()
}

/// The level on the last day.
pub(crate) fn level(run: &Run, variant: Variant) -> String {
    run.closes.last().unwrap().level(variant).unwrap().to_string()
}

/// The codes that the run warns of under the given name.
pub(crate) fn warned(run: &Run, concern: &str) -> Vec<String> {
    let warnings = run.warnings.iter().filter(|warning| warning.concern.name() == concern);
    warnings.map(|warning| warning.code.map(|code| code.to_string()).unwrap_or_default()).collect()
}
