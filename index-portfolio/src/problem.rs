//! An account as a problem in whole lots, and a plan of orders with its score.

use index_core::{Decimal, Error, Text, round, show, text};
use itertools::izip;
use nalgebra::{DMatrix, DVector};
use rust_decimal::dec;
use rust_decimal::prelude::ToPrimitive;

use crate::{Asset, Limits, RiskModel};

/// Cash is counted in whole thousandths of a yen, each rounded against the account. So a plan that
/// fits here also fits in exact arithmetic.
const PARTS_OF_A_YEN: Decimal = dec!(1000);
const MOST_YEN: Decimal = dec!(1e15);
const MOST_LOTS: i64 = 1 << 31;

#[derive(Clone)]
pub(crate) struct Problem<'a> {
    covariance: &'a DMatrix<f64>,
    pub(crate) lines: Vec<Line>,
    cash: i64,
    /// What trading costs, as a fraction of what is traded.
    pub(crate) cost: f64,
    pub(crate) max_stocks: usize,
}

/// One stock's terms. An order is a number of lots, which is negative for a sale.
#[derive(Clone, Copy)]
pub(crate) struct Line {
    pub(crate) target: f64,
    /// Its weight in the account before any order.
    pub(crate) weight: f64,
    pub(crate) lot_weight: f64,
    /// The variance of one lot's return.
    pub(crate) lot_variance: f64,
    /// The cash that buying a lot takes, and that selling one brings.
    pub(crate) outlay: i64,
    pub(crate) proceeds: i64,
    pub(crate) lowest: i64,
    pub(crate) highest: i64,
    /// The fewest lots in an order.
    smallest: i64,
    /// The order that leaves no shares. An odd lot has none.
    pub(crate) closing: Option<i64>,
}

#[derive(Clone, Copy)]
pub(crate) enum Side {
    Purchases,
    Sales,
}

/// An order for each stock, with the running sums that make one change quick to judge.
#[derive(Clone)]
pub(crate) struct Plan {
    pub(crate) lots: Vec<i64>,
    /// Each stock's covariance with the account's difference from the index.
    pub(crate) gradient: DVector<f64>,
    variance: f64,
    /// The cost of the orders, as a fraction of the account.
    charges: f64,
    pub(crate) cash: i64,
    pub(crate) stocks: usize,
}

impl<'a> Problem<'a> {
    pub(crate) fn new(
        risk: &'a RiskModel,
        assets: &[Asset],
        cash: Decimal,
        limits: &Limits,
    ) -> Result<Self, Error> {
        if assets.len() != risk.target.len() {
            return Err(Error::stated(
                text!(
                    "the assets are not the model's",
                    "資産の数が、リスクモデルの銘柄数と一致しません"
                ),
                text!("Give one for each stock.", "銘柄ごとに1つずつ指定してください。"),
            ));
        } else if limits.lot == 0 || !(dec!(0)..=dec!(1000)).contains(&limits.cost) {
            let remedy = text!(
                "Give a lot of 1 or more, and a cost from 0 to 1000 basis points.",
                "単元は1株以上、売買コストは0〜1000bpで指定してください。"
            );
            return Err(Error::stated(
                text!("the lot or the cost is out of range", "単元または売買コストが範囲外です"),
                remedy,
            ));
        }
        let mut held = Decimal::ZERO;
        for asset in assets {
            held = held.saturating_add(asset.price.saturating_mul(asset.shares.into()));
        }
        let value = held.saturating_add(cash);
        if held > MOST_YEN || value > MOST_YEN {
            let remedy = text!(
                "Check the numbers of shares, and the cash.",
                "保有株数と現金の額を確認してください。"
            );
            return Err(Error::stated(
                text!(
                    "the account is worth more than 1e15 yen",
                    "口座の評価額が1,000兆円を超えています"
                ),
                remedy,
            ));
        } else if value <= Decimal::ZERO {
            let problem = text!(
                "the holdings are worth {held}, so nothing is left",
                "保有銘柄の評価額は{held}で、運用する資産が残りません",
                held = yen(held)
            );
            return Err(Error::stated(
                problem,
                text!(
                    "Add cash, or withdraw less.",
                    "現金を追加するか、出金額を減らしてください。"
                ),
            ));
        }
        let lines = izip!(assets, &risk.target, risk.covariance.diagonal().iter())
            .map(|(asset, &target, &variance)| Line::new(asset, target, variance, value, limits))
            .collect();
        Ok(Self {
            covariance: &risk.covariance,
            lines,
            cash: whole((cash * PARTS_OF_A_YEN).floor()),
            cost: limits.cost.as_f64() / 1e4,
            max_stocks: limits.max_stocks.unwrap_or(usize::MAX),
        })
    }

    pub(crate) fn only(&self, side: Side) -> Self {
        let mut narrowed = self.clone();
        for line in &mut narrowed.lines {
            match side {
                Side::Purchases => line.lowest = 0,
                Side::Sales => line.highest = 0,
            }
        }
        narrowed
    }

    pub(crate) fn stocks_held(&self) -> usize {
        self.lines.iter().filter(|line| line.is_held(0)).count()
    }

