//! A stream of ticks in, a stream of levels out.

mod rejects;
mod tick;
mod time;

use std::io::{self, BufRead, Read, Write};

use anyhow::{Context, Result};
use index_core::{NaiveDate, Ticker};
use rejects::{Reject, Rejects};
use tick::{Layout, News, Tick};
use time::Time;

/// The most bytes of a line that are ever held.
const LONGEST_LINE: u64 = 4096;

/// Prints the level every `seconds` of the ticks' clock, and once more when they end.
pub(crate) fn follow(
    ticker: Ticker,
    date: NaiveDate,
    seconds: u32,
    ticks: impl BufRead,
    out: impl Write,
) -> Result<()> {
    let latest = vec![[Time::default(); 2]; ticker.members()];
    let mut feed = Feed { ticker, seconds, latest, due: None, printed: None, out };
    let mut rejects = Rejects::default();
    match feed.read(ticks, date, &mut rejects) {
        // A reader that has closed the pipe has seen enough.
        Err(error) if error.downcast_ref().is_some_and(is_closed_pipe) => Ok(()),
        outcome => outcome.inspect(|()| rejects.sum_up()),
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
    out: W,
}

impl<W: Write> Feed<W> {
    fn read(
        &mut self,
        mut ticks: impl BufRead,
        date: NaiveDate,
        rejects: &mut Rejects,
    ) -> Result<()> {
        let (mut line, mut layout) = (Vec::new(), None);
        for number in 1.. {
            let Some(is_whole) =
                read_line(&mut ticks, &mut line).context("stdin cannot be read")?
            else {
                break;
            };
            let outcome = match &layout {
                _ if is_whole && line.trim_ascii().is_empty() => continue,
                None => {
                    layout = Some(Layout::new(&line, number, date)?);
                    self.write(format_args!("time,level"))?;
                    self.flush()?;
                    continue;
                }
                Some(_) if !is_whole => Err(Reject::TooLong),
                Some(layout) => match layout.tick(&line, &self.ticker) {
                    Ok(Some(tick)) => self.take(tick)?,
                    other => other.map(drop),
                },
            };
            if let Err(reject) = outcome {
                rejects.count(reject, number, &line);
            }
        }
        if layout.is_none() {
            self.write(format_args!("time,level"))?;
        }
        self.print(self.due.unwrap_or(Time::OPEN))?;
        self.flush()
    }

    /// Prints the lines that are due before the tick, and then counts it, unless it is late.
    fn take(&mut self, Tick { time, place, news }: Tick) -> Result<Result<(), Reject>> {
        let latest = &mut self.latest[place][usize::from(matches!(news, News::Quote(_)))];
        if time < *latest || self.printed.is_some_and(|printed| time <= printed) {
            return Ok(Err(Reject::Late));
        }
        *latest = time;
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
        Ok(Ok(()))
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

/// Reads a line, or the start of one that is too long, and says whether it is whole. `None` at the
/// end of the input.
fn read_line(ticks: &mut impl BufRead, line: &mut Vec<u8>) -> io::Result<Option<bool>> {
    line.clear();
    let length = ticks.by_ref().take(LONGEST_LINE).read_until(b'\n', line)? as u64;
    let is_whole = length < LONGEST_LINE || line.ends_with(b"\n");
    if !is_whole {
        ticks.skip_until(b'\n')?;
    }
    Ok((length > 0).then_some(is_whole))
}
