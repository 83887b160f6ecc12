//! An account's orders, and whether they are worth placing.

use index_core::{Decimal, Error};
use rust_decimal::dec;

use crate::RiskModel;
use crate::problem::{Plan, Problem, Side};
use crate::search::best_plan;

/// Stocks are exchanged for others only if that lowers the score by this share of it, and by
/// [`LEAST_GAIN`] too. A smaller gain is within the model's error.
const LEAST_SHARE_GAINED: f64 = 0.15;
/// The least fall in the score for which any order is placed, unless it must be.
const LEAST_GAIN: f64 = 0.0005;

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
    let plan = if whole.stocks_held() == 0 {
        best_plan(&whole)
    } else {
        match rayon::join(|| best_plan(&whole), || modest_plan(&whole, cash)) {
            (Some(best), Some(modest)) if !is_worth_it(modest.score(), best.score()) => {
                Some(modest)
            }
            (best, modest) => best.or(modest),
        }
    };
    let plan = plan.ok_or_else(|| whole.why_impossible())?;
    Ok(plan.lots.iter().map(|lots| lots * i64::from(limits.lot)).collect())
}

/// The least that the account needs: to sell what it must, or to put its cash to use.
fn modest_plan(problem: &Problem, cash: Decimal) -> Option<Plan> {
    if cash < Decimal::ZERO || problem.stocks_held() > problem.max_stocks {
        return best_plan(&problem.only(Side::Sales));
    }
    let no_orders = problem.plan(vec![0; problem.lines.len()]);
    let purchases = best_plan(&problem.only(Side::Purchases));
    purchases.filter(|plan| plan.score() < no_orders.score() - LEAST_GAIN).or(Some(no_orders))
}

fn is_worth_it(before: f64, after: f64) -> bool {
    before - after > LEAST_GAIN.max(LEAST_SHARE_GAINED * before)
}
