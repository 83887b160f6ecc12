//! The types of a rebalance's result, and its tables.

use std::path::PathBuf;

use index_core::{Decimal, NaiveDate, Text};
use itertools::chain;
use serde::Serialize;

use crate::output::tables::{self, FRACTION, SHARES, YEN};
use crate::output::{Files, workbook};
use crate::report::Page;
use crate::serialise::plain;
use crate::{Basis, Cell, Column, Company, Dataset, Index, Language, Output, Result, Table};

pub(super) const NOTICE: Text = Text::fixed(
    "This is a calculation, not advice.",
    "これは計算結果であり、投資助言ではありません。",
);

/// The result of [`Dataset::rebalance`]. Amounts are in yen, and rates are fractions.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Orders {
    /// What they rest on.
    #[serde(flatten)]
    pub basis: Basis,
    /// What they are, and are not.
    pub notice: Text,
    /// The day whose closes they are priced at.
    pub as_of: NaiveDate,
    /// The day that the target takes effect, if it is a coming review's basket.
    pub effective_date: Option<NaiveDate>,
    /// The holdings and the cash, before the orders.
    #[serde(serialize_with = "plain")]
    pub value: Decimal,
    /// The cash before them.
    #[serde(serialize_with = "plain")]
    pub cash: Decimal,
    /// The value of the purchases.
    #[serde(serialize_with = "plain")]
    pub bought: Decimal,
    /// The value of the sales.
    #[serde(serialize_with = "plain")]
    pub sold: Decimal,
    /// What trading costs.
    #[serde(serialize_with = "plain")]
    pub cost: Decimal,
    /// The cash after the orders and their cost.
    #[serde(serialize_with = "plain")]
    pub cash_left: Decimal,
    /// One-way turnover: the larger of `bought` and `sold`, over the account before any withdrawal.
    #[serde(serialize_with = "plain")]
    pub turnover: Decimal,
    /// The annual tracking error to expect with no orders. `None` if there are too few prices.
    pub tracking_error_before: Option<f64>,
    /// The same after the orders.
    pub tracking_error_after: Option<f64>,
    /// Each stock that is held before or after, in order of code.
    pub stocks: Vec<Order>,
    /// The rate of tax on dividends.
    #[serde(serialize_with = "plain")]
    pub tax_rate: Decimal,
    /// What the new holdings can expect in the next twelve months.
    pub dividends: Vec<DividendMonth>,
    #[serde(skip)]
    pub(crate) index: Index,
    #[serde(skip)]
    pub(crate) data: Dataset,
}

/// One stock of an account.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Order {
    /// The stock.
    #[serde(flatten)]
    pub company: Company,
    /// The shares that are held now.
    pub shares_before: u64,
    /// The shares to buy. It is negative for a sale, and 0 for no order.
    pub shares_change: i64,
    /// The shares that are held afterwards.
    pub shares_after: u64,
    /// Its close.
    #[serde(serialize_with = "plain")]
    pub price: Decimal,
    /// The order's value, which is negative for a sale.
    #[serde(serialize_with = "plain")]
    pub yen: Decimal,
    /// Its weight in the account now.
    #[serde(serialize_with = "plain")]
    pub weight_before: Decimal,
    /// Its weight in the account afterwards.
    #[serde(serialize_with = "plain")]
    pub weight_after: Decimal,
    /// Its weight in the index.
    #[serde(serialize_with = "plain")]
    pub index_weight: Decimal,
    /// The order's size in days of the stock's mean traded value, if that is known.
    #[serde(serialize_with = "plain")]
    pub days_of_traded_value: Option<Decimal>,
}

/// The dividends that are expected to go ex in one month.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct DividendMonth {
    /// The month, as in `2026-03`.
    pub month: String,
    /// Their sum.
    #[serde(serialize_with = "plain")]
    pub before_tax: Decimal,
    /// What the tax leaves of it.
    #[serde(serialize_with = "plain")]
    pub after_tax: Decimal,
    /// How many stocks pay them.
    pub stocks: usize,
}

impl Orders {
    /// `orders`, with a row for each stock, and `expected_dividends`, with one for each month.
    pub fn tables(&self) -> Vec<Table<'_>> {
        let tables = [self.orders_table(), self.dividends_table()];
        tables.map(|table| tables::marked(table, &self.index, &self.basis.caveats)).into()
    }

    fn orders_table(&self) -> Table<'_> {
        let columns = chain!(
            ["code", "name"].map(Column::text),
            ["shares_before", "shares_change", "shares_after"].map(Column::whole),
            [Column::hundredths("price"), Column::whole("yen")],
            ["weight_before", "weight_after", "index_weight"].map(Column::weight),
            [Column::number("days_of_traded_value")],
        );
        Table::new(format!("{}/orders", self.basis.index), columns, &self.stocks, |it: &Order| {
            [
                it.company.code.into(),
                it.company.name.clone().into(),
                Decimal::from(it.shares_before).into(),
                Decimal::from(it.shares_change).into(),
                Decimal::from(it.shares_after).into(),
                Cell::rounded(it.price, SHARES),
                Cell::rounded(it.yen, YEN),
                Cell::rounded(it.weight_before, FRACTION),
                Cell::rounded(it.weight_after, FRACTION),
                Cell::rounded(it.index_weight, FRACTION),
                Cell::rounded(it.days_of_traded_value, 6),
            ]
        })
    }

    fn dividends_table(&self) -> Table<'_> {
        let columns = [
            Column::text("month"),
            Column::whole("before_tax"),
            Column::whole("after_tax"),
            Column::count("stocks"),
        ];
        let path = format!("{}/expected_dividends", self.basis.index);
        Table::new(path, columns, &self.dividends, |it: &DividendMonth| {
            [it.month.clone().into(), it.before_tax.into(), it.after_tax.into(), it.stocks.into()]
        })
    }

    /// The orders, their figures and the dividends, as one HTML page.
    ///
    /// # Errors
    ///
    /// If the page cannot be put together.
    pub fn report(&self, language: Language) -> Result<String> {
        Page::of_orders(self).render(language)
    }

    /// Writes the tables, any workbook and the page to a result folder, and returns their paths.
    ///
    /// # Errors
    ///
    /// If a file cannot be written.
    pub fn write(&self, output: &Output) -> Result<Vec<PathBuf>> {
        let page = format!("{}/rebalance.html", self.basis.index);
        let files =
            Files { book: Some(workbook::of_orders(self)), ..Files::new(self.tables(), page) };
        output.write_answer(files, |language| self.report(language))
    }
}
