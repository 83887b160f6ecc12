//! A market in a few lines, and a run in a few words.

use index_core::{Adjustment, Decimal, Error, Run, Shares, Span, Variant, backtest, date, round};
use topix_hd40::{Hd40, Rules};

/// A market that opens in May of one year. A price stands until another is given.
pub(crate) struct Sketch {
    year: i32,
    rules: Rules,
    tables: Vec<(&'static str, String)>,
}

impl Sketch {
    /// An index of two stocks, with a buffer of three and no cap.
    pub(crate) fn new(year: i32) -> Self {
        let mut rules = Rules::default();
        (rules.count, rules.buffer, rules.cap) = (2, 3, Decimal::ONE);
        Self { year, rules, tables: Vec::new() }
    }

    /// Members 1001 and 1002, each 500 index shares at ¥1,000, and 1003, which yields too little.
    pub(crate) fn pair(year: i32) -> Self {
        Self::new(year).yielding(&[50, 40, 30])
    }

    /// Stocks from 1001 up, each 1,000 shares at ¥1,000, that paid these dividends.
    pub(crate) fn yielding(self, dividends: &[u32]) -> Self {
        (1001..)
            .zip(dividends)
            .fold(self, |sketch, (code, &paid)| sketch.stock(code, 1000, 1000, paid))
    }

    /// A stock of TOPIX 100, with a free float of 0.5 and one dividend, in March.
    pub(crate) fn stock(self, code: u32, price: u32, listed: u64, dividend: u32) -> Self {
        let (first, ex_date) = (date(self.year, 5, 15), date(self.year, 3, 27));
        self.with("prices", &format!("date,code,close {first},{code},{price}"))
            .with(
                "shares",
                &format!("date,code,listed_shares,free_float {first},{code},{listed},0.5"),
            )
            .with("memberships", &format!("index,code,from topix100,{code},2010-01-04"))
            .with("dividends", &format!("code,ex_date,actual {code},{ex_date},{dividend}"))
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

    /// Runs from 1 July, just after the first review took effect.
    pub(crate) fn try_run(&self, to: &str) -> Result<Run, Error> {
        // A price of a stock outside the index makes the data reach the last day.
        let last = format!("date,code,close\n{to},9999,1");
        let tables = self.tables.iter().map(|(name, text)| (*name, text.as_str()));
        let tables: Vec<_> = tables.chain([("prices", last.as_str())]).collect();
        let market = market_data::from_text(&tables).unwrap();
        let span = Span::default().from(date(self.year, 7, 1)).to(Some(to.parse().unwrap()));
        backtest(&market, Hd40::new(self.rules.clone())?, span)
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
