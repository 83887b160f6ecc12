use std::path::PathBuf;

use anyhow::Result;
use chrono::NaiveDate;
use index_core::{Decimal, Span};

use crate::backtest::{REPORT, WORKBOOK};
use crate::cli::destination::{self, ReportOptions};
use crate::cli::input::Input;
use crate::cli::usage::{self, IndexArgument, IndexName};
use crate::cli::{progress, summary, terminal};
use crate::error::fail;
use crate::{Every, Format};

/// Calculate indices over a span of days, and write their levels, reviews and adjustments
#[derive(Debug, clap::Args)]
pub(crate) struct Backtest {
    /// The indices: built-in ones, or index files NAME.toml [default: each one that the data allow]
    #[arg(value_name = "INDEX", value_parser = IndexName)]
    indices: Vec<IndexArgument>,

    #[command(flatten)]
    input: Input,

    /// The day of the first level [default: the earliest that works]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    from: Option<NaiveDate>,

    /// The day of the last level [default: the latest that works]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    to: Option<NaiveDate>,

    /// Add the total return after paying this many basis points on each purchase and sale
    #[arg(long, value_name = "BP", value_parser = usage::basis_points)]
    cost: Option<Decimal>,

    /// Set each index against this one, as its rulebook or file has it, and explain the difference
    #[arg(long, value_name = "INDEX", value_parser = IndexName)]
    benchmark: Option<IndexArgument>,

    /// Write the history of each index's holdings
    #[arg(long, value_name = "PERIOD", value_parser = usage::one_of(&[Every::Day, Every::Month], Every::name))]
    holdings_every: Option<Every>,

    /// The result folder
    #[arg(long, value_name = "DIR", default_value = "out")]
    out: PathBuf,

    /// The format of the result tables
    #[arg(long, default_value = "csv", value_parser = destination::format())]
    format: Format,

    #[command(flatten)]
    report: ReportOptions,
}

impl Backtest {
    pub(crate) fn run(self) -> Result<()> {
        if let Some((from, to)) = self.from.zip(self.to).filter(|(from, to)| from > to) {
            fail!(Usage, "--from {from} is after --to {to}. Swap them.");
        }
        let indices = self.input.indices(&self.indices)?;
        let benchmark = self.benchmark.as_ref().map(IndexArgument::read).transpose()?;
        let data = self.input.data(&[&indices, benchmark.as_slice()].concat())?;
        let span = Span::default().from(self.from).to(self.to);
        let output = self.report.output(&self.out, self.format);
        let calculate = || {
            let backtest = progress::during("Calculating", || {
                let mut backtest = if self.indices.is_empty() {
                    data.backtest_available(&indices, span)?
                } else {
                    data.backtest(&indices, span)?
                };
                if let Some(every) = self.holdings_every {
                    backtest = backtest.with_holdings_every(every);
                }
                if let Some(cost) = self.cost {
                    backtest = backtest.with_cost(cost)?;
                }
                match &benchmark {
                    Some(benchmark) => backtest.against(benchmark),
                    None => Ok(backtest),
                }
            })?;
            progress::during("Writing", || backtest.write(&output)).map(|()| backtest)
        };
        // Hashing the input for `run.json` is work for a core that the indices leave idle.
        let (backtest, _) = rayon::join(calculate, || data.inputs());
        let backtest = backtest?;

        backtest.caveats.print();
        for index in &backtest.indices {
            summary::print(data.market(), index);
        }
        terminal::print(&format!("The results are unofficial. They are in {}", self.out.display()));
        if output.has_workbook() {
            let path = self.out.join(WORKBOOK);
            let line = index_core::text!(
                "The workbook is {path}",
                "ブック: {path}",
                path = path.display()
            );
            terminal::print(&line.to_string());
        }
        if output.report {
            terminal::print(&format!("The report is {}", self.out.join(REPORT).display()));
        }
        // The process is about to end, which frees all this far sooner than dropping it would.
        std::mem::forget((backtest, data));
        Ok(())
    }
}
