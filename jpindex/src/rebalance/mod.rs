//! From an index and an account to orders. The crate `index_portfolio` has the mathematics.

mod concerns;
mod result;
mod target;

use std::collections::{BTreeMap, BTreeSet};

use index_core::{Code, Decimal, Month, NaiveDate, Stock, View, Warning, round, text};
use index_portfolio::{Asset, Limits, RiskModel, expected_dividends};
use itertools::{Itertools, chain, izip};
use rust_decimal::dec;

pub use self::result::{DividendMonth, Order, Orders};
use self::target::Target;
use crate::error::{error, fail};
use crate::review::trades::daily_traded_value;
use crate::{Basis, Caveats, Company, Dataset, Index, Result, wording};

/// A stock with no trade or quote in this many business days has no price to trade at.
const PRICED_WITHIN: u32 = 20;

/// An account, and the limits on its orders. The default is an empty account.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RebalanceOptions {
    /// The shares of each stock. [`market_data::read_holdings`] reads them from a file.
    pub holdings: BTreeMap<Code, u64>,
    /// The cash in yen. A negative amount is a withdrawal.
    pub cash: Decimal,
    /// Use only what was known on this day. The default is the last priced day.
    pub as_of: Option<NaiveDate>,
    /// Track the coming review's basket, and not today's.
    pub after_review: bool,
    /// Holdings to leave alone.
    pub keep: BTreeSet<Code>,
    /// Stocks never to buy.
    pub exclude: BTreeSet<Code>,
    /// The lot, the cost of trading, the smallest order and the most stocks.
    pub limits: Limits,
    /// The tax on dividends, as a fraction. The default is a resident individual's 20.315%.
    pub tax_rate: Decimal,
}

impl Default for RebalanceOptions {
    fn default() -> Self {
        Self {
            holdings: BTreeMap::new(),
            cash: Decimal::ZERO,
            as_of: None,
            after_review: false,
            keep: BTreeSet::new(),
            exclude: BTreeSet::new(),
            limits: Limits::default(),
            tax_rate: dec!(0.20315),
        }
    }
}

/// Each stock that is held or in the index, in order of code.
struct Universe {
    stocks: Vec<Stock>,
    assets: Vec<Asset>,
    index_weights: Vec<Decimal>,
    warnings: Vec<Warning>,
}

