//! An index through one day: a stream of ticks in, a stream of levels out.

mod feed;
mod lines;
mod skipped;
mod tick;
mod time;

use std::io::{self, BufRead};
use std::path::PathBuf;

use chrono::NaiveTime;
use index_core::{Level, NaiveDate, Span, Ticker};
pub use skipped::SkipReason;

use crate::daily::{self, State, Terms};
use crate::error::fail;
use crate::{Caveats, Dataset, Index, Result};

/// The interval for an index whose rulebook has none.
const INDICATIVE_SECONDS: u32 = 15;

/// Which day to follow, and from which levels.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LiveOptions {
    /// The day of the ticks. The market needs prices up to the business day before.
    pub date: NaiveDate,
    /// The day of the index's first level. Without one, it is the earliest that works.
    pub from: Option<NaiveDate>,
    /// A result folder of [`Dataset::daily`], whose published levels to go on from.
    pub history: Option<PathBuf>,
}

impl LiveOptions {
    /// Follows that day.
    pub fn new(date: NaiveDate) -> Self {
        Self { date, from: None, history: None }
    }
}

/// An index at a day's open, ready for its ticks. It no longer holds the market.
#[non_exhaustive]
pub struct Live {
    /// What its levels rest on.
    pub caveats: Caveats,
    /// The seconds between two levels.
    pub seconds: u32,
    /// Whether the provider calculates it only at the close.
    pub is_indicative: bool,
    date: NaiveDate,
    ticker: Ticker,
}

impl std::fmt::Debug for Live {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Live").field("date", &self.date).finish_non_exhaustive()
    }
}

/// What following a day's ticks gives, as it happens.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum LiveEvent<'a> {
    /// The ticks' header was sound, or there was none. Levels follow.
    Started,
    /// The price level, with the ticks up to and at that time in Tokyo. It is `None` while wild
    /// prices put it out of range.
    Level(NaiveTime, Option<Level>),
    /// A line was left out.
    #[non_exhaustive]
    Skipped {
        /// Its number.
        line: u64,
        /// Its bytes.
        text: &'a [u8],
        /// Why.
        reason: SkipReason,
    },
    /// The ticks have ended with none of a member, so the one level is that of the open.
    NoTicks,
}

impl Dataset {
    /// Brings an index to the open of a day.
    ///
    /// ```
    /// use jpindex::index_core::date;
    /// use jpindex::{Dataset, Index, LiveEvent, LiveOptions};
    ///
    /// let options = LiveOptions::new(date(2026, 9, 1));
    /// let live = Dataset::sample().live(&Index::named("topix-hd-growth")?, &options)?;
    /// let ticks = "time,code,price\n09:00:00,2302,1000\n09:00:01,2302,1500\n";
    /// let mut levels = Vec::new();
    /// live.follow(ticks.as_bytes(), |event| {
    ///     if let LiveEvent::Level(_, level) = event {
    ///         levels.extend(level);
    ///     }
    ///     Ok(())
    /// })?;
    /// assert!(levels[1] > levels[0]);
    /// # Ok::<(), jpindex::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If Tokyo is closed that day, or the index cannot run up to it.
    pub fn live(&self, index: &Index, options: &LiveOptions) -> Result<Live> {
        self.admit(index)?;
        let date = options.date;
        let calendar = self.market.calendar();
        if !calendar.is_open(date) {
            fail!(
                Usage,
                "Tokyo is closed on {date}. The next business day is {next}.",
                "{date} は休業日です。翌営業日は {next} です。",
                next = calendar.roll_forward(date)
            );
        }
        let eve = calendar.before(date, 1);
        if let Some(from) = options.from.filter(|&from| from > eve) {
            fail!(
                Usage,
                "the first level is a close, so --from {from} must be by {eve}.",
                "最初の指数値は終値なので、--from {from} は {eve} 以前にしてください。"
            );
        }
        let state = self.published(index, options)?;
        let span = state.as_ref().map_or(Span::default().from(options.from), State::span).to(eve);
        let carry = state.as_ref().map(|state| &state.carry);
        let (opened, _) =
            rayon::join(|| index.calculator.ticker(&self.market, span, carry), || self.findings());
        let (run, ticker) = opened.map_err(|error| self.failure(index, error))?;

        let accepted: Vec<_> = state.iter().flat_map(State::accepted).collect();
        Ok(Live {
            caveats: self.vetted(&self.caveats_of_run(index, &run).accepting(&accepted))?,
            seconds: index.profile.tick_seconds.unwrap_or(INDICATIVE_SECONDS),
            is_indicative: index.profile.tick_seconds.is_none(),
            date,
            ticker,
        })
    }

    fn published(&self, index: &Index, options: &LiveOptions) -> Result<Option<State>> {
        let Some(folder) = &options.history else { return Ok(None) };
        let id = index.id();
        let Some(state) = daily::read(folder, id)? else {
            fail!(
                Input,
                "{folder} has no history of {id}.\n  Run `jpindex daily` first.",
                "{folder} に {id} の履歴がありません。\n  先に `jpindex daily` を実行してください。",
                folder = folder.display()
            );
        };
        let from = options.from.map(|from| self.market.calendar().roll_forward(from));
        state.check(&Terms::new(self, index), from)?;
        if state.last() >= options.date {
            fail!(
                Usage,
                "{id} is published up to {last}. Give a later --date, or leave out --history.",
                "{id} は {last} まで公表済みです。--date にそれより後の日を指定するか、--history を外してください。",
                last = state.last()
            );
        }
        Ok(Some(state))
    }
}

impl Live {
    /// Reads CSV with the header `time,code,price`, and optionally `kind`. `listener` hears of a
    /// level every [`seconds`](Self::seconds) by the ticks' own clock, and once more when they end.
    ///
    /// # Errors
    ///
    /// If the ticks cannot be read, or their header lacks a column. An error of the listener's
    /// ends the day too, as one of the kind [`Output`](crate::ErrorKind::Output).
    pub fn follow(
        self,
        ticks: impl BufRead,
        listener: impl FnMut(LiveEvent) -> io::Result<()>,
    ) -> Result<()> {
        feed::Feed::new(self.ticker, self.seconds, listener)
            .read(lines::Lines::new(ticks), self.date)
    }
}
