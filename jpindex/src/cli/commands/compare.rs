use anyhow::{Result, bail};
use chrono::NaiveDate;
use index_core::Span;

use crate::cli::answer::{Answer, Form};
use crate::cli::input::Input;
use crate::cli::progress;
use crate::cli::usage::{self, IndexArgument, IndexName};
use crate::wording::{percent, signed, weight};
use crate::{Comparison, LevelGap, WeightComparison, WeightGap};

/// The rows of one table that the terminal shows. JSON has them all.
const SHOWN: usize = 15;
/// A smaller difference in weight shows as none.
const VISIBLE_GAP: f64 = 0.00005;

/// How close the calculation is to the published levels and weights
#[derive(Debug, clap::Args)]
pub(crate) struct Compare {
    /// A built-in index, or an index file NAME.toml
    #[arg(value_parser = IndexName)]
    index: IndexArgument,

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
        let index = self.input.index(&self.index)?;
        let data = self.input.data(std::slice::from_ref(&index))?;
        let span = Span::default().from(self.from).to(self.to);
        let comparison =
            progress::during("Calculating", || data.compare(&index, span, self.tolerance))?;
        self.form.print(&index, &comparison.basis, &comparison, || render(&comparison))?;
        if let Some(widest) = comparison.widest().filter(|_| !comparison.within_tolerance) {
            let gap = widest.largest_gap_bp.abs();
            bail!(
                "the largest gap, {gap:.1} basis points, passes the tolerance of {}.",
                self.tolerance
            );
        }
        Ok(())
    }
}

fn render(comparison: &Comparison) -> Answer {
    let mut answer = Answer::new(format!(
        "against the published figures, {} to {}",
        comparison.from, comparison.to
    ));
    levels(&mut answer, &comparison.levels);
    if let Some((widest, steps)) = comparison.widest().zip(comparison.gap_opened.as_ref()) {
        let mut rows = Vec::new();
        for step in steps {
            let mut heads = vec![step.date.to_string(), signed(step.step_bp, 1)];
            for cause in &step.likely_causes {
                rows.push([heads, vec![cause.clone()]].concat());
                heads = vec![String::new(); 2];
            }
        }
        let caption = format!("Where the {} return's gap opened", widest.variant.name());
        answer.table(&caption, &["date", ">step", "causes"], rows);
    }
    if let Some(comparison) = &comparison.weights {
        weights(&mut answer, comparison);
    }
    answer
}

fn levels(answer: &mut Answer, gaps: &[LevelGap]) {
    if gaps.is_empty() {
        answer.say("`published_levels` has no two days of this run, so no level was compared.");
    }
    for gap in gaps.iter().filter(|gap| gap.rebased) {
        answer.say(format!(
            "The {} return is scaled to its first published level, of {}.",
            gap.variant.name(),
            gap.first_day
        ));
    }
    let row = |gap: &LevelGap| {
        vec![
            gap.variant.name().to_owned(),
            gap.days.to_string(),
            signed(gap.largest_gap_bp, 1),
            gap.largest_gap_date.to_string(),
            signed(gap.last_gap_bp, 1),
            gap.tracking_error_bp.map_or("-".to_owned(), |error| format!("{error:.1}")),
        ]
    };
    answer.table(
        "Levels: ours less the published, in basis points",
        &["", ">days", ">largest gap", "on", ">last gap", ">tracking error a year"],
        gaps.iter().map(row),
    );
}

fn weights(answer: &mut Answer, weights: &WeightComparison) {
    answer.skip_a_line();
    answer.say(format!(
        "On {} we hold {} of the {} published members, and {} more. The weights differ by {} in all.",
        weights.date,
        weights.in_common,
        weights.published_members,
        weights.members - weights.in_common,
        percent(weights.difference, 2),
    ));
    if let Some(why) = weights.circularity {
        answer.say(why);
    }
    let row = |stock: &WeightGap| {
        vec![
            stock.company.label(),
            weight(stock.weight, 2),
            weight(stock.published_weight, 2),
            stock.reason.clone(),
        ]
    };
    let gap = |stock: &WeightGap| Some((stock.weight? - stock.published_weight?).abs());
    let lone = weights.stocks.iter().filter(|stock| gap(stock).is_none());
    let differing = weights.stocks.iter().filter(|stock| gap(stock) >= Some(VISIBLE_GAP));
    let headers = ["stock", ">ours", ">published", "our reason"];
    answer.table("Members on one side only", &headers, lone.take(SHOWN).map(row));
    answer.table("The largest differences in weight", &headers, differing.take(SHOWN).map(row));
}
