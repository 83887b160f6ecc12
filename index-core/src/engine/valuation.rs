//! Values the live basket.

use std::collections::{BTreeMap, BTreeSet};

use rust_decimal::Decimal;

use super::concerns::{NO_PRICE, NO_SHARES, STALE_DAYS, STALE_PRICE};
use super::opening::{Change, Held};
use super::terms::Terms;
use super::{Adjustment, Cause, Position, unpriced};
use crate::basket::checked_sum;
use crate::calendar::DayNumber;
use crate::error::InRange;
use crate::facts::Table;
use crate::{
    Basket, Error, Holding, Price, Profile, Shares, Stock, View, Warning, Weighting, settle, text,
};

/// A run does not start if more than one in this many priced members lack a share count.
const TOLERATED_WITHOUT_SHARES: usize = 10;

/// Whether enough of the priced members have a share count for a run to start.
pub(super) fn has_share_counts(view: &View, members: &[Stock], weighting: Weighting) -> bool {
    let whole = Holding::new(Decimal::ONE);
    let priced = members.iter().filter(|&&stock| view.price(stock).is_some());
    let lacking = priced.clone().filter(|&&stock| weighting.value(view, stock, whole).is_none());
    let priced = priced.count();
    priced > 0 && lacking.count() * TOLERATED_WITHOUT_SHARES <= priced
}

/// A member and its exact index shares.
#[derive(Clone, Copy)]
struct Member {
    stock: Stock,
    shares: Shares,
}

/// The members' market value, Σ index shares × price, kept up to date.
#[derive(Clone)]
pub(super) struct Valuation {
    terms: Terms,
    /// The same members as `terms`, in the same order.
    members: Vec<Member>,
    /// For each stock number, its place in `terms`.
    places: Vec<Option<u32>>,
    /// The exact base price of each member that has not traded since it joined or was repriced.
    untraded: BTreeMap<Stock, Decimal>,
    /// Members that count for nothing until they have a price.
    unpriced: BTreeMap<Stock, Shares>,
    /// Members that count for nothing until they have a share count.
    uncounted: BTreeSet<Stock>,
    value: Decimal,
    warnings: Vec<Warning>,
}

impl Valuation {
    pub(super) fn new(view: &View, profile: &Profile, basket: &Basket) -> Result<Self, Error> {
        let mut valuation = Self {
            terms: Terms::default(),
            members: Vec::new(),
            places: vec![None; view.market().stock_count()],
            untraded: BTreeMap::new(),
            unpriced: BTreeMap::new(),
            uncounted: BTreeSet::new(),
            value: Decimal::ZERO,
            warnings: Vec::new(),
        };
        for (&stock, &holding) in basket {
            let shares = profile.weighting.shares(holding, &view.counts(stock))?;
            valuation.set(view, stock, shares.map_or(Held::WithoutShareCount, Held::With), None);
        }
        valuation.check_coverage(view, profile)?;
        valuation.revalue(view)?;
        Ok(valuation)
    }

    fn check_coverage(&self, view: &View, profile: &Profile) -> Result<(), Error> {
        let lacking = self.uncounted.iter().filter(|&&stock| view.price(stock).is_some());
        let lacking: Vec<_> = lacking.collect();
        let priced = lacking.len() + self.members.len();
        if lacking.len() * TOLERATED_WITHOUT_SHARES > priced {
            let columns = match profile.weighting {
                Weighting::ListedCap => text!("`listed_shares`", "`listed_shares` が"),
                _ => text!(
                    "`listed_shares` and `free_float`, or `float_shares`",
                    "`listed_shares` と `free_float` の組も `float_shares` も"
                ),
            };
            let count = lacking.len();
            let first = lacking[0];
            let problem = text!(
                "{count} of its {priced} members, such as {first}, lack {columns}",
                "構成銘柄{priced}銘柄のうち、{first}など{count}銘柄に {columns}ありません"
            );
            return Err(Error::stated(
                problem,
                text!("Add them to `shares`.", "`shares` に追加してください。"),
            )
            .for_lack_of(Table::Shares));
        }
        if priced > 0 {
            Ok(())
        } else if let (crate::Start::List(list), 0) = (profile.start, self.member_count()) {
            Err(Error::empty_list(list))
        } else {
            Err(Error::stated(
                text!("no member has a price", "株価のある構成銘柄がありません"),
                text!("Add them to `prices`.", "`prices` に株価を追加してください。"),
            )
            .for_lack_of(Table::Prices))
        }
    }

