//! One pass through an index's history, over the widest days that the data allow.

use chrono::NaiveDate;

use super::concerns::SPAN_CUT;
use super::start::{FirstBasket, priced_span};
use super::{AnyIndex, DayLoop, Run, Span, span};
use crate::facts::Table;
use crate::{Error, Market, Methodology, Text, Warning, text};

/// An index that has been calculated up to a last close.
pub(super) struct Replay<'a> {
    /// The index at that close.
    pub(super) last: DayLoop<'a>,
    /// A copy of it from the day that the caller asked for, or from the nearest day of the run.
    pub(super) saved: Option<DayLoop<'a>>,
    /// Why the run does not cover every priced day.
    cuts: Vec<Warning>,
}

impl<'a> Replay<'a> {
    /// The longest run within `span` that succeeds. It saves a copy of the index on `save_on`.
    pub(super) fn widest(
        market: &Market,
        index: &AnyIndex<'a>,
        span: Span,
        save_on: Option<NaiveDate>,
    ) -> Result<Self, Error> {
        span::check_tables(market, &index.profile())?;
        let (first, last) = span::bounds(market, span)?;
        let starts = match span.from {
            Some(_) => vec![first],
            None => span::starts(market, index, first, last),
        };
        let mut failure = None;
        let mut best: Option<Self> = None;
        for from in starts {
            if best.as_ref().is_some_and(|best| from <= best.last.run.to()) {
                continue;
            }
            match Self::as_far_as_possible(market, index, span, from, last, save_on) {
                Ok(replay) => {
                    if best.as_ref().is_none_or(|best| replay.days() > best.days()) {
                        best = Some(replay);
                    }
                }
                // Only a lack of data is a reason to try other days.
                Err(error) if error.lacks().is_none() => return Err(error),
                Err(error) => failure = Some(error),
            }
        }
        let Some(mut best) = best else {
            let problem = text!(
                "no review is decided and takes effect from {first} to {last}",
                "{first}から{last}までの間に、基準日と実施日がともに入る定期入替がありません"
            );
            let remedy = FirstBasket::of(&index.profile()).remedy();
            return Err(failure
                .unwrap_or_else(|| Error::stated(problem, remedy).for_lack_of(Table::Prices)));
        };

        let (first_priced, last_priced) = priced_span(market)?;
        let stray = |date| {
            SPAN_CUT.on(date).saying(text!(
                "this date is far from the other prices",
                "この日付は、ほかの株価の日付から大きく離れています"
            ))
        };
        if span.from.is_none() && first != first_priced {
            best.cuts.push(stray(first_priced));
        }
        if span.to.is_none() && last != last_priced {
            best.cuts.push(stray(last_priced));
        }
        Ok(best)
    }

    /// A run from `from` to `to`. If `span` has no last day and the data give out, it ends there.
    fn as_far_as_possible(
        market: &Market,
        index: &AnyIndex<'a>,
        span: Span,
        from: NaiveDate,
        to: NaiveDate,
        save_on: Option<NaiveDate>,
    ) -> Result<Self, Error> {
        let replay_to = |to: NaiveDate| -> Result<Self, Error> {
            let mut day_loop = DayLoop::starting(index.clone(), &market.view(from), span)?;
            let mut saved = None;
            if let Some(day) = save_on {
                day_loop.advance(market, day.min(to))?;
                saved = Some(day_loop.clone());
            }
            day_loop.advance(market, to)?;
            Ok(Self { last: day_loop, saved, cuts: Vec::new() })
        };
        let error = match replay_to(to) {
            Ok(replay) => return Ok(replay),
            Err(error) => error,
        };
        match error.date() {
            Some(stopped) if span.to.is_none() && stopped > from && error.lacks().is_some() => {
                let mut replay = replay_to(market.calendar().before(stopped, 1))?;
                replay.cuts.push(SPAN_CUT.on(stopped).saying(Text::of(&error)));
                Ok(replay)
            }
            _ => Err(error),
        }
    }

    fn days(&self) -> usize {
        self.last.run.closes.len()
    }

    pub(super) fn into_run(self, market: &Market) -> Run {
        let view = market.view(self.last.run.to());
        let mut run = self.last.into_run(&view);
        run.warnings.extend(self.cuts);
        run
    }
}