impl Dataset {
    /// The whole-lot orders that bring an account closest to an index.
    ///
    /// ```
    /// use jpindex::index_core::Decimal;
    /// use jpindex::{Dataset, Index, RebalanceOptions};
    ///
    /// let mut options = RebalanceOptions::default();
    /// options.cash = Decimal::from(5_000_000);
    /// let orders = Dataset::sample().rebalance(&Index::named("topix-hd40")?, &options)?;
    /// assert_eq!(orders.bought + orders.cost + orders.cash_left, options.cash);
    /// assert!(orders.tracking_error_after < orders.tracking_error_before);
    /// # Ok::<(), jpindex::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the index cannot run, a holding has no price, or no orders can meet the limits.
    pub fn rebalance(&self, index: &Index, options: &RebalanceOptions) -> Result<Orders> {
        self.require_traded_values(Some(NaiveDate::MIN))?;
        if options.holdings.is_empty() && options.cash <= Decimal::ZERO {
            fail!(
                Usage,
                "the account is empty.\n  Give its --holdings, or --cash to invest.",
                "口座が空です。\n  保有銘柄を --holdings に、または投資額を --cash に指定してください。"
            );
        } else if options.limits.min_order < Decimal::ZERO {
            fail!(
                Usage,
                "--min-order is negative. Give 0 or more.",
                "--min-order が負の値です。0以上を指定してください。"
            );
        } else if !(Decimal::ZERO..=Decimal::ONE).contains(&options.tax_rate) {
            fail!(
                Usage,
                "the tax on dividends must be from 0 to 100%.",
                "配当の税率は 0〜100% で指定してください。"
            );
        }
        let target = if options.after_review {
            Target::after_review(self, index, options.as_of)?
        } else {
            Target::at_close(self, index, options.as_of)?
        };
        let view = self.market.view(target.as_of);
        let mut universe = Universe::new(self, &target, options)?;
        let index_weights = universe.index_weights.iter().map(|weight| weight.as_f64());
        let risk = RiskModel::estimate(
            &view,
            &izip!(universe.stocks.clone(), index_weights).collect_vec(),
        );
        let changes =
            index_portfolio::orders(&risk, &universe.assets, options.cash, &options.limits)
                .map_err(|it| {
                    error!(
                        CannotRun,
                        "there are no orders: {problem}.\n  {remedy}",
                        "注文を作成できません: {problem}。\n  {remedy}",
                        problem = it.problem_text(),
                        remedy = it.remedy_text()
                    )
                })?;

        let mut held = Decimal::ZERO;
        let mut bought = Decimal::ZERO;
        let mut sold = Decimal::ZERO;
        for (asset, &change) in universe.assets.iter().zip(&changes) {
            held += asset.price * Decimal::from(asset.shares);
            bought += asset.price * Decimal::from(change.max(0));
            sold += asset.price * Decimal::from((-change).max(0));
        }
        let cost = (bought + sold) * options.limits.cost / dec!(10_000);
        // A withdrawal is still in the account until the sales have paid for it.
        let value_before = held + options.cash.max(Decimal::ZERO);
        let value_after = held + options.cash - cost;
        let mut stocks = Vec::new();
        for (&stock, asset, &index_weight, shares_change) in
            izip!(&universe.stocks, &universe.assets, &universe.index_weights, changes)
        {
            let shares_after = asset.shares.saturating_add_signed(shares_change);
            let yen = asset.price * Decimal::from(shares_change);
            let weight =
                |shares: u64, value| (asset.price * Decimal::from(shares)).checked_div(value);
            stocks.push(Order {
                company: Company::of(&self.market, stock.code()),
                shares_before: asset.shares,
                shares_change,
                shares_after,
                price: asset.price,
                yen,
                weight_before: weight(asset.shares, value_before).unwrap_or_default(),
                weight_after: weight(shares_after, value_after).unwrap_or_default(),
                index_weight,
                days_of_traded_value: yen.abs().checked_div(daily_traded_value(&view, stock)),
            });
        }
        let tracking_error = |weight: fn(&Order) -> Decimal| {
            risk.tracking_error(&stocks.iter().map(|it| weight(it).as_f64()).collect_vec())
        };
        let tracking_error_before = tracking_error(|it| it.weight_before);
        let tracking_error_after = tracking_error(|it| it.weight_after);
        if tracking_error_after.is_none() {
            universe.warnings.push(concerns::SHORT_HISTORY.on(target.as_of));
        }
        let new_holdings = izip!(universe.stocks, stocks.iter().map(|it| it.shares_after));
        let dividends = by_month(&view, new_holdings, options.tax_rate, &mut universe.warnings);
        stocks.retain(|it| it.shares_before > 0 || it.shares_after > 0);

        let own = Caveats::new(&self.market, Some(index.id()), universe.warnings, &self.accepted);
        Ok(Orders {
            basis: Basis::new(self, index, self.vetted(&Caveats::join([&target.caveats, &own]))?),
            notice: result::NOTICE,
            as_of: target.as_of,
            effective_date: target.effective_date,
            value: value_before,
            cash: options.cash,
            bought,
            sold,
            cost,
            cash_left: options.cash + sold - bought - cost,
            turnover: bought.max(sold) / value_before,
            tracking_error_before,
            tracking_error_after,
            stocks,
            tax_rate: options.tax_rate,
            dividends,
            index: index.clone(),
            data: self.clone(),
        })
    }
}