    /// Σ index shares × adopted price at the last close, or × base price once the day has opened.
    pub(super) fn value(&self) -> Decimal {
        self.value
    }

    pub(super) fn member_count(&self) -> usize {
        self.members.len() + self.unpriced.len() + self.uncounted.len()
    }

    pub(super) fn shares(&self, stock: Stock) -> Option<Shares> {
        Some(self.members[self.place(stock)?].shares)
    }

    /// Makes the day's changes and returns the value of the new basket at base prices.
    pub(super) fn adjust(
        &mut self,
        view: &View,
        changes: &[Change],
        section: impl Fn(Cause) -> &'static str,
        log: &mut Vec<Adjustment>,
    ) -> Result<Decimal, Error> {
        let logged = log.len();
        for change in changes {
            log.extend(self.change(view, change, section(change.cause)));
        }
        let priced = self.unpriced.iter().filter(|(stock, _)| view.price(**stock).is_some());
        for (stock, shares) in priced.map(|(&stock, &shares)| (stock, shares)).collect::<Vec<_>>() {
            let cause = Cause::FirstPrice;
            let held = Held::With(shares);
            log.extend(self.change(view, &Change { stock, cause, held, repricing: None }, ""));
        }
        let amounts = log[logged..].iter().map(|adjustment| adjustment.amount);
        let adjusted = checked_sum(amounts.chain([self.value]))?;
        if self.members.iter().all(|member| member.shares.count().is_zero()) {
            let remedy = text!(
                "Check `memberships` and `events`, or end the run earlier.",
                "`memberships` と `events` を確認するか、終了日を早めてください。"
            );
            return Err(Error::stated(
                text!("the index has no members left", "構成銘柄がなくなりました"),
                remedy,
            )
            .for_lack_of(Table::Memberships));
        }
        self.value = adjusted;
        Ok(adjusted)
    }

    fn change(
        &mut self,
        view: &View,
        change: &Change,
        section: &'static str,
    ) -> Option<Adjustment> {
        let stock = change.stock;
        let repricing = change.repricing.as_deref();
        let before = self.position(stock);
        self.set(view, stock, change.held, repricing.and_then(|repricing| repricing.base_price));
        let after = self.position(stock);
        let (_, base_price) = after.or(before).filter(|_| before != after)?;
        let old = before.map_or(Decimal::ZERO, |(shares, price)| shares.count() * price);
        let new = after.map_or(Decimal::ZERO, |(shares, price)| shares.count() * price);
        // A split leaves the value as it was, though its factors may be repeating decimals.
        let unmoved = repricing.is_some() && settle(old) == settle(new);
        let shares_before = before.map(|(shares, _)| shares);
        let shares_after = after.map(|(shares, _)| shares);
        let paid = repricing.and_then(|r| r.paid).filter(|_| shares_before != shares_after);
        Some(Adjustment {
            date: view.date(),
            stock,
            cause: change.cause,
            section,
            shares_before,
            shares_after,
            price: paid.unwrap_or(base_price),
            amount: if unmoved { Decimal::ZERO } else { new - old },
        })
    }

