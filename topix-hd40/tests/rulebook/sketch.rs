//! A market in a few lines.

use index_core::{Decimal, Error, Outlook, Review, Run, Span, backtest, date};
use test_kit::{Tables, bilingual};
use topix_hd40::{Hd40, Rules};

/// A market that opens in May of one year. A price stands until another is given.
pub(crate) struct Sketch {
    year: i32,
    rules: Rules,
    tables: Tables,
}

impl Sketch {
    /// An index of two stocks, with a buffer of three and no cap.
    pub(crate) fn new(year: i32) -> Self {
        let mut rules = Rules::default();
        rules.count = 2;
        rules.buffer = 3;
        rules.cap = Decimal::ONE;
        Self { year, rules, tables: Tables::default() }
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
        let first = date(self.year, 5, 15);
        let ex_date = date(self.year, 3, 27);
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
        self.tables.add(table, text);
        self
    }

    /// The coming review, as of that day.
    pub(crate) fn preview(&self, as_of: &str) -> Review {
        let mut tables = self.tables.clone();
        tables.add("prices", &format!("date,code,close {as_of},9999,1"));
        let index = Hd40::new(self.rules.clone()).unwrap();
        let market = tables.market();
        let outlook = Outlook::new(&market, index, as_of.parse().ok()).unwrap();
        test_kit::assert_warnings_in_japanese(&outlook.warnings);
        outlook.review
    }

    /// Runs from 1 July, just after the first review took effect.
    pub(crate) fn try_run(&self, to: &str) -> Result<Run, Error> {
        // A price of a stock outside the index makes the data reach the last day.
        let mut tables = self.tables.clone();
        tables.add("prices", &format!("date,code,close {to},9999,1"));
        let market = tables.market();
        let span = Span::default().from(date(self.year, 7, 1)).to(Some(to.parse().unwrap()));
        bilingual(backtest(&market, Hd40::new(self.rules.clone())?, span))
    }

    pub(crate) fn run(&self, to: &str) -> Run {
        self.try_run(to).unwrap()
    }
}