impl Universe {
    fn new(data: &Dataset, target: &Target, options: &RebalanceOptions) -> Result<Self> {
        let today = target.as_of;
        let view = data.market.view(today);
        let traded = view.priced_since(view.calendar().before(today, PRICED_WITHIN - 1));
        let is_traded = |stock: &Stock| traded.binary_search(stock).is_ok();
        let mut warnings = Vec::new();

        let mut held = BTreeMap::new();
        let mut unpriced = Vec::new();
        for (&code, &shares) in options.holdings.iter().filter(|(_, shares)| **shares > 0) {
            match data.market.stock(code).filter(is_traded) {
                Some(stock) => _ = held.insert(stock, shares),
                None if options.keep.contains(&code) => {
                    warnings.push(concerns::SET_ASIDE.on(today).about(code));
                }
                None => unpriced.push(Company::of(&data.market, code).label()),
            }
        }
        if !unpriced.is_empty() {
            fail!(
                CannotRun,
                "the market has no price for some holdings in the {PRICED_WITHIN} business days to {today}.\n{stocks}\n  One may be misspelt or delisted. Correct it, add its `prices`, or set it aside with --keep CODE.",
                "{today} までの{PRICED_WITHIN}営業日に株価のない保有銘柄があります。\n{stocks}\n  コードの誤りか、上場廃止かもしれません。コードを直すか、`prices` を追加するか、--keep CODE で据え置いてください。",
                stocks = wording::list(text!("  They are:", "  該当:"), unpriced)
            );
        }

        let members = target.weights.iter().filter(|(_, weight)| !weight.is_zero());
        let members = members.filter(|(stock, _)| view.price(**stock).is_some());
        let members = BTreeMap::from_iter(members.map(|(stock, weight)| (*stock, *weight)));
        let total: Decimal = members.values().sum();
        let is_member = |code| data.market.stock(code).is_some_and(|it| members.contains_key(&it));
        let idle = chain!(
            options.keep.iter().filter(|code| !options.holdings.contains_key(code)),
            options.exclude.iter().filter(|code| !is_member(**code)),
        );
        warnings.extend(idle.map(|&code| concerns::IDLE_CODE.on(today).about(code)));

        let stocks = members.keys().merge(held.keys()).dedup().copied().collect_vec();
        let mut assets = Vec::new();
        let mut index_weights = Vec::new();
        for stock in &stocks {
            let code = stock.code();
            let price = view.price(*stock).unwrap_or_default();
            let mut asset = Asset::new(price, held.get(stock).copied().unwrap_or(0));
            let is_wanted = members.contains_key(stock) && !options.exclude.contains(&code);
            asset.may_sell = !options.keep.contains(&code);
            asset.may_buy = asset.may_sell && is_wanted && is_traded(stock);
            if !is_traded(stock) {
                warnings.push(concerns::NOT_TRADED.on(today).about(code));
            }
            assets.push(asset);
            index_weights.push(members.get(stock).map_or(Decimal::ZERO, |weight| weight / total));
        }
        Ok(Self { stocks, assets, index_weights, warnings })
    }
}

/// The holdings' expected dividends, by month of ex-date.
fn by_month(
    view: &View,
    holdings: impl Iterator<Item = (Stock, u64)>,
    tax_rate: Decimal,
    warnings: &mut Vec<Warning>,
) -> Vec<DividendMonth> {
    let mut months = BTreeMap::<Month, Vec<Decimal>>::new();
    for (stock, shares) in holdings.filter(|(_, shares)| *shares > 0) {
        let expected = expected_dividends(view, stock);
        if expected.is_empty() && view.forecasts(stock).next().is_none() {
            warnings.push(concerns::NO_DIVIDEND.on(view.date()).about(stock.code()));
        }
        for (month, per_share) in expected {
            months.entry(month).or_default().push(per_share.saturating_mul(shares.into()));
        }
    }
    let month = |(month, amounts): (Month, Vec<Decimal>)| {
        let before_tax = amounts.iter().copied().fold(Decimal::ZERO, Decimal::saturating_add);
        DividendMonth {
            month: format!("{}-{:02}", month.year(), month.number()),
            before_tax: round(before_tax, 0),
            after_tax: round(before_tax * (Decimal::ONE - tax_rate), 0),
            stocks: amounts.len(),
        }
    };
    months.into_iter().map(month).collect()
}
