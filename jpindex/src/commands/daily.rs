use std::path::PathBuf;

use anyhow::{Result, bail};
use chrono::NaiveDate;
use index_core::{Error, Market, Span, Variant, Warning};
use itertools::{Itertools, chain};
use rayon::prelude::*;

use crate::catalog::{Entry, IndexName};
use crate::caveats::Caveats;
use crate::daily::{self, State, Store, Terms};
use crate::input::{Data, Input};
use crate::settings::Index;
use crate::usage::{self, Usage};
use crate::{progress, terminal};

/// Publish a day's close, the next day's opening basket, and what is known of later days
#[derive(Debug, clap::Args)]
pub(crate) struct Daily {
    /// The indices [default: each one that has a history or that the data allow]
    #[arg(value_name = "INDEX", value_parser = IndexName)]
    indices: Vec<Entry>,

    /// The day to publish. Missed days before it are caught up
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    date: NaiveDate,

    #[command(flatten)]
    input: Input,

    /// The first day of a new history [default: the earliest that works]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    from: Option<NaiveDate>,

    /// The result folder, which keeps the history
    #[arg(long, value_name = "DIR", default_value = "out")]
    out: PathBuf,
}

/// What every index's evening is calculated from.
struct Day<'a> {
    date: NaiveDate,
    data: &'a Data,
    known: Market,
    findings: Vec<Warning>,
}

/// One index's evening, ready to publish.
struct Issue {
    id: &'static str,
    state: State,
    new_days: usize,
    /// The last day that was published before.
    published: Option<NaiveDate>,
    corrections: Option<String>,
}

impl Daily {
    pub(crate) fn run(self) -> Result<()> {
        if let Some(from) = self.from.filter(|&from| from > self.date) {
            bail!(Usage(format!("--from {from} is after --date {}. Swap them.", self.date)));
        }
        let indices = self.input.indices(&self.indices)?;
        let data = self.input.market(&indices)?;
        let date = self.business_day(&data.market)?;
        let (known, findings) =
            (data.market.as_known_on(date)?, market_data::findings(&data.market));
        let day = Day { date, data: &data, known, findings };

        let store = Store::lock(&self.out)?;
        let prepared = indices.par_iter().map(|index| self.prepare(&day, index));
        let prepared = progress::during("Calculating", || prepared.collect::<Vec<_>>());
        let prepared: Vec<_> = prepared.into_iter().try_collect()?;

        let unpublished = prepared.iter().filter_map(|(issue, caveats)| {
            let published = issue.as_ref()?.published;
            Some(caveats.filtered(|caveat| Some(caveat.warning.date) > published))
        });
        Caveats::join(&unpublished.collect_vec()).refuse_incomplete_days()?;
        let caveats = Caveats::join(prepared.iter().map(|(_, caveats)| caveats));
        let issues = prepared.into_iter().filter_map(|(issue, _)| issue).collect_vec();
        if issues.is_empty() {
            caveats.warn();
            bail!("no index can run on {date}.\n  `jpindex check` says what each one lacks.");
        }
        let caveats = self.input.vetted(&data, &caveats)?;
        for issue in &issues {
            if issue.new_days > 0 {
                store.publish(&issue.state)?;
            }
            store.write_files(&issue.state)?;
        }
        caveats.print();
        self.report(date, &issues);
        Ok(())
    }

    /// The day to publish, once it has prices.
    fn business_day(&self, market: &Market) -> Result<NaiveDate> {
        let date = market.calendar().roll_back(self.date);
        if date != self.date {
            terminal::note(&format!("Tokyo is closed on {}, so the day is {date}.", self.date));
        }
        let prices = &market.facts().prices;
        if let Some((_, last)) = prices.span().filter(|_| !prices.reach(date)) {
            bail!(
                "there are no prices for {date} yet: they end on {last}.\n  \
                 Nothing was published. Add that day's prices, and run this again."
            );
        }
        Ok(date)
    }

    /// An index that lacks data, has no history and was not asked for by name has only a caveat.
    fn prepare(&self, day: &Day, index: &Index) -> Result<(Option<Issue>, Caveats)> {
        let (data, market, terms) = (day.data, &day.data.market, Terms::new(day.data, index));
        let mut span = Span::default().from(self.from).to(day.date);
        let earlier = daily::read(&self.out, index.profile.id)?;
        if let Some(state) = &earlier {
            state.check(&terms, self.from.map(|from| market.calendar().roll_forward(from)))?;
            if day.date < state.first() {
                let (id, first) = (index.profile.id, state.first());
                bail!(Usage(format!(
                    "the history of {id} starts on {first}. Give a later --date."
                )));
            }
            span = state.span().to(day.date);
        }
        let failure = |error: Error| data.failure(index, error);
        let run = match index.calculator.backtest(market, span) {
            Err(error)
                if self.indices.is_empty() && earlier.is_none() && error.lacks().is_some() =>
            {
                return Ok((None, data.left_out(index, error)));
            }
            run => run.map_err(failure)?,
        };
        let accepted = earlier.iter().flat_map(State::accepted).collect_vec();
        let caveats = data.caveats_of_run(index, &run, &day.findings).accepting(&accepted);
        let published = earlier.as_ref().map(State::last);
        let corrections = earlier.as_ref().and_then(|state| state.news_of_corrections(&run));
        let (state, new_days) = match earlier {
            Some(state) if day.date <= state.last() => (state, 0),
            _ => {
                let (span, carry) = (span.from(run.from()), earlier.as_ref().map(|it| &it.carry));
                let evening = index.calculator.evening(market, &day.known, span, carry);
                let evening = evening.map_err(failure)?;
                let state =
                    State::after(earlier, &evening, (index, terms), (market, &run), &caveats)?;
                (state, evening.closes.len())
            }
        };
        let issue = Issue { id: index.profile.id, state, new_days, published, corrections };
        Ok((Some(issue), caveats))
    }

    fn report(&self, date: NaiveDate, issues: &[Issue]) {
        let row = |Issue { id, state, new_days, .. }: &Issue| {
            let levels = Variant::ALL.map(|variant| {
                let level = state.close(date).and_then(|close| close.level(variant));
                level.map_or("-".to_owned(), |level| level.to_string())
            });
            let status = match new_days {
                0 => format!("already, up to {}", state.last()),
                1 => "now".to_owned(),
                _ => format!("now, {new_days} days"),
            };
            chain!([(*id).to_owned()], levels, [status]).collect()
        };
        terminal::heading(&format!("The close of {date}"));
        let headers = ["index", ">price", ">total", ">net", "published"];
        terminal::print(&terminal::table(&headers, issues.iter().map(row)));
        issues.iter().filter_map(|issue| issue.corrections.as_deref()).for_each(terminal::warning);
        terminal::print(&format!("The results are unofficial. They are in {}", self.out.display()));
    }
}
