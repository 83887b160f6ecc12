//! A coming review's tables and files. `docs/questions.md` describes them.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::PathBuf;

use index_core::{Code, Decimal, Decision};
use itertools::Itertools;

use super::{Candidate, ComingReview, Trade};
use crate::output::tables::{self, FRACTION, SHARES};
use crate::output::{Files, workbook};
use crate::{Cell, Column, Output, Result, Table};

const TRADES: &str = "review_trades";
const ODDS: &str = "review_odds";

/// One sector's members and weight, before a review and after it.
#[derive(Default)]
pub(crate) struct Sector<'a> {
    /// `None` for the stocks that have no sector.
    pub(crate) name: Option<&'a str>,
    old_members: usize,
    members: usize,
    /// `None` if the old weights are not known.
    pub(crate) old_weight: Option<Decimal>,
    pub(crate) weight: Decimal,
}

impl ComingReview {
    /// Every stock's verdict, with the columns of a backtest's `reviews`, its old weight and its
    /// sector. Then `review_sectors`, and `review_odds` and `review_trades` if they were asked for.
    pub fn tables(&self) -> Vec<Table<'_>> {
        let mut all = vec![self.verdicts(), self.sectors_table()];
        all.extend(self.odds.as_ref().map(|_| self.odds_table()));
        all.extend(self.trades.as_ref().map(|trades| self.trades_table(trades)));
        all.into_iter().map(|table| self.marked(table)).collect()
    }

    /// Writes the tables, any workbook and the page to a result folder, and returns their paths.
    ///
    /// # Errors
    ///
    /// If a file cannot be written.
    pub fn write(&self, output: &Output) -> Result<Vec<PathBuf>> {
        let files = Files {
            tables: self.tables(),
            optional_tables: vec![self.path(ODDS), self.path(TRADES)],
            page: self.path("review.html"),
            book: Some(workbook::of_review(&self.data, &self.index, self)),
        };
        output.write_answer(files, |language| self.report(language))
    }

    /// Each sector that has a member before the review or after it, the heaviest first.
    pub(crate) fn sectors(&self) -> Vec<Sector<'_>> {
        let mut sectors = BTreeMap::<_, Sector>::new();
        for stock in self.stocks.iter().filter(|stock| stock.decision != Decision::Out) {
            let name = self.sector_of(stock.company.code);
            let sector = sectors.entry(name).or_default();
            sector.name = name;
            sector.old_members += usize::from(stock.decision != Decision::Add);
            sector.members += usize::from(stock.decision != Decision::Delete);
            sector.weight += stock.weight.unwrap_or_default();
            if self.turnover.is_some() {
                *sector.old_weight.get_or_insert_default() += stock.old_weight.unwrap_or_default();
            }
        }
        sectors.into_values().sorted_by_key(|sector| Reverse(sector.weight)).collect()
    }

    fn sector_of(&self, code: Code) -> Option<&str> {
        self.data.market.security(code)?.sector.as_deref()
    }

    fn path(&self, name: &str) -> String {
        format!("{}/{name}", self.basis.index)
    }

    fn marked<'a>(&self, table: Table<'a>) -> Table<'a> {
        tables::marked(table, &self.index, &self.basis.caveats)
    }

    fn verdicts(&self) -> Table<'_> {
        let review = std::slice::from_ref(&self.review);
        let code = |at: usize| self.review.verdicts[at].stock.code();
        let old_weights: BTreeMap<_, _> =
            self.stocks.iter().filter_map(|it| Some((it.company.code, it.old_weight?))).collect();
        let old_weight = move |at| Cell::rounded(old_weights.get(&code(at)).copied(), FRACTION);
        tables::reviews(self.path("reviews"), &self.data.market, review)
            .with_column(Column::weight("old_weight"), old_weight)
            .with_column(Column::text("sector"), move |at| self.sector_of(code(at)).into())
    }

    fn sectors_table<'a>(&'a self) -> Table<'a> {
        let columns = [
            Column::date("effective_date"),
            Column::text("sector"),
            Column::count("old_members"),
            Column::count("members"),
            Column::weight("old_weight"),
            Column::weight("weight"),
            Column::weight("weight_change"),
        ];
        Table::new(self.path("review_sectors"), columns, self.sectors(), |sector: &Sector<'a>| {
            [
                self.effective_date.into(),
                sector.name.into(),
                (!self.is_initial).then_some(sector.old_members).into(),
                sector.members.into(),
                Cell::rounded(sector.old_weight, FRACTION),
                Cell::rounded(sector.weight, FRACTION),
                Cell::rounded(sector.old_weight.map(|old| sector.weight - old), FRACTION),
            ]
        })
    }

    fn odds_table(&self) -> Table<'_> {
        let columns = [
            Column::date("as_of"),
            Column::text("code"),
            Column::text("name"),
            Column::count("rank"),
            Column::text("decision"),
            Column::chance("chance"),
        ];
        let chance = |stock: &Candidate| stock.chance.and_then(Decimal::from_f64_retain);
        let order = |stock: &&Candidate| (Reverse(chance(stock)), stock.rank.unwrap_or(usize::MAX));
        let stocks = self.stocks.iter().sorted_by_key(order).collect_vec();
        Table::new(self.path(ODDS), columns, stocks, move |stock: &&Candidate| {
            [
                self.as_of.into(),
                stock.company.code.into(),
                stock.company.name.clone().into(),
                stock.rank.into(),
                stock.decision.name().into(),
                Cell::rounded(chance(stock), 6),
            ]
        })
    }

    fn trades_table<'a>(&'a self, trades: &'a [Trade]) -> Table<'a> {
        let columns = [
            Column::date("as_of"),
            Column::text("code"),
            Column::text("name"),
            Column::text("decision"),
            Column::text("side"),
            Column::hundredths("price"),
            Column::whole("yen"),
            Column::whole("lots"),
            Column::number("days_of_traded_value"),
        ];
        let market = self.data.market();
        Table::new(self.path(TRADES), columns, trades, move |trade: &Trade| {
            let code = trade.company.code;
            let price = market.stock(code).and_then(|stock| market.view(self.as_of).price(stock));
            [
                self.as_of.into(),
                code.into(),
                trade.company.name.clone().into(),
                self.review.verdict(code).map(|verdict| verdict.decision.name()).into(),
                if trade.yen.is_sign_positive() { "buy" } else { "sell" }.into(),
                Cell::rounded(price, SHARES),
                Cell::rounded(trade.yen, 0),
                Cell::rounded(trade.lots, 0),
                Cell::rounded(trade.days_of_traded_value, 6),
            ]
        })
    }
}
