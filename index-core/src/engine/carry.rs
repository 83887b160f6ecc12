//! Going on from a published day, whatever the data now say about the days before it.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use super::payouts::Estimate;
use super::{Close, Ledger, Span, backtest, span};
use crate::basket::checked_sum;
use crate::error::InRange;
use crate::value::exact;
use crate::{Code, Error, Market, Methodology, Shares, View};

/// What one [`Evening`](crate::Evening) hands to the next. Its serialised form keeps every digit,
/// and later releases read it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Carry {
    close: Moment,
    open: Moment,
    news: News,
    estimates: Vec<Estimate>,
}

/// The index at a close or an open.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Moment {
    figures: Close,
    members: Vec<Member>,
}

/// A code, its index shares and its price.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Member(
    #[serde(with = "exact")] Code,
    #[serde(with = "exact")] Shares,
    #[serde(with = "exact")] Decimal,
);

/// What moves the bases at an open, besides the index shares.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct News {
    /// The adjustments that moved only a base price.
    repricings: usize,
    #[serde(with = "exact")]
    dividends: Decimal,
}

impl Moment {
    fn shares(&self) -> impl Iterator<Item = (Code, Shares)> {
        self.members.iter().map(|&Member(code, shares, _)| (code, shares))
    }
}

impl Carry {
    /// The published close.
    pub fn close(&self) -> &Close {
        &self.close.figures
    }

    pub(super) fn new<M: Methodology>(
        closed: &Ledger<M>,
        opened: &Ledger<M>,
        view: &View,
    ) -> Result<Self, Error> {
        let next = view.calendar().after(view.date(), 1);
        Ok(Self {
            close: closed.moment(view.date()),
            open: opened.moment(next),
            news: opened.news(next)?,
            estimates: closed.payouts.unsettled(view),
        })
    }
}

impl<M: Methodology + Clone> Ledger<M> {
    /// The index at the last close of `span`, having gone on from `carry` after that one's day.
    pub(super) fn through(
        market: &Market,
        index: M,
        span: Span,
        carry: Option<&Carry>,
    ) -> Result<Self, Error> {
        span::check_tables(market, &index.profile())?;
        let (from, to) = if span.is_closed() {
            span::bounds(market, span)?
        } else {
            backtest(market, index.clone(), span).map(|run| (run.from(), run.to()))?
        };
        let mut ledger = Self::starting(index, &market.view(from), span)?;
        if let Some(carry) = carry {
            let last = carry.close().date;
            ledger.advance(market, last.min(to))?;
            if ledger.run.to() != last {
                return Err(Error::new(
                    format!("the last published day, {last}, is no business day of the run"),
                    "Check the dates, and the `calendar` table.",
                ));
            }
            ledger.resume(&market.view(last), carry).map_err(|error| error.on(last))?;
            if last < to {
                let next = ledger.open_next(market, Some(carry))?;
                ledger.close(&market.view(next))?;
            }
        }
        ledger.advance(market, to)?;
        Ok(ledger)
    }
}

impl<M: Methodology> Ledger<M> {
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
            && open.shares().eq(self.moment(next).shares())
            && *news == self.news(next)?
        {
            self.levels.adopt_bases(&open.figures);
        }
        Ok(next)
    }

    /// Takes the published levels and bases in place of the recalculated ones. Corrected index
    /// shares are an adjustment like any other (reading 2). A corrected price is not: the next
    /// close replaces the wrong one, and the level is right again.
    fn resume(&mut self, view: &View, carry: &Carry) -> Result<(), Error> {
        let (published, now) = (&carry.close, self.moment(view.date()));
        let corrected = if published.shares().eq(now.shares()) {
            published.figures.market_value
        } else {
            let prices: BTreeMap<_, _> =
                published.members.iter().map(|member| ((member.0, member.1), member.2)).collect();
            let values = now.members.iter().map(|Member(code, shares, price)| {
                shares.count().checked_mul(*prices.get(&(*code, *shares)).unwrap_or(price))
            });
            checked_sum(values.collect::<Option<Vec<_>>>().in_range()?)?
        };
        self.levels.resume(&published.figures, corrected)?;
        self.payouts.resume(view, carry.estimates.clone())
    }

    fn moment(&self, date: NaiveDate) -> Moment {
        let positions = self.book.positions().into_iter();
        let members = positions.map(|it| Member(it.stock.code(), it.shares, it.price)).collect();
        Moment { figures: self.levels.close(date, &self.book), members }
    }

    fn news(&self, date: NaiveDate) -> Result<News, Error> {
        let adjustments = self.run.adjustments_on(date).iter();
        Ok(News {
            repricings: adjustments.filter(|it| it.shares_before == it.shares_after).count(),
            dividends: checked_sum(self.run.payouts_on(date).iter().map(|payout| payout.amount))?,
        })
    }
}
