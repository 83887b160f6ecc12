use std::path::PathBuf;

use crate::cli::help;
use crate::cli::language::say;
use chrono::NaiveDate;
use index_core::{Decimal, Span};

use crate::backtest::{REPORT, WORKBOOK};
use crate::cli::destination::{self, ReportOptions};
use crate::cli::input::Input;
use crate::cli::usage::{self, IndexArgument, IndexName};
use crate::cli::{progress, summary, terminal};
use crate::{Every, Format, Result};

#[derive(Debug, clap::Args)]
#[command(about = say!("Calculate indices over a span of days, and write their levels, reviews and adjustments", "指数をある期間にわたって計算し、指数値、定期入替、修正を出力します"))]
pub(crate) struct Backtest {
    #[arg(help = say!("The indices: built-in ones, or index files NAME.toml [default: each one that the data allow]", "組み込みの指数、または指数ファイル NAME.toml [既定値: データで計算できるすべての指数]"))]
    #[arg(value_name = "INDEX", value_parser = IndexName)]
    indices: Vec<IndexArgument>,

    #[command(flatten)]
    input: Input,

    #[arg(help = help::first_day())]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    from: Option<NaiveDate>,

    #[arg(help = help::last_day())]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    to: Option<NaiveDate>,

    #[arg(help = help::cost())]
    #[arg(long, value_name = "BP", value_parser = usage::basis_points)]
    cost: Option<Decimal>,

    #[arg(help = say!("Set each index against this one, as its rulebook or file has it, and explain the difference", "各指数をこのベンチマーク（ルールの変更なし）と比較し、差の要因を示します"))]
    #[arg(long, value_name = "INDEX", value_parser = IndexName)]
    benchmark: Option<IndexArgument>,

    #[arg(help = say!("Write the history of each index's holdings", "各指数の構成銘柄の履歴を出力します"))]
    #[arg(long, value_name = "PERIOD", value_parser = usage::one_of(&[Every::Day, Every::Month], Every::name))]
    holdings_every: Option<Every>,

    #[arg(help = say!("The result folder", "結果フォルダ"))]
    #[arg(long, value_name = "DIR", default_value = "out")]
    out: PathBuf,

    #[arg(help = say!("The format of the result tables", "結果テーブルのファイル形式"))]
    #[arg(long, default_value = "csv", value_parser = destination::format())]
    format: Format,

    #[command(flatten)]
    report: ReportOptions,
}

impl Backtest {
    pub(crate) fn run(self) -> Result<()> {
        usage::check_order(self.from, self.to)?;
        let indices = self.input.indices(&self.indices)?;
        let benchmark = self.benchmark.as_ref().map(IndexArgument::read).transpose()?;
        let data = self.input.data_to_record(&[&indices, benchmark.as_slice()].concat())?;
        let span = Span::default().from(self.from).to(self.to);
        let output = self.report.output(&self.out, self.format);
        let backtest = progress::during(say!("Calculating", "計算中"), || {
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
        progress::during(say!("Writing", "出力中"), || backtest.write(&output))?;

        backtest.caveats.print();
        for index in &backtest.indices {
            summary::print(data.market(), index);
        }
        terminal::print(say!(
            "The results are unofficial. They are in the folder {folder}",
            "この結果は非公式です。出力先: {folder}",
            folder = self.out.display()
        ));
        if output.has_workbook() {
            let path = self.out.join(WORKBOOK);
            terminal::print(say!(
                "The workbook is {path}",
                "ブック: {path}",
                path = path.display()
            ));
        }
        if output.report {
            terminal::print(say!(
                "The report is {path}",
                "レポート: {path}",
                path = self.out.join(REPORT).display()
            ));
        }
        // The process is about to end, which frees all this far sooner than dropping it would.
        std::mem::forget((backtest, data));
        Ok(())
    }
}
