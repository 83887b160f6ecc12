//! An account's orders, and whether they are worth placing.

use index_core::{Decimal, Error};
use rust_decimal::dec;

use crate::RiskModel;
use crate::problem::{Problem, Sides};
use crate::search::best_plan;

/// Stocks are exchanged for others only if that lowers the score by this share of it, and by
/// [`LEAST_GAIN`] too. A smaller gain is within the model's error.
const LEAST_SHARE_GAINED: f64 = 0.15;
const LEAST_GAIN: f64 = 0.0005;
/// Cash up to this share of the account is no reason to trade.
const IDLE_CASH: f64 = 0.005;

/// One stock that an account holds, or may hold.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Asset {
    /// Its price.
    pub price: Decimal,
    /// The shares that are held.
    pub shares: u64,
    /// Whether more may be bought.
    pub may_buy: bool,
    /// Whether any may be sold.
    pub may_sell: bool,
}

impl Asset {
    /// One that may be bought and sold.
    pub fn new(price: Decimal, shares: u64) -> Self {
        Self { price, shares, may_buy: true, may_sell: true }
    }
}

/// What every order must respect.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// The shares in a lot. The default is 100.
    pub lot: u32,
    /// What a purchase or a sale costs, in basis points of its value. The default is 10.
    pub cost: Decimal,
    /// The smallest order, in yen.
    pub min_order: Decimal,
    /// The most stocks to hold afterwards.
    pub max_stocks: Option<usize>,
}

impl Default for Limits {
    fn default() -> Self {
        Self { lot: 100, cost: dec!(10), min_order: Decimal::ZERO, max_stocks: None }
    }
}

/// The shares to buy of each asset, negative for a sale. They lower the score, which is a year's
/// tracking error plus the cost of trading, both as fractions of the account.
///
/// `assets` are in the order of the model's stocks. Negative `cash` is a withdrawal.
///
/// # Errors
///
/// If no orders can raise that cash or reach `max_stocks`, or an amount is out of range.
pub fn orders(
    risk: &RiskModel,
    assets: &[Asset],
    cash: Decimal,
    limits: &Limits,
) -> Result<Vec<i64>, Error> {
    let whole = Problem::new(risk, assets, cash, limits)?;
    // The least that the account needs: to spend its cash, or to sell what it must.
    let least = if cash < Decimal::ZERO || whole.stocks_held() > whole.max_stocks {
        whole.only(Sides::Sales)
    } else if cash.as_f64() > IDLE_CASH * whole.value {
        whole.only(Sides::Purchases)
    } else {
        whole.only(Sides::Neither)
    };
    let plan = if whole.stocks_held() == 0 {
        best_plan(&whole)
    } else {
        match rayon::join(|| best_plan(&whole), || best_plan(&least)) {
            (Some(best), Some(modest)) if !is_worth_it(modest.score(), best.score()) => {
                Some(modest)
            }
            (best, modest) => best.or(modest),
        }
    };
    let plan = plan.ok_or_else(|| whole.why_impossible())?;
    Ok(plan.lots.iter().map(|lots| lots * i64::from(limits.lot)).collect())
}

fn is_worth_it(before: f64, after: f64) -> bool {
    before - after > LEAST_GAIN.max(LEAST_SHARE_GAINED * before)
}
