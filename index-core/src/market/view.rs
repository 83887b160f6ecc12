use std::any::Any;
use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::panic::Location;
use std::sync::Arc;

use chrono::NaiveDate;
use itertools::Itertools;
use rust_decimal::Decimal;

use super::dividends::actual_by;
use super::{
    CapitalChange, Counts, Designation, Market, Notice, Scenario, Stock, equal_range, last_by,
    listing,
};
use crate::calendar::DayNumber;
use crate::facts::{
    Action, Dividend, EventKind, Financials, FloatSource, Forecast, Override, Prices, Segment,
    Table, TradableCaps,
};
use crate::{Basket, Calendar, Error, Ratio, TradedValue};

/// The market as it was known at one moment: a day's close, or just before its open.
///
/// A view can go back in time but not forward, so an index that reads the market only through views
/// cannot look ahead. Before the open it has that day's base prices, share counts, memberships and
/// events, but none of that day's trades, results, forecasts or dividend announcements.
///
/// A fact with no date of its own counts as always known: a stock's [`segment`](Self::segment) and
/// [`sector`](Self::sector), its
/// [`tradable_caps`](Self::tradable_caps), and the ex-date and forecast of a
/// [dividend](Self::dividends) to come.
///
/// ```
/// use index_core::date;
///
/// let prices = "date,code,close\n2025-07-01,1001,100\n2025-07-02,1001,110\n2025-07-03,1001,120";
/// let market = market_data::from_text(&[("prices", prices)])?;
/// let stock = market.stocks()[0];
///
/// let view = market.view(date(2025, 7, 2));
/// assert_eq!(view.price(stock), Some(110.into()));
/// assert_eq!(view.at_open().price(stock), Some(100.into()));
/// assert_eq!(view.on(date(2025, 7, 1)).price(stock), Some(100.into()));
/// // Tomorrow's 120 is out of reach.
/// assert_eq!(view.on(date(2025, 7, 3)).price(stock), Some(110.into()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct View<'a> {
    market: &'a Market,
    date: NaiveDate,
    /// The last business day whose adjustments have been made.
    opened: DayNumber,
    /// The last business day whose trades are known.
    traded: DayNumber,
    scenario: Option<&'a Scenario>,
}

impl<'a> View<'a> {
    pub(super) fn at_close(market: &'a Market, date: NaiveDate) -> Self {
        let day = market.calendar().day_by(date);
        Self { market, date, opened: day, traded: day, scenario: None }
    }

    /// The date of this view.
    pub fn date(&self) -> NaiveDate {
        self.date
    }

    /// The view at the close of an earlier day. A later date gives this view again.
    #[must_use]
    pub fn on(&self, date: NaiveDate) -> Self {
        if date >= self.date {
            return *self;
        }
        let earlier = Self::at_close(self.market, date);
        // A Saturday's `at_open` is before Friday's open, so Friday's close would be later.
        Self { traded: earlier.traded.min(self.traded), ..earlier }
    }

    /// The view just before this day's open, when every price is a base price.
    #[must_use]
    pub fn at_open(&self) -> Self {
        Self { traded: self.opened.saturating_sub(1), ..*self }
    }

