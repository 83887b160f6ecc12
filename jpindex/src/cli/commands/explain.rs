use anyhow::Result;
use chrono::NaiveDate;
use index_core::{Code, Decimal, show};
use itertools::{Itertools, chain};

use crate::cli::answer::{Answer, Form};
use crate::cli::input::Input;
use crate::cli::progress;
use crate::cli::usage::{self, IndexArgument, IndexName};
use crate::wording::{self, percent, signed, signed_percent};
use crate::{Company, DayMove, ReviewPath, StockHistory, StockMove, VariantMove};

/// The rows of one table that the terminal shows. JSON has them all.
const SHOWN: usize = 10;

/// Why a stock is in or out, or why the index moved on a day
#[derive(Debug, clap::Args)]
pub(crate) struct Explain {
    /// A built-in index, or an index file NAME.toml
    #[arg(value_parser = IndexName)]
    index: IndexArgument,

    #[command(flatten)]
    input: Input,

    /// The day
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    date: NaiveDate,

    /// Follow this stock through the latest review [default: split the day's move]
    #[arg(long, value_parser = usage::code)]
    code: Option<Code>,

    /// The day of the first level, as in a backtest [default: the earliest that works]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    from: Option<NaiveDate>,

    #[command(flatten)]
    form: Form,
}

impl Explain {
    pub(crate) fn run(self) -> Result<()> {
        let index = self.input.index(&self.index)?;
        let data = self.input.data(std::slice::from_ref(&index))?;
        let Some(code) = self.code else {
            let day =
                progress::during("Calculating", || data.explain_day(&index, self.date, self.from))?;
            return self.form.print(&index, &day.basis, &day, || render_day(&day));
        };
        let history = progress::during("Calculating", || {
            data.explain_stock(&index, code, self.date, self.from)
        })?;
        let company = Company::of(data.market(), code);
        self.form.print(&index, &history.basis, &history, || render_stock(&company, &history))
    }
}

fn render_day(day: &DayMove) -> Answer {
    let mut answer = Answer::new(format!("the move of {}", day.date));
    answer.say(format!("The levels are those of a run from {}.", day.from));
    sum_of_parts(&mut answer, &day.variants);
    stocks(&mut answer, &day.stocks);
    let dividends = day.dividends.iter().map(|it| (&it.company, it.amount, &it.text));
    largest(&mut answer, "Dividends", dividends.collect());
    let adjustments = day.adjustments.iter().map(|it| (&it.company, it.amount, &it.text));
    largest(&mut answer, "Adjustments", adjustments.collect());
    answer
}

fn sum_of_parts(answer: &mut Answer, variants: &[VariantMove]) {
    let row = |name: &str, cell: fn(&VariantMove) -> String| {
        chain!([name.to_owned()], variants.iter().map(cell)).collect()
    };
    let rows = [
        row("previous level", |it| show::fixed(it.previous_level, 2) + " "),
        row("stocks", |it| signed(it.stocks, 3)),
        row("dividends", |it| signed(it.dividends, 3)),
        row("adjustments", |it| signed(it.adjustments, 3)),
        row("new base", |it| signed(it.new_base, 3)),
        row("rounding", |it| signed(it.rounding, 3)),
        row("level", |it| show::fixed(it.level, 2) + " "),
    ];
    answer.table("In index points", &["", ">price", ">total", ">net"][..=variants.len()], rows);
}

fn stocks(answer: &mut Answer, stocks: &[StockMove]) {
    let (largest, others) = stocks.split_at(SHOWN.min(stocks.len()));
    let mut rows = Vec::new();
    for stock in largest {
        rows.push(vec![
            stock.company.label(),
            wording::weight(stock.weight, 2),
            show::number(stock.base_price, 2),
            show::number(stock.price, 2),
            signed_percent(stock.price.as_f64() / stock.base_price.as_f64() - 1.0, 2),
            signed(stock.points, 3),
        ]);
    }
    if !others.is_empty() {
        let weight: f64 = others.iter().map(|stock| stock.weight).sum();
        let points: f64 = others.iter().map(|stock| stock.points).sum();
        let mut row = vec![format!("{} others", others.len()), percent(weight, 2)];
        row.resize(5, String::new());
        row.push(signed(points, 3));
        rows.push(row);
    }
    let headers = ["stock", ">weight", ">base price", ">price", ">change", ">points"];
    answer.table("Stocks, in points of the price return", &headers, rows);
}

/// A table of the largest amounts in yen, each with its stock and what it was.
fn largest(answer: &mut Answer, name: &str, mut entries: Vec<(&Company, Decimal, &String)>) {
    let mut caption = name.to_owned();
    if entries.len() > SHOWN {
        caption += &format!(": the largest {SHOWN} of {}", entries.len());
    }
    entries.sort_by_key(|(_, yen, _)| -yen.abs());
    let rows = entries.into_iter().take(SHOWN);
    let rows =
        rows.map(|(company, yen, text)| vec![company.label(), show::number(yen, 0), text.clone()]);
    answer.table(&caption, &["stock", ">yen", ""], rows);
}

fn render_stock(company: &Company, history: &StockHistory) -> Answer {
    let mut answer = Answer::new(format!("{} on {}", company.label(), history.date));
    answer.say(match history.weight {
        Some(weight) => {
            format!("It is a member, with a weight of {}.", wording::weight(weight.as_f64(), 3))
        }
        None => "It is not a member.".to_owned(),
    });
    match &history.review {
        Some(review) if review.is_initial => {
            path(&mut answer, "initial selection", review, history.date)
        }
        Some(review) => path(&mut answer, "review", review, history.date),
        None => answer.say("The run has had no review by then."),
    }
    if let Some(refill) = &history.refill {
        path(&mut answer, "refill", refill, history.date);
    }
    let entries = chain!(
        history.events.iter().map(|it| (it.date, "company", &it.text)),
        history.adjustments.iter().map(|it| (it.date, "index", &it.text)),
        history.dividends.iter().map(|it| (it.date, "index", &it.text)),
    );
    let entries = entries.sorted_by_key(|(date, ..)| *date);
    let rows =
        entries.map(|(date, side, text)| vec![date.to_string(), side.to_owned(), text.clone()]);
    answer.table(&format!("Since {}", history.since), &["date", "in the", "event"], rows);
    answer
}

fn path(answer: &mut Answer, kind: &str, path: &ReviewPath, today: NaiveDate) {
    let mut decision = format!("decision: {}", path.decision.name());
    if let Some(weight) = path.weight {
        decision += &format!(", with a weight of {}", wording::weight(weight.as_f64(), 3));
    }
    let rows = path.steps.iter().map(|step| vec![step.section.to_owned(), step.text.clone()]);
    let tense = if path.effective_date > today { "takes" } else { "took" };
    let caption = format!(
        "The {kind} of {}, which {tense} effect on {}",
        path.base_date, path.effective_date
    );
    answer.table(&caption, &["section", "step"], rows.chain([vec![String::new(), decision]]));
}
