//! One day's move, split into stocks, dividends and adjustments.

use chrono::NaiveDate;
use index_core::{Calculation, Close, Decimal, Market, Payout, Run, Stock, Variant};
use itertools::Itertools;
use serde::Serialize;

use crate::serialise::plain;

/// One member's day.
pub(crate) struct Move {
    pub(crate) stock: Stock,
    pub(crate) base_price: Decimal,
    pub(crate) price: Decimal,
    /// Its weight at the open.
    pub(crate) weight: f64,
    /// Its part of the index's return, as a fraction.
    pub(crate) contribution: f64,
}

impl Move {
    pub(crate) fn change(&self) -> f64 {
        self.price.as_f64() / self.base_price.as_f64() - 1.0
    }
}

/// One variant's move, in index points. The parts add up to `level - previous_level`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct VariantMove {
    /// The return.
    #[serde(skip)]
    pub variant: Variant,
    /// The level of the day before.
    #[serde(serialize_with = "plain")]
    pub previous_level: Decimal,
    /// What the members' prices did.
    pub stocks: f64,
    /// What dividends and true-ups added.
    pub dividends: f64,
    /// What the day's adjustments would have done to the level, had the base stayed.
    pub adjustments: f64,
    /// What the new base did about that.
    pub new_base: f64,
    /// What is left, from the rounding of levels.
    pub rounding: f64,
    /// The day's level.
    #[serde(serialize_with = "plain")]
    pub level: Decimal,
    /// The points that a return of 1 is worth.
    #[serde(skip)]
    pub(crate) scale: f64,
}

/// A day of a run, with the close before it.
pub(crate) struct Attribution<'a> {
    run: &'a Run,
    before: &'a Close,
    pub(crate) close: &'a Close,
    /// The market value at the open, after the adjustments.
    pub(crate) opening_value: f64,
    /// Largest contribution first, of either sign.
    pub(crate) moves: Vec<Move>,
}

impl<'a> Attribution<'a> {
    /// `None` unless the date is a business day of the run, after its first.
    pub(crate) fn new(market: &Market, run: &'a Run, date: NaiveDate) -> Option<Self> {
        let at = run.closes.binary_search_by_key(&date, |close| close.date).ok()?;
        let before = &run.closes[at.checked_sub(1)?];
        let close = &run.closes[at];
        let view = market.view(date);
        let adjusted: Decimal =
            run.adjustments_on(date).iter().map(|adjustment| adjustment.amount).sum();
        let opening_value = (before.market_value + adjusted).as_f64();
        let moves = run.shares_on(date).into_iter().filter_map(|(stock, shares)| {
            let base_price = view.at_open().price(stock)?;
            let price = view.price(stock)?;
            let share = |yen: Decimal| (shares.count() * yen).as_f64() / opening_value;
            Some(Move {
                stock,
                base_price,
                price,
                weight: share(base_price),
                contribution: share(price - base_price),
            })
        });
        let moves =
            moves.sorted_by(|a, b| b.contribution.abs().total_cmp(&a.contribution.abs())).collect();
        Some(Self { run, before, close, opening_value, moves })
    }

    /// The price return.
    pub(crate) fn price_return(&self) -> f64 {
        self.moves.iter().map(|stock| stock.contribution).sum()
    }

    pub(crate) fn parts(&self, variant: Variant) -> Option<VariantMove> {
        let previous = self.before.level(variant)?.points();
        let level = self.close.level(variant)?.points();
        let scale = unrounded(self.run, self.before, variant)?;
        let stocks = scale * self.price_return();
        let dividends = scale * self.dividend_return(variant)?;
        let adjustments = scale * (self.opening_value / self.before.market_value.as_f64() - 1.0);
        let base = scale
            * (1.0
                - self.close.base(Variant::Price)?.as_f64()
                    / self.before.base(Variant::Price)?.as_f64());
        let rounding = (level - previous).as_f64() - stocks - dividends - adjustments - base;
        Some(VariantMove {
            variant,
            previous_level: previous,
            stocks,
            dividends,
            adjustments,
            new_base: base,
            rounding,
            level,
            scale,
        })
    }

    /// What the day's dividends and true-ups add to the variant's return.
    fn dividend_return(&self, variant: Variant) -> Option<f64> {
        let profile = &self.run.profile;
        let kept = |ex_date| match variant {
            Variant::Price => 0.0,
            Variant::Total => 1.0,
            Variant::Net => {
                1.0 - profile.withholding.as_ref().map_or(0.0, |tax| tax.rate(ex_date).as_f64())
            }
        };
        let payouts = self.run.payouts_on(self.close.date);
        let yen: f64 = payouts.iter().map(|it| it.amount.as_f64() * kept(it.ex_date)).sum();
        let price_return = self.price_return();
        let part = |payout: &Payout| {
            let left = self.opening_value - yen;
            Some(
                kept(payout.ex_date)
                    * dividend_return(self.run, self.before, payout, price_return, left)?,
            )
        };
        payouts.iter().map(part).sum()
    }
}

/// What one payout adds to its day's return. `left` is the market value at the open, less all that
/// day's payouts.
pub(crate) fn dividend_return(
    run: &Run,
    before: &Close,
    payout: &Payout,
    price_return: f64,
    left: f64,
) -> Option<f64> {
    let yen = payout.amount.as_f64();
    if let Calculation::Divisor(_) = run.profile.calculation {
        let points = yen / run.close(payout.ex_date)?.base(Variant::Price)?.as_f64();
        return Some(points / before.level(Variant::Price)?.points().as_f64());
    }
    Some((1.0 + price_return) * yen / left)
}

/// A level before it is rounded. One that is chained from rounded figures has no such form.
pub(crate) fn unrounded(run: &Run, close: &Close, variant: Variant) -> Option<f64> {
    let Some(base) = close.base(variant) else {
        return Some(close.level(variant)?.points().as_f64());
    };
    let by_divisor = matches!(run.profile.calculation, Calculation::Divisor(_));
    Some(
        close.market_value.as_f64() / base.as_f64()
            * if by_divisor { 1.0 } else { run.profile.base_value.as_f64() },
    )
}
