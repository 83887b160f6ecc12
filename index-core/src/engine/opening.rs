//! The changes that an index can make before a day's open.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use rust_decimal::Decimal;

use crate::error::InRange;
use crate::facts::EventKind;
use crate::market::{CapitalChange, Repricing};
use crate::{
    Basket, Cause, Error, Holding, Incumbents, Notice, NoticeKind, Review, ReviewDates, Selection,
    Shares, Stock, View, Warning, Weighting,
};

/// What the heir of a merged or succeeded member starts with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Inheritance {
    /// Its predecessor's cap factor: the smallest, if there are several (reading 13).
    SmallestFactor,
    /// Factor × ratio, summed over its predecessors (reading 27).
    ExchangedShares,
}

/// One change to the live basket, for the valuation to value.
#[derive(Clone, Debug)]
pub(super) struct Change {
    pub(super) stock: Stock,
    pub(super) cause: Cause,
    pub(super) held: Held,
    pub(super) repricing: Option<Box<Repricing>>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Held {
    No,
    WithoutShareCount,
    With(Shares),
}

/// A review's result, between its base date and its effective date.
#[derive(Clone, Debug)]
pub(super) struct Waiting {
    pub(super) dates: ReviewDates,
    pub(super) basket: Basket,
}

/// An index's live basket, those that wait to take effect, and the record of what happened to them.
#[derive(Clone, Debug, Default)]
pub(super) struct Baskets {
    pub(super) live: Basket,
    pub(super) waiting: Vec<Waiting>,
    /// The changes of the latest day.
    pub(super) changes: Vec<Change>,
    pub(super) refills: Vec<Review>,
    pub(super) warnings: Vec<Warning>,
}

/// An index just before a day's open: what it holds, the day's notices, and the ways to act on them.
///
/// Removals and successions apply alike to the members and to a review's result that is waiting to
/// take effect (reading 7). Additions apply to the members alone.
///
/// ```
/// use index_core::*;
///
/// #[derive(Clone)]
/// struct NoPennyStocks;
///
/// impl Methodology for NoPennyStocks {
///     /// A member leaves on the morning after it closes under ¥50.
///     fn maintain(&mut self, day: &mut Opening) -> Result<(), Error> {
///         day.remove_delisted();
///         for stock in day.members_and_picks() {
///             if day.view().price(stock).is_some_and(|price| price < 50.into()) {
///                 day.remove(stock, Cause::Rule("penny_stock"));
///             }
///         }
///         Ok(())
///     }
///     // The other methods start it from the list `mine`, with no reviews.
/// #   fn profile(&self) -> Profile {
/// #       let mut profile = Profile::new("no-pennies", "No Pennies", Weighting::Factor);
/// #       profile.start = Start::List("mine");
/// #       profile
/// #   }
/// #   fn schedule(&self, _: &Calendar, _: i32) -> Vec<ReviewDates> { Vec::new() }
/// #   fn review(&self, _: &View, _: &ReviewDates, _: &Basket) -> Result<Selection, Error> {
/// #       Ok(Selection::default())
/// #   }
/// }
///
/// let market = market_data::from_text(&[
///     ("prices", "date,code,close\n2025-07-01,1001,40\n2025-07-01,1002,500\n2025-07-02,1002,510"),
///     ("memberships", "index,code,from\nmine,1001,2025-07-01\nmine,1002,2025-07-01"),
/// ])?;
/// let run = backtest(&market, NoPennyStocks, Span::default())?;
///
/// let removal = &run.adjustments_on(date(2025, 7, 2))[0];
/// assert_eq!(removal.stock.to_string(), "1001");
/// assert_eq!(removal.shares_after, None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Opening<'a> {
    pub(super) view: View<'a>,
    pub(super) weighting: Weighting,
    pub(super) baskets: &'a mut Baskets,
    pub(super) last_review: Option<&'a Review>,
}

impl<'a> Opening<'a> {
    /// The day.
    pub fn date(&self) -> NaiveDate {
        self.view.date()
    }

