use std::path::PathBuf;

use anyhow::{Result, bail};
use chrono::NaiveDate;
use index_core::{Decision, Market, Review, Run, Span, Variant, show};
use itertools::Itertools;
use market_data::StandIn;
use rayon::prelude::*;

use crate::catalog::{self, Entry};
use crate::input::{Data, Input};
use crate::output::{Draft, tables};
use crate::performance::{self, Performance};
use crate::settings::Index;
use crate::terminal::{self, percent};
use crate::usage::{self, Usage};
use crate::{needs, progress, strict};

/// The additions or deletions of a review that the summary names.
const NAMED: usize = 12;

/// Calculate indices over a span of days, and write their levels, reviews and adjustments
#[derive(Debug, clap::Args)]
pub(crate) struct Backtest {
    /// topix, topix-listed-cap, topix-hd40, topix-hd-growth or nikkei-hd50 [default: each one that
    /// the data allow]
    #[arg(value_name = "INDEX", value_parser = catalog::find)]
    indices: Vec<Entry>,

    #[command(flatten)]
    input: Input,

    /// The day of the first level [default: the earliest that works]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    from: Option<NaiveDate>,

    /// The day of the last level [default: the latest that works]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    to: Option<NaiveDate>,

    /// The result folder
    #[arg(long, value_name = "DIR", default_value = "out")]
    out: PathBuf,

    /// Fail, and write nothing, if the data that an index uses have a gap or look wrong
    #[arg(long)]
    strict: bool,
}

impl Backtest {
    pub(crate) fn run(self) -> Result<()> {
        if let Some((from, to)) = self.from.zip(self.to).filter(|(from, to)| from > to) {
            bail!(Usage(format!("--from {from} is after --to {to}. Swap them.")));
        }
        let indices = self.input.indices(&self.indices)?;
        let data = self.input.market(&indices)?;
        let runs = self.calculate(&data, &indices)?;
        if self.strict {
            strict::refuse_doubts(runs.iter().map(|(_, run)| run))?;
        }
        let market = data.market;

        let draft = Draft::new(&self.out)?;
        let tables = runs.iter().flat_map(|(_, run)| tables::of_run(&market, run)).collect_vec();
        progress::during("Writing", || {
            tables
                .par_iter()
                .try_for_each(|table| draft.write_table(table, Default::default()).map(drop))
        })?;
        draft.publish()?;

        for (index, run) in &runs {
            summarise(&market, index, run);
        }
        terminal::warnings(
            runs.iter().flat_map(|(_, run)| run.warnings.iter().map(|w| (run.profile.id, w))),
        );
        terminal::print(&format!("The results are unofficial. They are in {}", self.out.display()));
        // The process is about to end, which frees all this far sooner than dropping it would.
        std::mem::forget(tables);
        std::mem::forget((runs, market));
        Ok(())
    }

    /// Runs the indices side by side. One that was not asked for by name may lack data.
    fn calculate<'a>(&self, data: &Data, indices: &'a [Index]) -> Result<Vec<(&'a Index, Run)>> {
        let market = &data.market;
        let span = Span::default().from(self.from).to(self.to);
        let outcomes =
            indices.par_iter().map(|index| (index, index.calculator.backtest(market, span)));
        let (outcomes, findings): (Vec<_>, _) = progress::during("Calculating", || {
            rayon::join(|| outcomes.collect(), || market_data::findings(market))
        });
        let (runs, failures): (Vec<_>, Vec<_>) = outcomes
            .into_iter()
            .map(|(index, run)| {
                run.map(|run| (index, data.with_warnings(index, run, &findings))).map_err(|error| {
                    (index.profile.id, needs::with_stand_ins(error, market, index))
                })
            })
            .partition_result();
        let optional = self.indices.is_empty()
            && !runs.is_empty()
            && failures.iter().all(|(_, error)| error.lacks().is_some());
        let messages = failures.iter().chunk_by(|(_, error)| error);
        let messages = messages.into_iter().map(|(error, alike)| {
            format!(
                "{} cannot run: {}.\n  {}",
                alike.map(|(id, _)| id).join(", "),
                error.problem(),
                error.remedy()
            )
        });
        let messages = messages.collect_vec();
        if !optional && !messages.is_empty() {
            bail!(messages.join("\n"));
        }
        messages.iter().for_each(|message| terminal::note(message));
        Ok(runs)
    }
}

fn summarise(market: &Market, index: &Index, run: &Run) {
    let (profile, last) = (&run.profile, &run.closes[run.closes.len() - 1]);
    terminal::heading(&format!(
        "{} ({}), {} to {}",
        profile.name,
        profile.id,
        run.from(),
        run.to()
    ));
    if !index.changed.is_empty() {
        terminal::print(&format!("  Under changed rules: {}", index.changes()));
    }
    let stand_ins = run.warnings.iter().filter_map(StandIn::of).dedup().collect_vec();
    if !stand_ins.is_empty() {
        terminal::print(&terminal::list(
            "  With stand-ins:",
            stand_ins.iter().map(StandIn::to_string),
        ));
    }
    let rows = Variant::ALL.into_iter().filter_map(|variant| {
        let figures = Performance::of(run, variant)?;
        let rates = [
            Some(figures.total_return),
            figures.annual_return,
            figures.volatility,
            Some(figures.drawdown),
        ];
        let level = show::fixed(last.level(variant)?.points(), 2);
        Some(
            [variant.name().to_owned(), level]
                .into_iter()
                .chain(rates.map(|rate| percent(rate, 1)))
                .collect(),
        )
    });
    terminal::print(&terminal::table(
        &["", ">last level", ">return", ">a year", ">volatility", ">largest drawdown"],
        rows,
    ));
    let period = if performance::years(run) < 1.0 { "in all" } else { "a year" };
    terminal::print(&format!(
        "  {} members, turnover {} {period}",
        last.members,
        percent(performance::turnover(run), 1)
    ));
    if let Some(review) = run.reviews.last() {
        summarise_review(market, review, run.to());
    }
    terminal::print("");
}

fn summarise_review(market: &Market, review: &Review, today: NaiveDate) {
    let tense = if review.dates.effective > today { "takes" } else { "took" };
    let changes = [("    added:  ", Decision::Add), ("    deleted:", Decision::Delete)];
    let unchanged = changes.iter().all(|(_, decision)| review.with(*decision).next().is_none());
    let ending = if unchanged { ", with no additions or deletions" } else { "" };
    terminal::print(&format!(
        "  The review of {} {tense} effect on {}{ending}",
        review.dates.base, review.dates.effective
    ));
    for (label, decision) in changes.into_iter().filter(|_| !unchanged) {
        let stocks = review.with(decision).map(|verdict| verdict.stock.code()).collect_vec();
        let named = stocks
            .iter()
            .take(NAMED)
            .map(|&code| format!("{code} {}", tables::name(market, code)).trim_end().to_owned());
        let rest = match stocks.len() {
            0 => Some("none".to_owned()),
            count => (count > NAMED).then(|| format!("and {} more", count - NAMED)),
        };
        terminal::print(&terminal::list(label, named.chain(rest)));
    }
}
