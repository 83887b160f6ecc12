//! Going on from a published day, whatever the data now say about the days before it.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use super::payouts::Estimate;
use super::{AnyIndex, Close, DayLoop, Replay, Run, Span, span};
use crate::basket::checked_sum;
use crate::error::InRange;
use crate::value::exact;
use crate::{Code, Error, Market, Methodology, Shares, View, text};

/// What one [`Evening`](crate::Evening) hands to the next. Its serialised form keeps every digit,
/// and later releases read it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Carry {
    close: Snapshot,
    open: Snapshot,
    news: BaseMoves,
    estimates: Vec<Estimate>,
}

/// The index at a close or an open.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Snapshot {
    figures: Close,
    members: Vec<Member>,
}

/// A code, its index shares and its price. It is a tuple because it is stored as an array.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Member(
    #[serde(with = "exact")] Code,
    #[serde(with = "exact")] Shares,
    #[serde(with = "exact")] Decimal,
);

/// What moves the bases at an open, besides the index shares.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct BaseMoves {
    /// The adjustments that moved only a base price.
    repricings: usize,
    #[serde(with = "exact")]
    dividends: Decimal,
}

impl Snapshot {
    fn shares(&self) -> impl Iterator<Item = (Code, Shares)> {
        self.members.iter().map(|&Member(code, shares, _)| (code, shares))
    }
}

impl Carry {
    /// The published close.
    pub fn close(&self) -> &Close {
        &self.close.figures
    }

    pub(super) fn new(closed: &DayLoop, opened: &DayLoop, view: &View) -> Result<Self, Error> {
        let next = view.calendar().after(view.date(), 1);
        Ok(Self {
            close: closed.snapshot(view.date()),
            open: opened.snapshot(next),
            news: opened.base_moves(next)?,
            estimates: closed.payouts.unsettled(view),
        })
    }
}

impl<'a> DayLoop<'a> {
    /// The index at the last close of `span`, having gone on from `carry` after that one's day.
    pub(super) fn through(
        market: &Market,
        index: AnyIndex<'a>,
        span: Span,
        carry: Option<&Carry>,
    ) -> Result<Self, Error> {
        if !span.is_closed() {
            let (_, day_loop) = Self::with_run(market, &index, span, carry)?;
            return Ok(day_loop);
        }
        span::check_tables(market, &index.profile())?;
        let (from, to) = span::bounds(market, span)?;
        let mut day_loop = Self::starting(index, &market.view(from), span)?;
        match carry {
            Some(carry) => {
                day_loop.advance(market, carry.close().date.min(to))?;
                day_loop.go_on_from(market, carry, to)?;
            }
            None => day_loop.advance(market, to)?,
        }
        Ok(day_loop)
    }

    /// The backtest of `span`, and the index as [`through`](Self::through) gives it. The two share
    /// every day up to the carry's, so only the days after it are calculated twice.
    pub(super) fn with_run(
        market: &Market,
        index: &AnyIndex<'a>,
        span: Span,
        carry: Option<&Carry>,
    ) -> Result<(Run, Self), Error> {
        let published = carry.map(|carry| carry.close().date);
        let mut replay = Replay::widest(market, index, span, published)?;
        let mut day_loop = replay.saved.take().unwrap_or_else(|| replay.last.clone());
        let run = replay.into_run(market);
        if let Some(carry) = carry {
            day_loop.go_on_from(market, carry, run.to())?;
        }
        Ok((run, day_loop))
    }

    /// Takes the published figures at the close of the carry's day, and calculates up to `to`.
    fn go_on_from(&mut self, market: &Market, carry: &Carry, to: NaiveDate) -> Result<(), Error> {
        let last = carry.close().date;
        if self.run.to() != last {
            return Err(Error::stated(
                text!(
                    "the last published day, {last}, is no business day of the run",
                    "最後に指数値を確定した{last}は、計算期間の営業日ではありません"
                ),
                text!(
                    "Check the dates, and the `calendar` table.",
                    "日付と `calendar` テーブルを確認してください。"
                ),
            ));
        }
        self.resume(&market.view(last), carry).map_err(|error| error.on(last))?;
        if last < to {
            let next = self.open_next(market, Some(carry))?;
            self.close(&market.view(next))?;
        }
        self.advance(market, to)
    }

    /// Opens the day after the last close, and returns it. If `carry` published that open and only
    /// prices have been corrected since, its bases stand.
    pub(super) fn open_next(
        &mut self,
        market: &Market,
        carry: Option<&Carry>,
    ) -> Result<NaiveDate, Error> {
        let next = market.calendar().after(self.run.to(), 1);
        self.open(&market.view(next))?;
        if let Some(Carry { open, news, .. }) = carry
            && open.figures.date == next
            && open.shares().eq(self.snapshot(next).shares())
            && *news == self.base_moves(next)?
        {
            self.levels.adopt_bases(&open.figures);
        }
        Ok(next)
    }

    /// Takes the published levels and bases in place of the recalculated ones. Corrected index
    /// shares are an adjustment like any other (reading 2). A corrected price is not: the next
    /// close replaces the wrong one, and the level is right again.
    fn resume(&mut self, view: &View, carry: &Carry) -> Result<(), Error> {
        let published = &carry.close;
        let now = self.snapshot(view.date());
        let corrected = if published.shares().eq(now.shares()) {
            published.figures.market_value
        } else {
            // A member whose shares are unchanged keeps its published price.
            let mut published_prices = BTreeMap::new();
            for &Member(code, shares, price) in &published.members {
                published_prices.insert((code, shares), price);
            }
            let mut values = Vec::new();
            for &Member(code, shares, price) in &now.members {
                let price = published_prices.get(&(code, shares)).copied().unwrap_or(price);
                values.push(shares.count().checked_mul(price).in_range()?);
            }
            checked_sum(values)?
        };
        self.levels.resume(&published.figures, corrected)?;
        self.payouts.resume(view, carry.estimates.clone())
    }

    fn snapshot(&self, date: NaiveDate) -> Snapshot {
        let positions = self.valuation.positions().into_iter();
        let members = positions.map(|it| Member(it.stock.code(), it.shares, it.price)).collect();
        let figures =
            self.levels.close(date, self.valuation.value(), self.valuation.member_count());
        Snapshot { figures, members }
    }

    fn base_moves(&self, date: NaiveDate) -> Result<BaseMoves, Error> {
        let adjustments = self.run.adjustments_on(date).iter();
        Ok(BaseMoves {
            repricings: adjustments.filter(|it| it.shares_before == it.shares_after).count(),
            dividends: checked_sum(self.run.payouts_on(date).iter().map(|payout| payout.amount))?,
        })
    }
}