    fn set(&mut self, view: &View, stock: Stock, held: Held, base_price: Option<Decimal>) {
        let was_unpriced = self.unpriced.remove(&stock).is_some();
        let was_uncounted = self.uncounted.remove(&stock);
        // A member that already counted for nothing has had its warning.
        let was_idle = was_unpriced || was_uncounted;
        let mut warn = |concern: &'static crate::Concern| {
            if !was_idle {
                self.warnings.push(concern.on(view.date()).about(stock.code()));
            }
        };
        match (held, self.places[stock.number as usize]) {
            (Held::With(shares), Some(at)) => {
                let at = at as usize;
                self.terms.set_shares(at, shares.fixed());
                self.members[at].shares = shares;
                if let Some(price) = base_price {
                    self.terms.forget_price(at);
                    self.untraded.insert(stock, price);
                }
            }
            (Held::With(shares), None) => match base_price.or_else(|| view.price(stock)) {
                Some(price) => self.insert(view, stock, shares, price),
                None => {
                    warn(&NO_PRICE);
                    self.unpriced.insert(stock, shares);
                }
            },
            (Held::WithoutShareCount, _) => {
                warn(&NO_SHARES);
                self.uncounted.insert(stock);
            }
            (Held::No, _) => self.remove(view, stock),
        }
    }

    fn insert(&mut self, view: &View, stock: Stock, shares: Shares, price: Decimal) {
        self.places[stock.number as usize] = Some(self.members.len() as u32);
        self.terms.push(stock.number, shares.fixed(), view.day());
        self.members.push(Member { stock, shares });
        self.untraded.insert(stock, price);
    }

    fn remove(&mut self, view: &View, stock: Stock) {
        let Some(at) = self.places[stock.number as usize].take() else { return };
        let traded = self.terms.last_trade(at as usize).day;
        self.terms.swap_remove(at as usize);
        self.members.swap_remove(at as usize);
        self.untraded.remove(&stock);
        if let Some(moved) = self.members.get(at as usize) {
            self.places[moved.stock.number as usize] = Some(at);
        }
        self.warnings.extend(stale(view, stock, traded));
    }

    /// Takes the day's prices.
    pub(super) fn revalue(&mut self, view: &View) -> Result<(), Error> {
        let prices = view.prices().row(view.day());
        let sum = self.terms.take_prices(view.prices(), view.day());
        for (at, since) in sum.resumed {
            self.warnings.extend(stale(view, self.members[at].stock, since));
        }
        self.untraded.retain(|stock, _| prices.get(stock.number) == 0);
        let untraded = self.untraded.keys().filter_map(|&stock| self.position(stock));
        let untraded = untraded.map(|(shares, price)| shares.count() * price);
        self.value = checked_sum(untraded.chain([sum.value.yen().in_range()?]))?;
        self.warn_of_missing_prices(view, &sum.without_price);
        Ok(())
    }

    /// Warns that the day is incomplete, or else names each large member that has just lost its price.
    fn warn_of_missing_prices(&mut self, view: &View, places: &[usize]) {
        let stocks: Vec<_> = places.iter().map(|&at| self.members[at].stock).collect();
        if let Some(warning) = unpriced::incomplete_day(view, self.members.len(), &stocks) {
            self.warnings.push(warning);
            return;
        }
        for (&at, stock) in places.iter().zip(stocks) {
            let is_new = view.day() - self.terms.last_trade(at).day <= 1;
            if let Some((shares, price)) = self.position(stock).filter(|_| is_new) {
                let weight = shares.count().as_f64() * price.as_f64() / self.value.as_f64();
                self.warnings.extend(unpriced::large_member(view, stock, weight));
            }
        }
    }

    pub(super) fn positions(&self) -> Vec<Position> {
        let position = |&Member { stock, .. }: &Member| {
            let (shares, price) = self.position(stock)?;
            let weight = (shares.count() * price).checked_div(self.value).unwrap_or_default();
            Some(Position { stock, shares, price, weight })
        };
        let mut positions: Vec<_> = self.members.iter().filter_map(position).collect();
        positions.sort_by_key(|position| position.stock);
        positions
    }

    /// The last trade in price units, or 0 if the member stands at an exact base price.
    pub(super) fn last_trade(&self, stock: Stock) -> u64 {
        self.place(stock).map_or(0, |at| self.terms.last_trade(at).price)
    }

    pub(super) fn into_warnings(mut self, view: &View) -> Vec<Warning> {
        for (at, member) in self.members.iter().enumerate() {
            self.warnings.extend(stale(view, member.stock, self.terms.last_trade(at).day));
        }
        self.warnings
    }

    fn place(&self, stock: Stock) -> Option<usize> {
        self.places[stock.number as usize].map(|at| at as usize)
    }

    /// A member's index shares and its last adopted or base price.
    fn position(&self, stock: Stock) -> Option<(Shares, Decimal)> {
        let at = self.place(stock)?;
        let traded = Price::from_units(self.terms.last_trade(at).price).map(Price::yen);
        Some((self.members[at].shares, traded.or_else(|| self.untraded.get(&stock).copied())?))
    }
}

/// A warning, if the stock has gone long without a trade since the day `traded`.
#[cold]
fn stale(view: &View, stock: Stock, traded: DayNumber) -> Option<Warning> {
    let days = view.day() - traded;
    (days > STALE_DAYS).then(|| {
        let since = view.calendar().date(traded + 1);
        STALE_PRICE.on(since).about(stock.code()).saying(text!(
            "until {date}",
            "{date}まで",
            date = view.date()
        ))
    })
}
