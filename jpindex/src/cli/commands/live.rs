use std::io::{self, BufReader, Write};
use std::path::PathBuf;

use anyhow::Result;
use chrono::NaiveDate;

use crate::cli::input::Input;
use crate::cli::usage::{self, IndexArgument, IndexName};
use crate::cli::{progress, terminal};
use crate::{LiveEvent, LiveOptions, SkipReason, wording};

/// How many bad lines are shown, and how many late ones.
const SHOWN: u64 = 5;

/// Follow an index through a day, from ticks on stdin
///
/// The ticks are CSV with the header `time,code,price`, and optionally `kind`: `trade` or `quote`.
/// It prints `time,level` lines at the rulebook's interval, by the ticks' own clock.
#[derive(Debug, clap::Args)]
pub(crate) struct Live {
    /// The index
    #[arg(value_name = "INDEX", value_parser = IndexName)]
    index: IndexArgument,

    /// The day of the ticks. The market needs prices up to the business day before
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    date: NaiveDate,

    #[command(flatten)]
    input: Input,

    /// The day of the index's first level [default: the earliest that works]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    from: Option<NaiveDate>,

    /// Go on from the levels that `daily` published in this result folder
    #[arg(long, value_name = "DIR")]
    history: Option<PathBuf>,
}

impl Live {
    pub(crate) fn run(self) -> Result<()> {
        let index = self.input.index(&self.index)?;
        let data = self.input.data(std::slice::from_ref(&index))?;
        let options = LiveOptions { date: self.date, from: self.from, history: self.history };
        let live = progress::during("Calculating", || data.live(&index, &options))?;
        drop(data);
        live.caveats.print_aside();
        if live.is_indicative {
            terminal::note(&format!(
                "{} is calculated at the close only: these levels are indicative.",
                index.id()
            ));
        }

        let mut printer = Printer::default();
        let ticks = BufReader::with_capacity(1 << 16, io::stdin().lock());
        let outcome = live.follow(ticks, |event| printer.hear(event));
        if printer.has_failed {
            // `terminal::finish` reports it, unless the reader has only closed the pipe.
            return Ok(());
        }
        outcome?;
        if printer.bad + printer.late > 0 {
            terminal::warning(&format!(
                "lines skipped: {} bad, {} late.",
                printer.bad, printer.late
            ));
        }
        Ok(())
    }
}

/// Prints levels on stdout. However many lines are skipped, stderr gets a few and a count.
#[derive(Default)]
struct Printer {
    bad: u64,
    late: u64,
    has_failed: bool,
}

impl Printer {
    fn hear(&mut self, event: LiveEvent) -> io::Result<()> {
        let written = match event {
            LiveEvent::Started => writeln!(io::stdout(), "time,level"),
            LiveEvent::Level(time, Some(level)) => writeln!(io::stdout(), "{time},{level}"),
            LiveEvent::Level(time, None) => writeln!(io::stdout(), "{time},"),
            LiveEvent::Skipped(line, text, reason) => {
                self.count(line, text, reason);
                Ok(())
            }
            LiveEvent::NoTicks => {
                terminal::warning("no member had a tick, so the level is that of the open.");
                Ok(())
            }
        };
        let Err(failure) = written else { return Ok(()) };
        self.has_failed = true;
        let kind = failure.kind();
        terminal::note_write(Err(failure));
        Err(kind.into())
    }

    fn count(&mut self, line: u64, text: &[u8], reason: SkipReason) {
        let (count, kind) = match reason {
            SkipReason::Late => (&mut self.late, "late"),
            _ => (&mut self.bad, "bad"),
        };
        *count += 1;
        if *count <= SHOWN {
            let start = String::from_utf8_lossy(&text[..text.len().min(200)]);
            let start = wording::clip(start.trim(), 80);
            terminal::warning(&format!("stdin, line {line} is skipped: {reason}.\n  {start}"));
        } else if 10u64.pow(count.ilog10()) == *count {
            terminal::warning(&format!("{count} {kind} lines so far, the last at line {line}."));
        }
    }
}
