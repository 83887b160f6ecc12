//! A small market, and ways to read a run on it.

use index_core::{Code, Decimal, Review, Run, Span, backtest};
use itertools::Itertools;
use test_kit::{Tables, bilingual, day};
use topix_hd_growth::{Grounds, HdGrowth, Rules};

const TABLES: [(&str, &str); 7] = [
    ("prices", "date,code,close"),
    ("shares", "date,code,listed_shares,free_float"),
    ("memberships", "index,code,from,to"),
    (
        "financials",
        "code,period_end,announced,sales,net_income,total_dividends,net_assets,equity,total_assets,months",
    ),
    ("dividends", "code,ex_date,forecast,actual,announced"),
    ("events", "date,code,kind,ratio,price,other_code,listing_date,shares"),
    ("overrides", "date,index,code,action,value"),
];

/// A member of TOPIX 500 with 10 million shares at ¥1,000: a market cap of 10,000 in the
/// millions of yen that its figures are in. Its years, oldest first, end in March up to 2024.
#[derive(Clone, Copy)]
pub(crate) struct Company {
    pub(crate) code: &'static str,
    /// In percent. TOPIX is worth ¥1 trillion, so a float of 30 is a size score of 0.3.
    pub(crate) float: u32,
    pub(crate) sales: &'static [i64],
    pub(crate) income: &'static [i64],
    pub(crate) dividends: i64,
    pub(crate) net_assets: i64,
    /// Out of total assets of 10,000.
    pub(crate) equity: i64,
}

pub(crate) const A: Company = Company {
    code: "A",
    float: 30,
    sales: &[1000; 3],
    income: &[500; 3],
    dividends: 200,
    net_assets: 5000,
    equity: 4000,
};
pub(crate) const B: Company = Company { code: "B", float: 20, ..A };
pub(crate) const C: Company = Company { code: "C", float: 10, ..A };
pub(crate) const D: Company = Company { code: "D", float: 5, ..A };

/// An index of two stocks that keeps one incumbent. It winsorises nothing, and with under ten
/// companies the screens cut nobody.
#[derive(Clone)]
pub(crate) struct Scenario {
    rules: Rules,
    tables: Tables,
}

impl Scenario {
    /// Four companies that differ only in size. The index holds 600 million of A and 400 of B.
    pub(crate) fn new() -> Self {
        Self::of(&[A, B, C, D])
    }

    pub(crate) fn of(companies: &[Company]) -> Self {
        let rest_of_topix = 10_000 - companies.iter().map(|company| company.float).sum::<u32>();
        let scenario = Self { rules: Rules::default(), tables: Tables::default() }
            .set(|r| (r.count, r.keep, r.winsor_rank) = (2, 1, 1))
            .with("prices", &["2024-06-28,Z,1000"])
            .with("shares", &[&format!("2024-01-04,Z,{rest_of_topix}00000,1")])
            .with("memberships", &["topix,Z,2020-01-06"]);
        companies.iter().fold(scenario, Self::listing)
    }

    fn listing(mut self, company: &Company) -> Self {
        let Company { code, float, dividends, net_assets, equity, .. } = *company;
        let years = company.sales.iter().zip(company.income).rev().zip((0..=2024).rev());
        for ((&sales, &income), year) in years {
            let figures = [sales, income, dividends, net_assets, equity, 10_000];
            let yen = figures.iter().map(|millions| millions * 1_000_000).join(",");
            self = self.with("financials", &[&format!("{code},{year}-03-31,{year}-05-10,{yen}")]);
        }
        self.with("prices", &[&format!("2024-06-28,{code},1000")])
            .with("shares", &[&format!("2024-01-04,{code},10000000,{float}%")])
            .with(
                "memberships",
                &[&format!("topix,{code},2020-01-06"), &format!("topix500,{code},2020-01-06")],
            )
    }

    /// Ends a stock's membership of a list.
    pub(crate) fn leaving(mut self, list: &str, code: &str, on: &str) -> Self {
        self.tables.complete(&format!("{list},{code},2020-01-06,"), on);
        self
    }

    /// The review with base date 2024-06-28.
    pub(crate) fn review(self) -> Review {
        self.until("2024-08-30").reviews.remove(0)
    }

    /// A run from the day that review takes effect.
    pub(crate) fn until(self, to: &str) -> Run {
        self.run("2024-08-30", to)
    }

    pub(crate) fn run(self, from: &str, to: &str) -> Run {
        // A trade in another stock makes the prices reach the last day.
        let scenario = self.with("prices", &[&format!("{to},Z,1000")]);
        let span = Span::default().from(day(from)).to(day(to));
        bilingual(backtest(&scenario.tables.market(), HdGrowth::new(scenario.rules).unwrap(), span))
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

/// The members on the last day, each with its factor in millions.
pub(crate) fn factors(run: &Run) -> String {
    let millions = |count: Decimal| (count / Decimal::from(1_000_000)).round_dp(6).normalize();
    let positions = run.holdings.iter();
    positions.map(|p| format!("{} {}", p.stock.code(), millions(p.shares.count()))).join(", ")
}
