use std::io::{self, BufReader, BufWriter};
use std::path::PathBuf;

use anyhow::{Result, bail};
use chrono::NaiveDate;
use index_core::Span;

use crate::catalog::{Entry, IndexName};
use crate::daily::{self, State, Terms};
use crate::input::{Data, Input};
use crate::settings::Index;
use crate::usage::{self, Usage};
use crate::{live, terminal};

/// The interval for an index whose rulebook has none.
const INDICATIVE_SECONDS: u32 = 15;

/// Follow an index through a day, from ticks on stdin
///
/// The ticks are CSV with the header `time,code,price`, and optionally `kind`: `trade` or `quote`.
/// It prints `time,level` lines at the rulebook's interval, by the ticks' own clock.
#[derive(Debug, clap::Args)]
pub(crate) struct Live {
    /// The index
    #[arg(value_name = "INDEX", value_parser = IndexName)]
    index: Entry,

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
        let (index, date) = (self.input.index(self.index)?, self.date);
        let mut data = self.input.market(std::slice::from_ref(&index))?;
        let calendar = data.market.calendar();
        if !calendar.is_open(date) {
            let next = calendar.roll_forward(date);
            bail!(Usage(format!("Tokyo is closed on {date}. The next business day is {next}.")));
        }
        let eve = calendar.before(date, 1);
        if let Some(from) = self.from.filter(|&from| from > eve) {
            bail!(Usage(format!("the first level is a close, so --from {from} must be by {eve}.")));
        }
        let state = self.published(&data, &index)?;
        data.accepted.extend(state.iter().flat_map(State::accepted));
        let span = state.as_ref().map_or(Span::default().from(self.from), State::span).to(eve);
        let (run, caveats) = data.run(&index, span)?;
        self.input.vetted(&data, &caveats)?.print_aside();

        let span = span.from(run.from());
        let carry = state.map(|state| state.carry);
        let ticker = index.calculator.ticker(&data.market, span, carry.as_ref());
        let ticker = ticker.map_err(|error| data.failure(&index, error))?;
        drop((data, run));

        let seconds = index.profile.tick_seconds.unwrap_or_else(|| {
            let id = index.profile.id;
            terminal::note(&format!(
                "{id} is calculated at the close only: these levels are indicative."
            ));
            INDICATIVE_SECONDS
        });
        let ticks = BufReader::with_capacity(1 << 16, io::stdin().lock());
        live::follow(ticker, date, seconds, ticks, BufWriter::new(io::stdout().lock()))
    }

    fn published(&self, data: &Data, index: &Index) -> Result<Option<State>> {
        let Some(folder) = &self.history else { return Ok(None) };
        let id = index.profile.id;
        let Some(state) = daily::read(folder, id)? else {
            bail!("{} has no history of {id}.\n  Run `jpindex daily` first.", folder.display());
        };
        let from = self.from.map(|from| data.market.calendar().roll_forward(from));
        state.check(&Terms::new(data, index), from)?;
        if state.last() >= self.date {
            bail!(Usage(format!(
                "{id} is published up to {}. Give a later --date, or leave out --history.",
                state.last()
            )));
        }
        Ok(Some(state))
    }
}
