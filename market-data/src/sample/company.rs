//! One company: its business, its shares and its character on the market.

use std::ops::Range;

use index_core::{Code, NaiveDate};

use super::FIRST_DAY;
use super::accounts::YearAccounts;
use super::dice::Dice;

#[derive(Clone)]
pub(super) struct Company {
    pub(super) code: Code,
    pub(super) sector: usize,
    pub(super) listed: Range<NaiveDate>,
    /// It takes no corporate action and joins no list until this day, so that none overlap.
    pub(super) busy_until: NaiveDate,
    /// For each [`List`](super::lists::List) that it is on, its row of `memberships`.
    pub(super) seats: [Option<usize>; 4],
    /// Its tradable-share market cap at each of TOPIX's tests so far.
    pub(super) tradable_caps: Vec<f64>,

    pub(super) business: Business,
    pub(super) books: YearAccounts,
    pub(super) shares: f64,
    pub(super) float_percent: i64,

    /// What a share would fetch, whether or not it trades.
    pub(super) price: f64,
    /// The last close, moved by events since: the base of the daily limit.
    pub(super) close: f64,
    pub(super) beta: f64,
    /// The daily deviation of its own moves.
    pub(super) volatility: f64,
    /// A year's traded value over its float-adjusted cap.
    pub(super) turnover: f64,
}

#[derive(Clone)]
pub(super) struct Business {
    pub(super) sales: f64,
    pub(super) equity: f64,
    /// The change in sales that the price expects, and that the accounts have yet to show.
    pub(super) outlook: f64,
    /// The years of losses ahead, this one included.
    pub(super) lean_years: usize,

    pub(super) growth: f64,
    pub(super) margin: f64,
    pub(super) return_on_equity: f64,
    pub(super) equity_ratio: f64,
    pub(super) payout: f64,
    /// The price-earnings ratio that its price is drawn to.
    multiple: f64,
}

impl Business {
    fn new(dice: &mut Dice, cap: f64) -> Self {
        // From 0, cheap and slow, to 1, dear and growing.
        let glamour = dice.between(0.0, 1.0);
        let multiple = 11.0 + 14.0 * glamour;
        let margin = dice.between(0.025, 0.06) + 0.04 * glamour;
        let return_on_equity = dice.between(0.045, 0.09) + 0.04 * glamour;
        Self {
            sales: cap / multiple / margin,
            equity: cap / multiple / return_on_equity,
            outlook: 1.0,
            lean_years: 0,
            growth: dice.between(0.025, 0.055) + 0.01 * glamour,
            margin,
            return_on_equity,
            equity_ratio: dice.between(0.2, 0.75),
            payout: if dice.chance(0.03) { 0.0 } else { dice.between(0.22, 0.44) },
            multiple,
        }
    }

    /// Net income in an ordinary year.
    pub(super) fn earning_power(&self) -> f64 {
        self.sales * self.margin
    }

    pub(super) fn scale(&mut self, factor: f64) {
        self.sales *= factor;
        self.equity *= factor;
    }
}

impl Company {
    /// A company about as large as the market's `rank`th, whose reports count from `public`.
    pub(super) fn new(
        dice: &mut Dice,
        code: Code,
        sector: usize,
        rank: usize,
        public: NaiveDate,
    ) -> Self {
        // A power law, with a tail small enough to fail TOPIX's tradable-cap tests.
        let smallness = rank as f64 / 480.0;
        let cap = 1.4e13 / libm::pow(rank as f64 + 1.0, 0.75) * libm::exp(-smallness * smallness);
        let price = 1_500.0 * dice.scatter(0.55);
        let illiquid = rank > 380 && dice.chance(0.3);
        let mut company = Self {
            code,
            sector,
            listed: public..NaiveDate::MAX,
            busy_until: FIRST_DAY,
            seats: [None; 4],
            tradable_caps: Vec::new(),
            business: Business::new(dice, cap),
            books: YearAccounts::new(dice, public),
            shares: round_lot(cap / price),
            float_percent: 35 + 5 * dice.below(11) as i64,
            price,
            close: price,
            beta: dice.between(0.7, 1.3),
            volatility: dice.between(0.009, 0.015) + 0.004 * smallness,
            turnover: if illiquid { 0.11 } else { 1.1 - 0.4 * smallness } * dice.scatter(0.35),
        };
        if rank == 0 {
            // The giant grows steadily past TOPIX's 10% cap.
            company.business.growth = 0.07;
            company.business.payout = 0.35;
            company.volatility = 0.007;
            company.float_percent = 85;
        }
        company
    }

    pub(super) fn fair_price(&self) -> f64 {
        let business = &self.business;
        let gloom = if business.lean_years > 0 { 0.7 } else { 1.0 };
        business.earning_power() * business.outlook * business.multiple * gloom / self.shares
    }

    pub(super) fn float_cap(&self) -> f64 {
        self.price * self.shares * self.float_percent as f64 / 100.0
    }

    pub(super) fn dividend_yield(&self) -> f64 {
        self.books.annual().as_f64() / self.price
    }

    pub(super) fn reprice(&mut self, factor: f64) {
        self.price *= factor;
        self.close *= factor;
    }
}

/// To the nearest thousand shares, so that a count stays whole through a consolidation.
pub(super) fn round_lot(shares: f64) -> f64 {
    (shares / 1_000.0).round().max(1.0) * 1_000.0
}