    pub(crate) fn why_impossible(&self) -> Error {
        let staying = self.lines.iter().filter(|line| line.is_held(line.lowest)).count();
        if staying > self.max_stocks {
            let problem = text!(
                "{staying} stocks cannot be sold off, as they are kept, have odd lots or are below the smallest order",
                "{staying}銘柄は、保有を続ける指定がある、単元未満株がある、または最低注文金額に満たないため、すべては売却できません"
            );
            return Error::stated(
                problem,
                text!(
                    "Allow more stocks, a smaller order or a lot of 1.",
                    "銘柄数の上限を増やすか、最低注文金額を下げるか、単元を1株にしてください。"
                ),
            );
        }
        let raised: i64 = self.lines.iter().map(|line| -line.spending(line.lowest)).sum();
        let raised = yen((Decimal::from(raised) / PARTS_OF_A_YEN).floor());
        let problem = text!(
            "selling all that may be sold brings only {raised}, after costs",
            "売却できる銘柄をすべて売っても、コスト差引後で{raised}にしかなりません"
        );
        Error::stated(
            problem,
            text!(
                "Withdraw less, keep fewer stocks, or allow a lot of 1.",
                "出金額を減らすか、保有を続ける銘柄を減らすか、単元を1株にしてください。"
            ),
        )
    }

    pub(crate) fn plan(&self, lots: Vec<i64>) -> Plan {
        let orders = || self.lines.iter().zip(lots.iter().copied());
        let active = orders().map(|(line, lots)| line.weight_after(lots) - line.target);
        let active = DVector::from_iterator(lots.len(), active);
        let gradient = self.covariance * &active;
        let traded: f64 = orders().map(|(line, lots)| line.lot_weight * lots.abs() as f64).sum();
        Plan {
            variance: active.dot(&gradient),
            gradient,
            charges: self.cost * traded,
            cash: self.cash - orders().map(|(line, lots)| line.spending(lots)).sum::<i64>(),
            stocks: orders().filter(|(line, lots)| line.is_held(*lots)).count(),
            lots,
        }
    }

    /// The plan's variance and charges, if one stock's order were `lots`.
    fn sums_with(&self, plan: &Plan, stock: usize, lots: i64) -> (f64, f64) {
        let line = &self.lines[stock];
        let before = plan.lots[stock];
        let step = (lots - before) as f64;
        let slope = 2.0 * line.lot_weight * plan.gradient[stock];
        let traded = line.lot_weight * (lots.abs() - before.abs()) as f64;
        (
            plan.variance + step * (slope + step * line.lot_variance),
            plan.charges + self.cost * traded,
        )
    }

    pub(crate) fn score_with(&self, plan: &Plan, stock: usize, lots: i64) -> f64 {
        let (variance, charges) = self.sums_with(plan, stock, lots);
        variance.max(0.0).sqrt() + charges
    }

    pub(crate) fn change(&self, plan: &mut Plan, stock: usize, lots: i64) {
        let line = &self.lines[stock];
        let before = plan.lots[stock];
        (plan.variance, plan.charges) = self.sums_with(plan, stock, lots);
        let step = (lots - before) as f64 * line.lot_weight;
        plan.gradient.axpy(step, &self.covariance.column(stock), 1.0);
        plan.cash -= line.spending(lots) - line.spending(before);
        plan.stocks += usize::from(line.is_held(lots));
        plan.stocks -= usize::from(line.is_held(before));
        plan.lots[stock] = lots;
    }
}

impl Plan {
    pub(crate) fn score(&self) -> f64 {
        self.tracking_error() + self.charges
    }

    pub(crate) fn tracking_error(&self) -> f64 {
        self.variance.max(0.0).sqrt()
    }
}

impl Line {
    fn new(asset: &Asset, target: f64, variance: f64, value: Decimal, limits: &Limits) -> Self {
        let lot = u64::from(limits.lot);
        let lot_value = asset.price.saturating_mul(lot.into()).clamp(dec!(0.001), MOST_YEN);
        let cost = limits.cost / dec!(10_000);
        let smallest = limits.min_order.clamp(dec!(0), MOST_YEN) / lot_value;
        let smallest = whole(smallest.ceil()).max(1);
        let held = whole((asset.shares / lot).into());
        let affordable = whole((value / lot_value).floor()).min(MOST_LOTS);
        let lot_weight = lot_value.as_f64() / value.as_f64();
        Self {
            target,
            weight: asset.price.as_f64() * asset.shares as f64 / value.as_f64(),
            lot_weight,
            lot_variance: lot_weight * lot_weight * variance,
            outlay: whole((lot_value * (Decimal::ONE + cost) * PARTS_OF_A_YEN).ceil()),
            proceeds: whole((lot_value * (Decimal::ONE - cost) * PARTS_OF_A_YEN).floor()),
            lowest: if asset.may_sell && held >= smallest { -held } else { 0 },
            highest: if asset.may_buy && affordable >= smallest { affordable } else { 0 },
            smallest,
            closing: asset.shares.is_multiple_of(lot).then_some(-held),
        }
    }

    pub(crate) fn is_held(&self, lots: i64) -> bool {
        self.closing != Some(lots)
    }

    pub(crate) fn weight_after(&self, lots: i64) -> f64 {
        self.weight + self.lot_weight * lots as f64
    }

    /// The cash that an order takes.
    pub(crate) fn spending(&self, lots: i64) -> i64 {
        lots * if lots > 0 { self.outlay } else { self.proceeds }
    }

    /// The allowed order nearest to `wanted` that is as high, or else the highest.
    pub(crate) fn at_least(&self, wanted: i64) -> i64 {
        match wanted.clamp(self.lowest, self.highest) {
            lots if lots > 0 => lots.max(self.smallest),
            lots if lots > -self.smallest => 0,
            lots => lots,
        }
    }

    /// The allowed order nearest to `wanted` that is as low, or else the lowest.
    pub(crate) fn at_most(&self, wanted: i64) -> i64 {
        match wanted.clamp(self.lowest, self.highest) {
            lots if lots < 0 => lots.min(-self.smallest),
            lots if lots < self.smallest => 0,
            lots => lots,
        }
    }
}

fn whole(number: Decimal) -> i64 {
    number.to_i64().unwrap_or(i64::MAX)
}

fn yen(amount: Decimal) -> Text {
    show::yen_text(round(amount, 0))
}
