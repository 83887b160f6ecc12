//! A stream of ticks in, a stream of levels out.

mod lines;
mod rejects;
mod tick;
mod time;

use std::io::{self, BufRead, Write};

use anyhow::{Context, Result};
use index_core::{NaiveDate, Ticker};
use lines::{Line, Lines};
use rejects::{Reject, Rejects};
use tick::{Layout, News, Tick};
use time::Time;

use crate::terminal;

/// A tick that is over this many seconds ahead of the clock waits for the next to bear it out.
const LEAP_SECONDS: u32 = 60;

/// Prints the level every `seconds` of the ticks' clock, and once more when they end.
pub(crate) fn follow(
    ticker: Ticker,
    date: NaiveDate,
    seconds: u32,
    ticks: impl BufRead,
    out: impl Write,
) -> Result<()> {
    let latest = vec![[Time::default(); 2]; ticker.members()];
    let rejects = Rejects::default();
    let mut feed =
        Feed { ticker, seconds, latest, due: None, printed: None, leap: None, rejects, out };
    match feed.read(Lines::new(ticks), date) {
        // A reader that has closed the pipe has seen enough.
        Err(error) if error.downcast_ref().is_some_and(is_closed_pipe) => Ok(()),
        outcome => outcome.inspect(|()| feed.rejects.sum_up()),
    }
}

fn is_closed_pipe(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::BrokenPipe
}

struct Feed<W> {
    ticker: Ticker,
    seconds: u32,
    /// The times of each member's latest trade and quote.
    latest: Vec<[Time; 2]>,
    /// The time of the next line, once there has been a tick. It counts the ticks up to and at it.
    due: Option<Time>,
    printed: Option<Time>,
    /// A tick that would move the clock far, with the number and the text of its line.
    leap: Option<(Tick, u64, Vec<u8>)>,
    rejects: Rejects,
    out: W,
}

impl<W: Write> Feed<W> {
    fn read(&mut self, mut lines: Lines<impl BufRead>, date: NaiveDate) -> Result<()> {
        let mut layout = None;
        while let Some(line) = lines.next().context("stdin cannot be read")? {
            if line.is_whole && line.text.trim_ascii().is_empty() {
                continue;
            }
            let Some(layout) = &layout else {
                layout = Some(Layout::new(line.text, line.number, date)?);
                self.write(format_args!("time,level"))?;
                self.flush()?;
                continue;
            };
            let tick = if line.is_whole {
                layout.tick(line.text, &self.ticker)
            } else {
                Err(Reject::TooLong)
            };
            match tick {
                Ok(Some(tick)) => self.admit(tick, &line)?,
                Ok(None) => {}
                Err(reject) => self.rejects.count(reject, line.number, line.text),
            }
        }
        if let Some((tick, ..)) = self.leap.take() {
            self.take(tick)?;
        }
        if layout.is_none() {
            self.write(format_args!("time,level"))?;
        }
        if self.due.is_none() {
            terminal::warning("no member had a tick, so the level is that of the open.");
        }
        self.print(self.due.unwrap_or(Time::OPEN))?;
        self.flush()
    }

    /// Takes a tick unless it is late. One mistyped time must not make every later tick late, so a
    /// leap is skipped if the next tick goes on from where the clock was.
    fn admit(&mut self, tick: Tick, line: &Line) -> Result<()> {
        if !self.is_late(&tick)
            && let Some((leap, number, text)) = self.leap.take()
        {
            if tick.time.plus(LEAP_SECONDS) < leap.time {
                self.rejects.count(Reject::Stray, number, &text);
            } else {
                self.take(leap)?;
            }
        }
        if self.is_late(&tick) {
            self.rejects.count(Reject::Late, line.number, line.text);
        } else if tick.time > self.due.unwrap_or(Time::OPEN).plus(LEAP_SECONDS) {
            self.leap = Some((tick, line.number, line.text.to_owned()));
        } else {
            self.take(tick)?;
        }
        Ok(())
    }

    fn is_late(&self, tick: &Tick) -> bool {
        tick.time < self.latest[tick.place][tick.news.slot()]
            || self.printed.is_some_and(|printed| tick.time <= printed)
    }

    /// Prints the lines that are due before the tick, and then counts it.
    fn take(&mut self, Tick { time, place, news }: Tick) -> Result<()> {
        self.latest[place][news.slot()] = time;
        let mut due = *self.due.get_or_insert_with(|| time.rounded_up(self.seconds));
        if due < time {
            while due < time {
                self.print(due)?;
                due = due.plus(self.seconds);
            }
            self.due = Some(due);
            self.flush()?;
        }
        match news {
            News::Trade(price) => self.ticker.trade(place, price),
            News::Quote(price) => self.ticker.quote(place, price),
        }
        Ok(())
    }

    fn print(&mut self, time: Time) -> Result<()> {
        self.printed = Some(time);
        // Wild prices can put the level out of range, and the next ticks may bring it back.
        let level = self.ticker.level().map(|level| level.to_string()).unwrap_or_default();
        self.write(format_args!("{time},{level}"))
    }

    fn write(&mut self, line: std::fmt::Arguments) -> Result<()> {
        writeln!(self.out, "{line}").context("stdout cannot be written")
    }

    fn flush(&mut self) -> Result<()> {
        self.out.flush().context("stdout cannot be written")
    }
}
