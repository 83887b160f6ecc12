//! Why an index moved on a day, and why a stock is in or out.

mod day;
mod stock;

pub use day::{DayMove, StockMove, VariantMove};
use index_core::{Adjustment, Cause, Decimal, Market, NaiveDate, Payout, Shares, Text, show, text};
use serde::{Serialize, Serializer};
pub use stock::{CompanyEvent, ReviewPath, ReviewStep, StockHistory};

use crate::Company;
use crate::serialise::plain;
use crate::wording;

/// A change to one member that the index's base absorbed.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct IndexAdjustment {
    /// The member.
    #[serde(flatten)]
    pub company: Company,
    /// The day before whose open it was made.
    pub date: NaiveDate,
    /// What called for it.
    #[serde(serialize_with = "plain")]
    pub cause: Cause,
    /// The index shares after, less those before.
    #[serde(serialize_with = "plain")]
    pub index_shares_change: Decimal,
    /// The price at which it was valued.
    #[serde(serialize_with = "plain")]
    pub price: Decimal,
    /// The change in the index's market value, in yen.
    #[serde(serialize_with = "plain")]
    pub amount: Decimal,
    /// The rulebook's section.
    pub section: &'static str,
    /// What it did, in words.
    #[serde(skip)]
    pub text: Text,
}

impl IndexAdjustment {
    fn of(market: &Market, adjustment: &Adjustment) -> Self {
        let count = |shares: Option<Shares>| shares.unwrap_or_default().count();
        let change = count(adjustment.shares_after) - count(adjustment.shares_before);
        let shares = show::number(change.abs(), 0);
        let price = show::yen_text(adjustment.price);
        let what = match (adjustment.shares_before, adjustment.shares_after) {
            (None, _) => text!(
                "joined with {shares} index shares at {price}",
                "指数用株式数 {shares} 株、{price} で追加"
            ),
            (_, None) => text!(
                "left with {shares} index shares at {price}",
                "指数用株式数 {shares} 株、{price} で除外"
            ),
            (before, after) if after > before => text!(
                "{shares} more index shares at {price}",
                "指数用株式数が {shares} 株増加（{price}）"
            ),
            (before, after) if after < before => text!(
                "{shares} fewer index shares at {price}",
                "指数用株式数が {shares} 株減少（{price}）"
            ),
            _ => text!("base price moved to {price}", "基準値段を {price} に変更"),
        };
        let mut text = Text::join([wording::cause(adjustment.cause), what], ": ");
        if !adjustment.section.is_empty() {
            text = text!(
                "{text} [{section}]",
                "{text} [{section}]",
                section = show::section(adjustment.section)
            );
        }
        Self {
            company: Company::of(market, adjustment.stock.code()),
            date: adjustment.date,
            cause: adjustment.cause,
            index_shares_change: change,
            price: adjustment.price,
            amount: adjustment.amount,
            section: adjustment.section,
            text,
        }
    }
}

/// A dividend that the total return counted.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct IndexDividend {
    /// The member.
    #[serde(flatten)]
    pub company: Company,
    /// The day that it was counted.
    pub date: NaiveDate,
    /// Whether it corrects an earlier estimate.
    #[serde(rename = "kind", serialize_with = "kind")]
    pub is_true_up: bool,
    /// The dividend's ex-date.
    pub ex_date: NaiveDate,
    /// Yen a share.
    #[serde(serialize_with = "plain")]
    pub per_share: Decimal,
    /// Yen for all the index shares.
    #[serde(serialize_with = "plain")]
    pub amount: Decimal,
    /// What it was, in words.
    #[serde(skip)]
    pub text: Text,
}

impl IndexDividend {
    fn of(market: &Market, payout: &Payout) -> Self {
        let yen = show::yen_text(payout.per_share);
        let text = if payout.is_true_up() {
            text!(
                "true-up of {yen} a share, for the dividend of {ex_date}",
                "{ex_date} の配当の微調整、1株あたり {yen}",
                ex_date = payout.ex_date
            )
        } else {
            text!("dividend of {yen} a share", "配当、1株あたり {yen}")
        };
        Self {
            company: Company::of(market, payout.stock.code()),
            date: payout.date,
            is_true_up: payout.is_true_up(),
            ex_date: payout.ex_date,
            per_share: payout.per_share,
            amount: payout.amount,
            text,
        }
    }
}

fn kind<S: Serializer>(is_true_up: &bool, to: S) -> Result<S::Ok, S::Error> {
    to.serialize_str(if *is_true_up { "true_up" } else { "estimate" })
}
