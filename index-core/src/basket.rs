//! What an index holds, and how that becomes index shares.

use std::collections::BTreeMap;

use rust_decimal::Decimal;

use crate::error::InRange;
use crate::market::Counts;
use crate::{Error, Shares, Stock, View, truncate};

/// How an index holds one stock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Holding {
    /// The cap factor under a market-cap weighting; otherwise the index shares themselves.
    pub factor: Decimal,
    /// The part of its float that counts while it is phased in or out; otherwise 1.
    pub transition: Decimal,
}

impl Holding {
    /// A holding with the given factor and no transition.
    pub fn new(factor: Decimal) -> Self {
        Self { factor, transition: Decimal::ONE }
    }

    /// This holding, with the given transition factor.
    #[must_use]
    pub fn in_transition(self, transition: Decimal) -> Self {
        Self { transition, ..self }
    }
}

impl From<Decimal> for Holding {
    fn from(factor: Decimal) -> Self {
        Self::new(factor)
    }
}

/// An index's members, in order of code.
pub type Basket = BTreeMap<Stock, Holding>;

/// How a [`Holding`] becomes index shares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Weighting {
    /// Listed shares × free float × transition factor × cap factor.
    FloatCap,
    /// Listed shares.
    ListedCap,
    /// The factor, unrounded. Splits scale it. A review's factors may be on any scale: the engine
    /// scales them to the outgoing basket's value (reading 27).
    Factor,
    /// The factor, a whole number. Splits scale it, and it is then truncated (reading 32). A basket
    /// made from published weights is worth the given yen.
    WholeFactor(Decimal),
}

impl Weighting {
    /// What a first basket of unrounded factors is worth, in yen. No level depends on it.
    pub(crate) const NOTIONAL: Decimal = rust_decimal::dec!(1_000_000_000_000);

    /// The value of `holding` at the prices of `view`, or `None` if it has no price or share count.
    pub fn value(self, view: &View, stock: Stock, holding: Holding) -> Option<Decimal> {
        Some(self.shares(holding, &view.counts(stock)).ok()??.count() * view.price(stock)?)
    }

    /// The index shares, or `None` if the share count that they need is unknown.
    pub(crate) fn shares(self, holding: Holding, counts: &Counts) -> Result<Option<Shares>, Error> {
        let (count, transition) = match self {
            Self::FloatCap if counts.float_is_final() => (counts.float(), Decimal::ONE),
            Self::FloatCap => (counts.float(), holding.transition),
            Self::ListedCap => (counts.listed, Decimal::ONE),
            Self::Factor | Self::WholeFactor(_) => (Some(Decimal::ONE), Decimal::ONE),
        };
        let shares = |count: Decimal| count.checked_mul(transition)?.checked_mul(holding.factor);
        count.map(|count| shares(count).and_then(Shares::new).in_range()).transpose()
    }

    pub(crate) fn is_by_factor(self) -> bool {
        matches!(self, Self::Factor | Self::WholeFactor(_))
    }

    pub(crate) fn rounded(self, factor: Decimal) -> Decimal {
        if matches!(self, Self::WholeFactor(_)) { truncate(factor, 0) } else { factor }
    }

    /// Σ index shares × price, over the members that have both.
    pub(crate) fn total(self, view: &View, basket: &Basket) -> Result<Decimal, Error> {
        let values =
            basket.iter().filter_map(|(&stock, &holding)| self.value(view, stock, holding));
        checked_sum(values)
    }
}

pub(crate) fn checked_sum(values: impl IntoIterator<Item = Decimal>) -> Result<Decimal, Error> {
    values.into_iter().try_fold(Decimal::ZERO, Decimal::checked_add).in_range()
}
