//! Why an index moved on a day, and why a stock is in or out.

mod day;
mod stock;

pub use day::{DayMove, StockMove, VariantMove};
use index_core::{Adjustment, Cause, Decimal, Market, NaiveDate, Payout, Shares, show};
use serde::{Serialize, Serializer};
pub use stock::{CompanyEvent, ReviewPath, ReviewStep, StockHistory};

use crate::Company;
use crate::serialise::plain;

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
    pub text: String,
}

impl IndexAdjustment {
    fn of(market: &Market, adjustment: &Adjustment) -> Self {
        let count = |shares: Option<Shares>| shares.unwrap_or_default().count();
        let change = count(adjustment.shares_after) - count(adjustment.shares_before);
        let shares = show::number(change.abs(), 0);
        let price = show::yen(adjustment.price);
        let what = match (adjustment.shares_before, adjustment.shares_after) {
            (None, _) => format!("joined with {shares} index shares at {price}"),
            (_, None) => format!("left with {shares} index shares at {price}"),
            (before, after) if after > before => format!("{shares} more index shares at {price}"),
            (before, after) if after < before => format!("{shares} fewer index shares at {price}"),
            _ => format!("base price moved to {price}"),
        };
        let mut text = format!("{}: {what}", adjustment.cause.name());
        if !adjustment.section.is_empty() {
            text += &format!(" [{}]", adjustment.section);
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
    pub text: String,
}

impl IndexDividend {
    fn of(market: &Market, payout: &Payout) -> Self {
        let yen = show::yen(payout.per_share);
        let text = if payout.is_true_up() {
            format!("true-up of {yen} a share, for the dividend of {}", payout.ex_date)
        } else {
            format!("dividend of {yen} a share")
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
