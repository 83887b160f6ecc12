//! Puts ticks in order of time, and says when a level is due.

use std::io::{self, BufRead};

use index_core::{NaiveDate, Text, Ticker};

use super::lines::{Line, Lines};
use super::tick::{Layout, News, Tick};
use super::time::Time;
use super::{LiveEvent, SkipReason};
use crate::Result;
use crate::error::error;

/// A tick that is over this many seconds ahead of the clock waits for the next to bear it out.
const LEAP_SECONDS: u32 = 60;

pub(super) struct Feed<L> {
    ticker: Ticker,
    seconds: u32,
    /// The times of each member's latest trade and quote.
    latest: Vec<[Time; 2]>,
    /// The time of the next level, once there has been a tick. It counts the ticks up to and at it.
    due: Option<Time>,
    reported: Option<Time>,
    leap: Option<Leap>,
    listener: L,
}

/// A tick that would move the clock far.
struct Leap {
    tick: Tick,
    line: u64,
    text: Vec<u8>,
}

impl<L: FnMut(LiveEvent) -> io::Result<()>> Feed<L> {
    pub(super) fn new(ticker: Ticker, seconds: u32, listener: L) -> Self {
        let latest = vec![[Time::default(); 2]; ticker.members()];
        Self { ticker, seconds, latest, due: None, reported: None, leap: None, listener }
    }

    pub(super) fn read(&mut self, mut lines: Lines<impl BufRead>, date: NaiveDate) -> Result<()> {
        let mut layout = None;
        while let Some(line) = lines.next().map_err(|cause| {
            error!(
                Input,
                "stdin cannot be read: {cause}",
                "標準入力を読み込めません: {cause}",
                cause = Text::from(&cause)
            )
        })? {
            if line.is_whole && line.text.trim_ascii().is_empty() {
                continue;
            }
            let Some(layout) = &layout else {
                layout = Some(Layout::new(line.text, line.number, date)?);
                self.tell(LiveEvent::Started)?;
                continue;
            };
            let tick = if line.is_whole {
                layout.tick(line.text, &self.ticker)
            } else {
                Err(SkipReason::TooLong)
            };
            match tick {
                Ok(Some(tick)) => self.admit(tick, &line)?,
                Ok(None) => {}
                Err(reason) => {
                    self.tell(LiveEvent::Skipped { line: line.number, text: line.text, reason })?
                }
            }
        }
        if let Some(leap) = self.leap.take() {
            self.take(leap.tick)?;
        }
        if layout.is_none() {
            self.tell(LiveEvent::Started)?;
        }
        if self.due.is_none() {
            self.tell(LiveEvent::NoTicks)?;
        }
        self.report(self.due.unwrap_or(Time::OPEN))
    }

    /// Takes a tick unless it is late. One mistyped time must not make every later tick late, so a
    /// leap is skipped if the next tick goes on from where the clock was.
    fn admit(&mut self, tick: Tick, line: &Line) -> Result<()> {
        if !self.is_late(&tick)
            && let Some(leap) = self.leap.take()
        {
            if tick.time.plus(LEAP_SECONDS) < leap.tick.time {
                self.tell(LiveEvent::Skipped {
                    line: leap.line,
                    text: &leap.text,
                    reason: SkipReason::Stray,
                })?;
            } else {
                self.take(leap.tick)?;
            }
        }
        if self.is_late(&tick) {
            self.tell(LiveEvent::Skipped {
                line: line.number,
                text: line.text,
                reason: SkipReason::Late,
            })
        } else if tick.time > self.due.unwrap_or(Time::OPEN).plus(LEAP_SECONDS) {
            self.leap = Some(Leap { tick, line: line.number, text: line.text.to_owned() });
            Ok(())
        } else {
            self.take(tick)
        }
    }

    fn is_late(&self, tick: &Tick) -> bool {
        tick.time < self.latest[tick.place][tick.news.slot()]
            || self.reported.is_some_and(|reported| tick.time <= reported)
    }

    /// Reports the levels that are due before the tick, and then counts it.
    fn take(&mut self, Tick { time, place, news }: Tick) -> Result<()> {
        self.latest[place][news.slot()] = time;
        let mut due = self.due.unwrap_or_else(|| time.rounded_up(self.seconds));
        while due < time {
            self.report(due)?;
            due = due.plus(self.seconds);
        }
        self.due = Some(due);
        match news {
            News::Trade(price) => self.ticker.trade(place, price),
            News::Quote(price) => self.ticker.quote(place, price),
        }
        Ok(())
    }

    fn report(&mut self, time: Time) -> Result<()> {
        self.reported = Some(time);
        self.tell(LiveEvent::Level(time.of_clock(), self.ticker.level().ok()))
    }

    fn tell(&mut self, event: LiveEvent) -> Result<()> {
        (self.listener)(event).map_err(|cause| {
            error!(
                Output,
                "the levels cannot be written: {cause}",
                "指数値を出力できません: {cause}",
                cause = Text::from(&cause)
            )
        })
    }
}
