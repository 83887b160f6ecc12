use anyhow::Result;
use chrono::NaiveDate;
use index_core::Span;
use itertools::{Itertools, chain};

use crate::cli::answer::{Answer, Form};
use crate::cli::destination::Destination;
use crate::cli::input::Input;
use crate::cli::progress;
use crate::cli::usage::{self, IndexName};
use crate::wording::percent;
use crate::{Index, SweepPlan, Trial, TrialFigures, Variation};

/// Run an index under each combination of some rules' values
#[derive(Debug, clap::Args)]
pub(crate) struct Sweep {
    #[arg(value_parser = IndexName)]
    index: Index,

    #[command(flatten)]
    input: Input,

    /// A rule and the values to try, as in count=30,40,50. Repeat it to vary several
    #[arg(long, value_name = "RULE=A,B,C", required = true)]
    vary: Vec<Variation>,

    /// The day of the first level [default: the earliest on which every combination works]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    from: Option<NaiveDate>,

    /// The day of the last level [default: the latest on which every combination works]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    to: Option<NaiveDate>,

    #[command(flatten)]
    destination: Destination,

    #[command(flatten)]
    form: Form,
}

impl Sweep {
    pub(crate) fn run(self) -> Result<()> {
        let index = self.input.index(&self.index)?;
        let plan = SweepPlan::new(&index, &self.vary)?;
        let data = self.input.data(&plan.indices())?;
        let span = Span::default().from(self.from).to(self.to);
        let sweep = progress::measured("Sweeping", || plan.progress(), || data.sweep(&plan, span))?;
        self.destination.write(|output| sweep.write(output))?;
        self.form.print(&index, &sweep.basis, &sweep, || render(&sweep))
    }
}

fn render(sweep: &crate::Sweep) -> Answer {
    let mut answer = Answer::new(format!(
        "{} combinations, {} to {}",
        sweep.combinations.len(),
        sweep.from,
        sweep.to
    ));
    let rules = sweep.rules.iter().map(|rule| format!(">{rule}"));
    let figures = TrialFigures::NAMES.map(|figure| format!(">{}", figure.replace('_', " ")));
    let headers = chain!(rules, figures).collect_vec();
    let row = |trial: &Trial| {
        let mut row = trial.typed.clone();
        row.resize(sweep.rules.len(), "rulebook".to_owned());
        row.extend(trial.figures.in_order().map(|figure| percent(figure, 2)));
        row
    };
    let period = if sweep.is_annual { "a year" } else { "over the whole span" };
    let caption = format!(
        "Total return, yield and turnover are {period}. Tracking error is against the rulebook."
    );
    answer.table(
        &caption,
        &headers.iter().map(String::as_str).collect_vec(),
        sweep.trials().map(row),
    );
    for failure in sweep.trials().filter_map(|trial| trial.error.as_ref()).unique() {
        answer.say(format!("A row of dashes is a combination that could not run: {failure}"));
    }
    answer
}
