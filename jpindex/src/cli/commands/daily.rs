use std::path::PathBuf;

use anyhow::Result;
use chrono::NaiveDate;
use index_core::Variant;

use crate::cli::answer::Form;
use crate::cli::input::Input;
use crate::cli::usage::{self, IndexArgument, IndexName};
use crate::cli::{progress, terminal};
use crate::error::fail;
use crate::{DailyOptions, PublishedIndex};

/// Publish a day's close, the next day's opening basket, and what is known of later days
#[derive(Debug, clap::Args)]
pub(crate) struct Daily {
    /// The indices: built-in ones, or index files NAME.toml [default: each one that has a history or that the data allow]
    #[arg(value_name = "INDEX", value_parser = IndexName)]
    indices: Vec<IndexArgument>,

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

    #[command(flatten)]
    form: Form,
}

impl Daily {
    pub(crate) fn run(self) -> Result<()> {
        if let Some(from) = self.from.filter(|&from| from > self.date) {
            fail!(Usage, "--from {from} is after --date {}. Swap them.", self.date);
        }
        let indices = self.input.indices(&self.indices)?;
        let data = self.input.data(&indices)?;
        let date = data.market().calendar().roll_back(self.date);
        if date != self.date {
            terminal::note(&format!("Tokyo is closed on {}, so the day is {date}.", self.date));
        }
        let options = DailyOptions {
            from: self.from,
            may_leave_out: self.indices.is_empty(),
            on_wait: || terminal::note("Waiting for another run of `daily` in the same folder."),
            ..DailyOptions::new(date, &self.out)
        };
        let publication = progress::during("Calculating", || data.daily(&indices, &options))?;

        if self.form.json {
            publication.caveats.warn();
        } else {
            publication.caveats.print();
            terminal::heading(&format!("The close of {date}"));
            let headers = ["index", ">price", ">total", ">net", "published"];
            terminal::print(&terminal::table(&headers, publication.indices.iter().map(row)));
        }
        publication
            .indices
            .iter()
            .filter_map(|it| it.corrections.as_deref())
            .for_each(terminal::warning);
        if self.indices.is_empty() && !publication.other_histories.is_empty() {
            terminal::warning(&format!(
                "these histories were not advanced: {}\n  Run `daily` with their index files too.",
                publication.other_histories.join(", ")
            ));
        }
        if self.form.json {
            return terminal::json(&publication);
        }
        terminal::print(&format!("The results are unofficial. They are in {}", self.out.display()));
        Ok(())
    }
}

fn row(published: &PublishedIndex) -> Vec<String> {
    let mut row = vec![published.index.to_owned()];
    for variant in Variant::ALL {
        let level = published.close.as_ref().and_then(|close| close.level(variant));
        row.push(level.map_or("-".to_owned(), |level| level.to_string()));
    }
    row.push(match published.new_days {
        0 => format!("already, up to {}", published.last_day),
        1 => "now".to_owned(),
        days => format!("now, {days} days"),
    });
    row
}