    /// The market before the open, when every price is a base price.
    pub fn view(&self) -> View<'a> {
        self.view
    }

    /// The day's notices, about members and others alike, in order of code.
    pub fn notices(&self) -> &'a [Notice] {
        self.view.notices()
    }

    /// The latest review that the run has decided, whether or not it is in force yet.
    pub fn last_review(&self) -> Option<&'a Review> {
        self.last_review
    }

    /// The members, after the changes so far.
    pub fn members(&self) -> &Basket {
        &self.baskets.live
    }

    /// The members, and the stocks that a review has picked but not yet put in. Some may repeat.
    pub fn members_and_picks(&self) -> Vec<Stock> {
        let waiting = self.baskets.waiting.iter().map(|waiting| &waiting.basket);
        std::iter::once(self.members()).chain(waiting).flat_map(Basket::keys).copied().collect()
    }

    /// The stocks that have left so far today.
    pub fn removed_today(&self) -> impl Iterator<Item = Stock> {
        let changes = self.baskets.changes.iter();
        changes.filter(|change| matches!(change.held, Held::No)).map(|change| change.stock)
    }

    /// Takes a stock out, if it is in.
    pub fn remove(&mut self, stock: Stock, cause: Cause) {
        for Waiting { basket, .. } in &mut self.baskets.waiting {
            basket.remove(&stock);
        }
        self.drop_member(stock, cause);
    }

    /// Makes a stock a member with this holding, or changes the holding that it has.
    ///
    /// # Errors
    ///
    /// If that gives it a negative or enormous number of index shares.
    pub fn hold(&mut self, stock: Stock, holding: Holding, cause: Cause) -> Result<(), Error> {
        if self.baskets.live.insert(stock, holding) != Some(holding) {
            let held = self.held(holding, &self.view.counts(stock))?;
            self.baskets.changes.push(Change { stock, cause, held, repricing: None });
        }
        Ok(())
    }

    /// Takes out every stock that is delisted today, and puts nobody in its place.
    pub fn remove_delisted(&mut self) {
        for notice in self.notices() {
            if let NoticeKind::Delisted(kind) = notice.kind {
                self.remove(notice.stock, Cause::Event(kind));
            }
        }
    }

    /// Takes out every stock whose designation has its adjustment day today.
    pub fn remove_designated(&mut self) {
        for notice in self.notices() {
            if let NoticeKind::Designated(designation, _) = notice.kind {
                self.remove(notice.stock, designation.into());
            }
        }
    }

    /// JPX's treatment of delistings. The survivor of a merger, or a new company once it lists,
    /// takes a member's place; one that is already in keeps its own holding. Any other delisted
    /// stock just leaves.
    ///
    /// # Errors
    ///
    /// As for [`hold`](Self::hold).
    pub fn replace_delisted(&mut self, inheritance: Inheritance) -> Result<(), Error> {
        let notices = self.notices();
        self.add_to_every_basket(|basket| heirs(basket, notices, inheritance))?;
        for notice in notices {
            if let NoticeKind::Replaced { by: kind, .. }
            | NoticeKind::Delisted(kind @ EventKind::Delisting) = notice.kind
            {
                self.remove(notice.stock, Cause::Event(kind));
            }
        }
        Ok(())
    }

    /// Adds each company that a member spun off and that lists today, with the parent's factor ×
    /// the ratio (reading 27).
    ///
    /// # Errors
    ///
    /// As for [`hold`](Self::hold).
    pub fn add_spin_offs(&mut self) -> Result<(), Error> {
        let notices = self.notices();
        self.add_to_every_basket(|basket| {
            let mut children = Newcomers::new();
            for notice in notices {
                if let NoticeKind::SpunOff { child, ratio } = notice.kind
                    && let Some(parent) = basket.get(&notice.stock)
                    && !basket.contains_key(&child)
                {
                    let factor = ratio.times(parent.factor)?;
                    children.insert(child, Newcomer { factor, by: EventKind::SpinOff });
                }
            }
            Some(children)
        })
    }

    /// Makes `basket` the members.
    ///
    /// # Errors
    ///
    /// As for [`hold`](Self::hold).
    pub fn replace_members(&mut self, mut basket: Basket) -> Result<(), Error> {
        let outgoing = self.weighting.total(&self.view, self.members())?;
        if self.weighting == Weighting::Factor && !outgoing.is_zero() {
            super::start::scale_to(outgoing, &self.view, &mut basket)?;
        }
        let leaving = self.members().keys().filter(|stock| !basket.contains_key(stock));
        for stock in leaving.copied().collect::<Vec<_>>() {
            self.drop_member(stock, Cause::Review);
        }
        for (stock, holding) in basket {
            self.hold(stock, holding, Cause::Review)?;
        }
        Ok(())
    }

    /// Adds the picks of a selection that was made between reviews, on the data of `base`.
    ///
    /// # Errors
    ///
    /// As for [`hold`](Self::hold).
    pub fn refill(
        &mut self,
        base: NaiveDate,
        mut picks: Selection,
        cause: Cause,
    ) -> Result<(), Error> {
        if picks.basket.is_empty() {
            return Ok(());
        }
        for (&stock, &holding) in &picks.basket {
            self.hold(stock, holding, cause)?;
        }
        // A newcomer's weight is among all the members, not only among the other newcomers.
        picks.basket.clone_from(self.members());
        let dates = ReviewDates::new(base, self.date());
        let refill =
            picks.conclude(&self.view, self.weighting, dates, &Basket::new(), Incumbents::Own)?;
        self.baskets.refills.push(refill);
        self.baskets.warnings.append(&mut picks.warnings);
        Ok(())
    }

    /// Notes a gap in the data.
    pub fn warn(&mut self, warning: Warning) {
        self.baskets.warnings.push(warning);
    }

    /// Passes a split, a rights issue or a new share count through every basket.
    pub(super) fn apply(&mut self, change: &CapitalChange) -> Result<(), Error> {
        let CapitalChange { stock, cause, ref counts, ref repricing, .. } = *change;
        let weighting = self.weighting;
        let baskets = &mut *self.baskets;
        if weighting.is_by_factor() {
            let Some(repricing) = repricing else { return Ok(()) };
            let waiting = baskets.waiting.iter_mut().map(|waiting| &mut waiting.basket);
            for basket in waiting.chain([&mut baskets.live]) {
                if let Some(ratio) = repricing.split
                    && let Some(holding) = basket.get_mut(&stock)
                {
                    holding.factor = weighting.rounded(ratio.times(holding.factor).in_range()?);
                }
            }
        }
        if let Some(&holding) = baskets.live.get(&stock) {
            let held = self.held(holding, counts)?;
            let repricing = repricing.clone();
            self.baskets.changes.push(Change { stock, cause, held, repricing });
        }
        Ok(())
    }

    fn held(&self, holding: Holding, counts: &crate::market::Counts) -> Result<Held, Error> {
        Ok(self.weighting.shares(holding, counts)?.map_or(Held::WithoutShareCount, Held::With))
    }

    fn drop_member(&mut self, stock: Stock, cause: Cause) {
        if self.baskets.live.remove(&stock).is_some() {
            self.baskets.changes.push(Change { stock, cause, held: Held::No, repricing: None });
        }
    }

    fn add_to_every_basket(
        &mut self,
        find: impl Fn(&Basket) -> Option<Newcomers>,
    ) -> Result<(), Error> {
        let holding = |weighting: Weighting, factor| Holding::new(weighting.rounded(factor));
        for Waiting { basket, .. } in &mut self.baskets.waiting {
            for (stock, Newcomer { factor, .. }) in find(basket).in_range()? {
                basket.insert(stock, holding(self.weighting, factor));
            }
        }
        for (stock, Newcomer { factor, by }) in find(self.members()).in_range()? {
            self.hold(stock, holding(self.weighting, factor), Cause::Event(by))?;
        }
        Ok(())
    }
}

/// A stock that an event brings in.
struct Newcomer {
    factor: Decimal,
    by: EventKind,
}

type Newcomers = BTreeMap<Stock, Newcomer>;

fn heirs(basket: &Basket, notices: &[Notice], inheritance: Inheritance) -> Option<Newcomers> {
    let mut heirs = Newcomers::new();
    for notice in notices {
        if let NoticeKind::Replaced { heir, ratio, by } = notice.kind
            && let Some(&Holding { factor, .. }) = basket.get(&notice.stock)
            && !basket.contains_key(&heir)
        {
            let so_far = heirs.get(&heir).map(|newcomer| newcomer.factor);
            let factor = match inheritance {
                Inheritance::SmallestFactor => so_far.map_or(factor, |other| other.min(factor)),
                Inheritance::ExchangedShares => {
                    ratio.times(factor)?.checked_add(so_far.unwrap_or_default())?
                }
            };
            heirs.insert(heir, Newcomer { factor, by });
        }
    }
    Some(heirs)
}
