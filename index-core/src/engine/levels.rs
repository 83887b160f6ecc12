//! From market values and dividends to levels, by the one adjustment identity (reading 2).

use std::cmp::Ordering;

use chrono::NaiveDate;
use rust_decimal::{Decimal, dec};

use super::Close;
use super::payouts::Income;
use crate::error::InRange;
use crate::market::equal_range;
use crate::{Calculation, Error, Level, Profile, Variant, View, round, text};

/// Above this, a level's two decimals would be more digits than the engine vouches for.
const MAX_LEVEL: Decimal = dec!(1_000_000_000_000);

/// The price variant's place in the arrays.
const PRICE: usize = Variant::Price as usize;

/// Arrays here are in the order of [`Variant::ALL`].
#[derive(Clone)]
pub(super) struct Levels {
    calculation: Calculation,
    base_value: Decimal,
    /// The base market values; under a divisor, only that.
    bases: [Option<Decimal>; 3],
    levels: [Option<Level>; 3],
    /// The dividends of the latest day to open.
    income: Income,
}

impl Levels {
    /// Each variant starts at its published level, else at the price level, else at the base value.
    pub(super) fn new(view: &View, profile: &Profile, value: Decimal) -> Result<Self, Error> {
        let published = |variant| {
            let rows = &view.market().facts().published_levels;
            let rows = equal_range(rows, &(Ordering::Equal, variant, view.date()), |row| {
                (row.index.as_str().cmp(profile.id), row.variant, row.date)
            });
            rows.first().map(|row| row.level)
        };
        let price = published(Variant::Price).unwrap_or(profile.base_value);
        let first = Variant::ALL.map(|variant| {
            let offered = variant != Variant::Net || profile.withholding.is_some();
            offered.then(|| published(variant).unwrap_or(price))
        });
        let mut bases = [None; 3];
        if let Calculation::Divisor(decimals) = profile.calculation {
            bases[PRICE] = Some(round(value.checked_div(price).in_range()?, decimals));
        } else {
            for (base, level) in bases.iter_mut().zip(first) {
                *base = level.map(|level| rescale(value, profile.base_value, level)).transpose()?;
            }
        }
        let levels = first.map(|level| level.map(Level::new));
        Ok(Self {
            calculation: profile.calculation,
            base_value: profile.base_value,
            bases,
            levels,
            income: Income::default(),
        })
    }

    /// The price variant's base market value, or the divisor.
    pub(super) fn base(&self) -> Decimal {
        self.bases[PRICE].unwrap_or_default()
    }

    /// Moves the price variant's base, so that going from `before` to `adjusted` leaves the level.
    pub(super) fn rebase(&mut self, before: Decimal, adjusted: Decimal) -> Result<(), Error> {
        let base = rescale(self.base(), adjusted, before)?;
        self.bases[PRICE] = Some(match self.calculation {
            Calculation::BaseMarketValue => base,
            Calculation::Divisor(decimals) => round(base, decimals),
        });
        Ok(())
    }

    /// Takes in the day's dividends, before the open.
    pub(super) fn reinvest(
        &mut self,
        before: Decimal,
        adjusted: Decimal,
        income: Income,
    ) -> Result<(), Error> {
        self.income = income;
        for variant in [Variant::Total, Variant::Net] {
            let Some(base) = &mut self.bases[variant as usize] else { continue };
            let left = income.parts(variant).into_iter().try_fold(adjusted, Decimal::checked_sub);
            let left = left.filter(|left| *left > dec!(0)).ok_or_else(too_rich)?;
            *base = rescale(*base, left, before)?;
        }
        Ok(())
    }

    /// The price level, while the basket is worth `value`.
    pub(super) fn price_at(&self, value: Decimal) -> Result<Level, Error> {
        level(match self.calculation {
            Calculation::BaseMarketValue => rescale(self.base_value, value, self.base())?,
            Calculation::Divisor(_) => value.checked_div(self.base()).in_range()?,
        })
    }

    /// Takes in the day's closing `value`.
    pub(super) fn advance(&mut self, value: Decimal) -> Result<(), Error> {
        let price = self.price_at(value)?;
        let last_price = self.levels[PRICE].replace(price).in_range()?;
        for variant in [Variant::Total, Variant::Net] {
            let Some(last) = &mut self.levels[variant as usize] else { continue };
            *last = level(if self.calculation == Calculation::BaseMarketValue {
                rescale(self.base_value, value, self.bases[variant as usize].in_range()?)?
            } else {
                let points = self.income.parts(variant).map(|part| round(part, Level::DECIMALS));
                let grown = points.into_iter().try_fold(price.points(), Decimal::checked_add);
                rescale(last.points(), grown.in_range()?, last_price.points())?
            })?;
        }
        Ok(())
    }

    /// Goes on from a published close, whose basket a correction has made worth `corrected`.
    pub(super) fn resume(&mut self, close: &Close, corrected: Decimal) -> Result<(), Error> {
        self.levels = close.levels;
        self.bases = close.bases;
        for base in self.bases[1..].iter_mut().flatten() {
            *base = rescale(*base, corrected, close.market_value)?;
        }
        self.rebase(close.market_value, corrected)
    }

    /// Takes the bases that were published for today's open.
    pub(super) fn adopt_bases(&mut self, open: &Close) {
        self.bases = open.bases;
    }

    pub(super) fn close(&self, date: NaiveDate, market_value: Decimal, members: usize) -> Close {
        Close { date, market_value, members, levels: self.levels, bases: self.bases }
    }
}

/// `value` × `numerator` / `denominator`. It divides first: base × market value would overflow.
fn rescale(value: Decimal, numerator: Decimal, denominator: Decimal) -> Result<Decimal, Error> {
    if numerator == denominator && !numerator.is_zero() {
        return Ok(value);
    }
    numerator.checked_div(denominator).and_then(|ratio| value.checked_mul(ratio)).in_range()
}

fn level(unrounded: Decimal) -> Result<Level, Error> {
    (Decimal::ZERO..=MAX_LEVEL).contains(&unrounded).then(|| Level::new(unrounded)).in_range()
}

fn too_rich() -> Error {
    Error::stated(
        text!(
            "the day's dividends are more than the whole index is worth",
            "その日の配当総額が、指数の時価総額を上回っています"
        ),
        text!(
            "Check that `dividends` has amounts per share, on the same share basis as `prices`.",
            "`dividends` の金額が1株当たりで、株数基準が `prices` と同じか確認してください。"
        ),
    )
}