    /// The business days, which are known in advance.
    pub fn calendar(&self) -> &'a Calendar {
        self.market.calendar()
    }

    /// Whether the market has `table` at all.
    pub fn has(&self, table: Table) -> bool {
        self.market.facts.has(table)
    }

    /// What `measure` finds in the real market, without any made-up price or dividend.
    ///
    /// An [`Outlook`](crate::Outlook) runs one review on thousands of made-up prices, and measures
    /// this only the first time: at most once on each core. A measure is known by the place of its
    /// call in the source. Calls from one place, as in a loop, are told apart by their order, which
    /// must not depend on a price or a dividend.
    #[track_caller]
    pub fn measured_once<T: Any + Send + Sync>(&self, measure: impl FnOnce(&View) -> T) -> Arc<T> {
        let Some(scenario) = self.scenario else { return Arc::new(measure(self)) };
        let real = View { scenario: None, ..*self };
        scenario.measured_once(Location::caller(), self.has_closed(), || measure(&real))
    }

    // Membership and listing.

    /// The stocks on a `memberships` list, in order of code.
    pub fn members(&self, list: &str) -> Vec<Stock> {
        let spells = self.market.listing.spells(list).iter();
        spells.filter(|(_, spell)| spell.contains(&self.date)).map(|(stock, _)| *stock).collect()
    }

    /// The stocks that a review must decide about: those on its universe's list, and the incumbents.
    ///
    /// # Errors
    ///
    /// If nobody is on the list.
    pub fn candidates(&self, list: &str, incumbents: &Basket) -> Result<Vec<Stock>, Error> {
        let members = self.members(list);
        if members.is_empty() {
            return Err(Error::empty_list(list));
        }
        Ok(members.into_iter().merge(incumbents.keys().copied()).dedup().collect())
    }

    /// The listed stocks that have traded or been quoted since `first`, in order of code.
    pub fn priced_since(&self, first: NaiveDate) -> Vec<Stock> {
        let mut stocks = self.market.stocks();
        stocks.retain(|&stock| {
            let last = self.prices().last_trade(stock.number, self.traded);
            let last = last.map(|(day, _)| self.calendar().date(day));
            last.is_some_and(|date| date >= first && date > self.history_starts(stock))
        });
        stocks
    }

    /// The stock's `market` in `securities`, which has no dates.
    pub fn segment(&self, stock: Stock) -> Option<Segment> {
        self.market.security(stock.code)?.market
    }

    /// The stock's `sector` in `securities`, which has no dates.
    pub fn sector(&self, stock: Stock) -> Option<&'a str> {
        self.market.security(stock.code)?.sector.as_deref()
    }

    /// Every sector of `securities`.
    pub fn sectors(&self) -> BTreeSet<&'a str> {
        self.market.facts.securities.iter().filter_map(|row| row.sector.as_deref()).collect()
    }

    /// Whether the stock is on a `memberships` list.
    pub fn is_member(&self, list: &str, stock: Stock) -> bool {
        let spells = equal_range(self.market.listing.spells(list), &stock, |spell| spell.0);
        spells.iter().any(|(_, spell)| spell.contains(&self.date))
    }

    /// The day that the stock last left a `memberships` list, if it has since its last listing.
    pub fn left_on(&self, list: &str, stock: Stock) -> Option<NaiveDate> {
        let spells = equal_range(self.market.listing.spells(list), &stock, |spell| spell.0);
        let last = spells.iter().map(|(_, spell)| spell.end).rfind(|&end| end <= self.date);
        last.filter(|&end| end > self.history_starts(stock))
    }

    /// Whether the given designation is in force.
    pub fn is_designated(&self, stock: Stock, designation: Designation) -> bool {
        listing::is_designated(self.market.events_of(stock), designation, self.date)
    }

    /// The designation in force, if any.
    pub fn designation(&self, stock: Stock) -> Option<Designation> {
        let both = [Designation::DelistingPost, Designation::SpecialAlert];
        both.into_iter().find(|&designation| self.is_designated(stock, designation))
    }

    /// Whether the stock has been delisted after `date`.
    pub fn delisted_since(&self, stock: Stock, date: NaiveDate) -> bool {
        listing::delistings(self.market.events_of(stock))
            .any(|event| date < event.date && event.date <= self.date)
    }

    /// The day of the code's last delisting. Any company that has the code since then is a new one,
    /// with no history (reading 8).
    fn history_starts(&self, stock: Stock) -> NaiveDate {
        let dates = listing::delistings(self.market.events_of(stock)).map(|event| event.date);
        dates.take_while(|&date| date <= self.date).last().unwrap_or(NaiveDate::MIN)
    }

    /// Whether the stock has been delisted for a successor that has not listed yet.
    pub fn awaits_successor(&self, stock: Stock) -> bool {
        listing::delistings(self.market.events_of(stock)).any(|event| {
            event.kind == EventKind::Succession
                && (event.date..event.adjustment_day(self.calendar())).contains(&self.date)
        })
    }

    // Prices and shares.

    /// The adopted price: the quote, else the close, else the base price (reading 3). `None` if
    /// the stock has had no price yet.
    pub fn price(&self, stock: Stock) -> Option<Decimal> {
        let price = self.market.capital.price(self.prices(), stock, self.traded, self.opened)?;
        Some(self.scenario.map_or(price, |scenario| scenario.price(stock, price)))
    }

    /// The day of the stock's first trade or quote.
    pub fn first_priced(&self, stock: Stock) -> Option<NaiveDate> {
        let trades = self.prices().trades(stock.number, self.traded);
        let since = self.history_starts(stock);
        trades.map(|(day, _)| self.calendar().date(day)).find(|&date| date >= since)
    }

    /// The value traded on each business day from `first` to this view. No trade is zero.
    pub fn traded_values(
        &self,
        stock: Stock,
        first: NaiveDate,
    ) -> impl ExactSizeIterator<Item = TradedValue> + use<'a> {
        let prices = self.prices();
        let days = self.calendar().span(first, self.calendar().date(self.traded));
        days.map(move |day| prices.traded_value(stock.number, day))
    }

    /// The mean of those [values](Self::traded_values), or zero if there is no such day.
    pub fn mean_traded_value(&self, stock: Stock, first: NaiveDate) -> Decimal {
        let values = self.traded_values(stock, first);
        let days = Decimal::from(values.len().max(1));
        let units: i128 = values.map(|value| i128::from(value.units())).sum();
        Decimal::from_i128_with_scale(units, TradedValue::PLACES) / days
    }

    /// Listed shares.
    pub fn listed_shares(&self, stock: Stock) -> Option<Decimal> {
        self.counts(stock).listed
    }

    /// Listed shares × free float, or `float_shares` where that stands in.
    pub fn float_shares(&self, stock: Stock) -> Option<Decimal> {
        self.counts(stock).float()
    }

    /// Whether `float_shares` stands in for the stock's float, with any transition factor in it.
    pub fn float_is_final(&self, stock: Stock) -> bool {
        self.counts(stock).float_is_final()
    }

    /// Float shares / listed shares.
    pub fn free_float(&self, stock: Stock) -> Option<Decimal> {
        let counts = self.counts(stock);
        Some(counts.float()?.checked_div(counts.listed?)?.normalize())
    }

    /// How a stand-in came by the stock's float, if one did.
    pub fn float_source(&self, stock: Stock) -> Option<FloatSource> {
        self.counts(stock).source
    }

    /// Listed shares × price.
    pub fn market_cap(&self, stock: Stock) -> Option<Decimal> {
        Some(self.listed_shares(stock)? * self.price(stock)?)
    }

    /// Float shares × price, before any index's factors.
    pub fn float_cap(&self, stock: Stock) -> Option<Decimal> {
        Some(self.float_shares(stock)? * self.price(stock)?)
    }

    /// The ratios of the stock's splits whose ex-date is `first` or later.
    pub fn splits(&self, stock: Stock, first: NaiveDate) -> impl Iterator<Item = Ratio> + use<'a> {
        let splits = self.market.capital.splits(stock).iter();
        let days = first..=self.date;
        splits.filter(move |(day, _)| days.contains(day)).map(|(_, ratio)| *ratio)
    }

    /// An amount per share, divided by every split whose ex-date is `first` or later.
    pub fn after_splits(&self, stock: Stock, amount: Decimal, first: NaiveDate) -> Decimal {
        // The market limits both amounts and splits, so its own amounts never reach the fallback.
        let amount = self.splits(stock, first).try_fold(amount, |sum, ratio| ratio.divide(sum));
        amount.unwrap_or(Decimal::MAX)
    }

    // Dividends and accounts.

    /// The stock's dividends in order of ex-date, with those to come, whose ex-dates and forecasts
    /// are known in advance. What has not been announced yet is empty.
    pub fn dividends(&self, stock: Stock) -> impl Iterator<Item = Dividend> + use<'a> {
        let since = self.history_starts(stock);
        let today = self.date;
        let announced_by = self.announced_by();
        let rows = self.market.dividends_of(stock).iter().filter(move |row| row.ex_date >= since);
        rows.map(move |row| Dividend {
            // An amount with no `announced` is known from the open of its ex-date.
            actual: actual_by(row, if row.announced.is_some() { announced_by } else { today }),
            announced: row.announced.filter(|&day| day <= announced_by),
            fixed: row.fixed.filter(|&day| day <= announced_by),
            ..row.clone()
        })
    }

    /// The dividend forecasts so far, in order of fiscal year and then of date.
    pub fn forecasts(&self, stock: Stock) -> impl Iterator<Item = &'a Forecast> + use<'a> {
        let since = self.history_starts(stock);
        let date = self.announced_by();
        let rows = self.market.forecasts_of(stock);
        rows.iter().filter(move |row| (since..=date).contains(&row.date))
    }

    /// Each fiscal year's results as last corrected, newest year first.
    pub fn results(&self, stock: Stock) -> impl Iterator<Item = &'a Financials> + use<'a> {
        let since = self.history_starts(stock);
        let date = self.announced_by();
        let rows = self.market.financials_of(stock);
        let known = rows.iter().rev().filter(move |row| (since..=date).contains(&row.announced));
        known.dedup_by(|a, b| a.period_end == b.period_end)
    }

    /// The stock's latest figure of that name in `scores`.
    pub fn score(&self, stock: Stock, name: &str) -> Option<Decimal> {
        let scores = &self.market.facts.scores;
        let rows = equal_range(scores, &(stock.code, Ordering::Equal), |row| {
            (row.code, row.name.as_str().cmp(name))
        });
        let latest = last_by(rows, self.announced_by(), |row| row.date)?;
        latest.value.filter(|_| latest.date >= self.history_starts(stock))
    }

    /// The last date whose announcements are known. Companies report during the day or after it.
    fn announced_by(&self) -> NaiveDate {
        if self.has_closed() {
            return self.date;
        }
        self.calendar().date(self.opened).pred_opt().unwrap_or(NaiveDate::MIN).min(self.date)
    }

    /// The stock's row of `tradable_caps`. The table has no dates, so the caller must not read a
    /// figure before its test.
    pub fn tradable_caps(&self, stock: Stock) -> Option<&'a TradableCaps> {
        equal_range(&self.market.facts.tradable_caps, &stock.code, |row| row.code).first()
    }

    // The provider's discretion.

    /// Whether `overrides` bars the stock from the index's selection on this date.
    pub fn is_barred(&self, index: &str, stock: Stock) -> bool {
        self.overrides(index).any(|(of, row)| of == stock && row.action == Action::Bar)
    }

    /// The annual dividend that `overrides` gives the stock at the index's review on this date.
    pub fn dividend_override(&self, index: &str, stock: Stock) -> Option<Decimal> {
        let mut rows = self.overrides(index);
        let made_up = self.scenario.and_then(|scenario| scenario.dividend_of(stock));
        made_up.or_else(|| {
            rows.find(|(of, row)| *of == stock && row.action == Action::Dividend)?.1.value
        })
    }

    /// The index's overrides of this day and of the closed days just before it.
    pub(crate) fn overrides(&self, index: &str) -> impl Iterator<Item = (Stock, &'a Override)> {
        let market = self.market;
        let calendar = self.calendar();
        let rows = equal_range(&market.facts.overrides, &(0, self.date), |row| {
            (row.index.as_str().cmp(index) as i8, calendar.roll_forward(row.date))
        });
        rows.iter().filter_map(move |row| Some((market.stock(row.code)?, row)))
    }

    pub(crate) fn under<'b>(&self, scenario: &'b Scenario) -> View<'b>
    where
        'a: 'b,
    {
        View { scenario: Some(scenario), ..*self }
    }

    /// Whether some price or dividend is made up, to see who would then be picked.
    pub(crate) fn is_made_up(&self) -> bool {
        self.scenario.is_some()
    }

    pub(crate) fn has_closed(&self) -> bool {
        self.traded == self.opened
    }

    pub(crate) fn market(&self) -> &'a Market {
        self.market
    }

    pub(crate) fn counts(&self, stock: Stock) -> Counts {
        let counts = self.market.capital.counts(stock, self.opened);
        match self.scenario.and_then(|scenario| scenario.free_float(stock)) {
            Some(free_float) => counts.with_free_float(free_float),
            None => counts,
        }
    }

    pub(crate) fn capital_changes(&self) -> impl Iterator<Item = &'a CapitalChange> + use<'a> {
        self.market.capital.changes_on(self.opened)
    }

    pub(crate) fn notices(&self) -> &'a [Notice] {
        self.market.listing.notices_on(self.date)
    }

    pub(crate) fn day(&self) -> DayNumber {
        self.opened
    }

    pub(crate) fn prices(&self) -> &'a Prices {
        &self.market.facts.prices
    }
}
