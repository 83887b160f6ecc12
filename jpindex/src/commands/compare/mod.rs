mod causes;
mod levels;
mod weights;

use anyhow::{Result, bail};
use chrono::NaiveDate;
use index_core::Span;

use crate::answer::{Answer, Form};
use crate::catalog::{Entry, IndexName};
use crate::input::Input;
use crate::usage;

/// How close the calculation is to the published levels and weights
#[derive(Debug, clap::Args)]
pub(crate) struct Compare {
    #[arg(value_parser = IndexName)]
    index: Entry,

    #[command(flatten)]
    input: Input,

    /// The day of the first level [default: the earliest that works]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    from: Option<NaiveDate>,

    /// The day of the last level [default: the latest that works]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    to: Option<NaiveDate>,

    /// Exit with 1 if a level is ever further away than this many basis points
    #[arg(long, value_name = "BP", default_value_t = 10.0, value_parser = usage::not_negative)]
    tolerance: f64,

    #[command(flatten)]
    form: Form,
}

impl Compare {
    pub(crate) fn run(self) -> Result<()> {
        let index = self.input.index(self.index)?;
        let data = self.input.market(std::slice::from_ref(&index))?;
        let (run, caveats) = data.run(&index, Span::default().from(self.from).to(self.to))?;
        let caveats = self.input.vetted(&data, &caveats)?;
        let days = format!("{} to {}", run.from(), run.to());
        let mut answer =
            Answer::new(&format!("against the published figures, {days}"), &index, &data, &caveats);
        let largest_gap = levels::compare(&mut answer, &data.market, &run, &caveats);
        let has_weights = weights::compare(&mut answer, &data.market, &run);
        if largest_gap.is_none() && !has_weights {
            bail!(
                "there is nothing to compare {} with, from {days}.\n  Import the provider's levels for two days or more, or its weights, as `published_levels` or `published_weights`.",
                run.profile.id
            );
        }
        let too_far = largest_gap.filter(|gap| *gap > self.tolerance);
        answer.field("tolerance_bp", self.tolerance);
        answer.field("within_tolerance", too_far.is_none());
        answer.print(&self.form);
        match too_far {
            Some(gap) => bail!(
                "the largest gap, {gap:.1} basis points, passes the tolerance of {}.",
                self.tolerance
            ),
            None => Ok(()),
        }
    }
}
