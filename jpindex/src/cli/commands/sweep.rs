use anyhow::Result;
use chrono::NaiveDate;
use index_core::{Decimal, Span};
use itertools::{Itertools, chain};

use crate::cli::answer::{Answer, Form};
use crate::cli::destination::Destination;
use crate::cli::input::Input;
use crate::cli::progress;
use crate::cli::usage::{self, IndexArgument, IndexName};
use crate::wording::percent;
use crate::{Split, SweepPlan, Trial, TrialFigures, Variation};

/// Run an index under each combination of some rules' values
#[derive(Debug, clap::Args)]
pub(crate) struct Sweep {
    /// A built-in index, or an index file NAME.toml
    #[arg(value_parser = IndexName)]
    index: IndexArgument,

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

    /// Also give each combination's figures and rank before this day, and after it
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    split: Option<NaiveDate>,

    /// Add the total return after paying this many basis points on each purchase and sale
    #[arg(long, value_name = "BP", value_parser = usage::basis_points)]
    cost: Option<Decimal>,

    #[command(flatten)]
    destination: Destination,

    #[command(flatten)]
    form: Form,
}

impl Sweep {
    pub(crate) fn run(self) -> Result<()> {
        let index = self.input.index(&self.index)?;
        let plan = SweepPlan::new(&index, &self.vary)?.split(self.split).cost(self.cost);
        let data = self.input.data(&plan.indices())?;
        let span = Span::default().from(self.from).to(self.to);
        let sweep = progress::measured("Sweeping", || plan.progress(), || data.sweep(&plan, span))?;
        self.destination.write(|output| sweep.write(output))?;
        let original = if index.is_file { "file" } else { "rulebook" };
        self.form.print(&index, &sweep.basis, &sweep, || render(&sweep, original))
    }
}

/// `original` is the word for the index as it was before any change.
fn render(sweep: &crate::Sweep, original: &str) -> Answer {
    let mut answer = Answer::new(format!(
        "{} combinations, {} to {}",
        sweep.combinations.len(),
        sweep.from,
        sweep.to
    ));
    let rules = sweep.rules.iter().map(|rule| format!(">{rule}"));
    let figures = TrialFigures::NAMES.map(|figure| format!(">{}", figure.replace('_', " ")));
    let after_cost = sweep.has_cost().then(|| ">return after cost".to_owned());
    let headers = chain!(rules, figures, after_cost).collect_vec();
    let row = |trial: &Trial| {
        let mut row = values(sweep, trial, original);
        row.extend(trial.figures.in_order().map(|figure| percent(figure, 2)));
        if sweep.has_cost() {
            row.push(percent(trial.figures.return_after_cost, 2));
        }
        row
    };
    let period = if sweep.is_annual { "a year" } else { "over the whole span" };
    let caption = format!(
        "Total return, yield and turnover are {period}. Tracking error is against the {original}."
    );
    answer.table(
        &caption,
        &headers.iter().map(String::as_str).collect_vec(),
        sweep.trials().map(row),
    );
    if let Some(split) = &sweep.split {
        before_and_after(&mut answer, sweep, split, original);
    }
    for failure in sweep.trials().filter_map(|trial| trial.error.as_ref()).unique() {
        answer.say(format!("A row of dashes is a combination that could not run: {failure}"));
    }
    answer
}

/// The first cells of a row: each varied rule's value.
fn values(sweep: &crate::Sweep, trial: &Trial, original: &str) -> Vec<String> {
    let mut row = trial.typed.clone();
    row.resize(sweep.rules.len(), original.to_owned());
    row
}

fn before_and_after(answer: &mut Answer, sweep: &crate::Sweep, split: &Split, original: &str) {
    let rules = sweep.rules.iter().map(|rule| format!(">{rule}")).collect_vec();
    let figures =
        [">return before", ">volatility", ">rank", ">return after", ">volatility", ">rank"];
    let headers = chain!(rules.iter().map(String::as_str), figures).collect_vec();
    let row = |trial: &Trial| {
        let mut row = values(sweep, trial, original);
        for part in trial.before.iter().chain(&trial.after) {
            row.push(percent(part.figures.total_return, 2));
            row.push(percent(part.figures.volatility, 2));
            row.push(part.rank.map_or("-".to_owned(), |rank| rank.to_string()));
        }
        row
    };
    let period = |is_annual| if is_annual { "a year" } else { "in all" };
    let caption = format!(
        "Before and after {}. Returns are {} before it and {} after it, and give the ranks.",
        split.date,
        period(split.is_annual_before),
        period(split.is_annual_after),
    );
    answer.table(&caption, &headers, sweep.trials().map(row));
    if let Some(correlation) = split.rank_correlation {
        answer.say(format!(
            "The two ranks have a correlation of {correlation:.2}. Near 0 or below, the earlier order says nothing about the later one."
        ));
    }
}
