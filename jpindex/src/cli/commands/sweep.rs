use crate::cli::help;
use crate::cli::language::say;
use chrono::NaiveDate;
use index_core::{Decimal, Span};
use itertools::{Itertools, chain};

use crate::cli::answer::{Answer, Form};
use crate::cli::destination::Destination;
use crate::cli::input::Input;
use crate::cli::progress;
use crate::cli::usage::{self, IndexArgument, IndexName};
use crate::wording::percent;
use crate::{Result, SweepPlan, SweepSplit, Trial, Variation};

#[derive(Debug, clap::Args)]
#[command(about = say!("Run an index under each combination of some rules' values", "ルールの値の組み合わせごとに指数を計算して比較します"))]
pub(crate) struct Sweep {
    #[arg(help = help::index())]
    #[arg(value_parser = IndexName)]
    index: IndexArgument,

    #[command(flatten)]
    input: Input,

    #[arg(help = say!("A rule and the values to try, as in count=30,40,50. Repeat it to vary several", "ルールと、試す値（例: count=30,40,50）。複数指定できます"))]
    #[arg(long, value_name = "RULE=A,B,C", required = true)]
    vary: Vec<Variation>,

    #[arg(help = say!("The day of the first level [default: the earliest on which every combination works]", "計算の初日 [既定値: すべての組み合わせを計算できる最も早い日]"))]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    from: Option<NaiveDate>,

    #[arg(help = say!("The day of the last level [default: the latest on which every combination works]", "計算の最終日 [既定値: すべての組み合わせを計算できる最も遅い日]"))]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    to: Option<NaiveDate>,

    #[arg(help = say!("Also give each combination's figures and rank before this day, and after it", "この日の前と後に分けた数値と順位も示します"))]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    split: Option<NaiveDate>,

    #[arg(help = help::cost())]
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
        let sweep = progress::measured(
            say!("Sweeping", "比較中"),
            || plan.progress(),
            || data.sweep(&plan, span),
        )?;
        self.destination.write(|output| sweep.write(output))?;
        let original = if index.is_file {
            say!("file", "元のファイル")
        } else {
            say!("rulebook", "算出要領")
        };
        self.form.print(&index, &sweep.basis, &sweep, || render(&sweep, &original))
    }
}

/// `original` is the word for the index as it was before any change.
fn render(sweep: &crate::Sweep, original: &str) -> Answer {
    let mut answer = Answer::new(say!(
        "{count} combinations, {from} to {to}",
        "{count}通りの組み合わせ、{from}〜{to}",
        count = sweep.combinations.len(),
        from = sweep.from,
        to = sweep.to
    ));
    let rules = sweep.rules.iter().map(|rule| format!(">{rule}"));
    let figures = [
        say!(">return", ">リターン"),
        say!(">volatility", ">ボラティリティ"),
        say!(">drawdown", ">ドローダウン"),
        say!(">yield", ">配当利回り"),
        say!(">turnover", ">回転率"),
        say!(">tracking error", ">トラッキングエラー"),
    ];
    let after_cost = sweep.has_cost().then(|| say!(">return after cost", ">コスト控除後"));
    let headers = chain!(rules, figures, after_cost).collect_vec();
    let row = |trial: &Trial| {
        let mut row = values(sweep, trial, original);
        row.extend(trial.figures.in_order().map(|figure| percent(figure, 2)));
        if sweep.has_cost() {
            row.push(percent(trial.figures.return_after_cost, 2));
        }
        row
    };
    let period = if sweep.is_annual {
        say!("annualised", "年率")
    } else {
        say!("over the whole span", "期間全体の値")
    };
    let caption = say!(
        "Total return, yield and turnover are {period}. Tracking error is against the {original}.",
        "配当込みリターン、配当利回り、回転率は{period}です。トラッキングエラーは{original}に対するものです。"
    );
    answer.table(caption, &headers, sweep.trials().map(row));
    if let Some(split) = &sweep.split {
        before_and_after(&mut answer, sweep, split, original);
    }
    for failure in sweep.trials().filter_map(|trial| trial.error.as_ref()).unique() {
        answer.say(say!(
            "A row of dashes is a combination that could not run: {failure}",
            "「-」の行は計算できなかった組み合わせです: {failure}"
        ));
    }
    answer
}

/// The first cells of a row: each varied rule's value.
fn values(sweep: &crate::Sweep, trial: &Trial, original: &str) -> Vec<String> {
    let mut row = trial.typed.clone();
    row.resize(sweep.rules.len(), original.to_owned());
    row
}

fn before_and_after(answer: &mut Answer, sweep: &crate::Sweep, split: &SweepSplit, original: &str) {
    let rules = sweep.rules.iter().map(|rule| format!(">{rule}")).collect_vec();
    let figures = [
        say!(">return before", ">リターン（前）"),
        say!(">volatility", ">ボラティリティ"),
        say!(">rank", ">順位"),
        say!(">return after", ">リターン（後）"),
        say!(">volatility", ">ボラティリティ"),
        say!(">rank", ">順位"),
    ];
    let headers = chain!(rules, figures).collect_vec();
    let row = |trial: &Trial| {
        let mut row = values(sweep, trial, original);
        for part in trial.before.iter().chain(&trial.after) {
            row.push(percent(part.figures.total_return, 2));
            row.push(percent(part.figures.volatility, 2));
            row.push(part.rank.map_or("-".to_owned(), |rank| rank.to_string()));
        }
        row
    };
    let period = match (split.is_annual_before, split.is_annual_after) {
        (true, true) => say!("Returns are annualised.", "リターンは年率です。"),
        (true, false) => {
            say!("Only the earlier return is annualised.", "リターンは、前半だけが年率です。")
        }
        (false, true) => {
            say!("Only the later return is annualised.", "リターンは、後半だけが年率です。")
        }
        (false, false) => say!("Returns are not annualised.", "リターンは年率換算していません。"),
    };
    let caption = say!(
        "Before and after {date}, each ranked by return. {period}",
        "{date} の前と後。順位はリターンの高い順です。{period}",
        date = split.date
    );
    answer.table(caption, &headers, sweep.trials().map(row));
    if let Some(correlation) = split.rank_correlation {
        answer.say(say!("The two ranks have a correlation of {correlation:.2}. Near 0 or below, the earlier order says nothing about the later one.", "前後の順位の相関は {correlation:.2} です。0付近かそれ以下なら、前半の順位は後半の参考になりません。"));
    }
}
