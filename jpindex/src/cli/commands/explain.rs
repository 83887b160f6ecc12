use crate::cli::help;
use crate::cli::language::{say, shown};
use chrono::NaiveDate;
use index_core::{Code, Decimal, Text, show};
use itertools::{Itertools, chain};

use crate::cli::answer::{Answer, Form};
use crate::cli::input::Input;
use crate::cli::progress;
use crate::cli::usage::{self, IndexArgument, IndexName};
use crate::wording::{self, percent, signed, signed_percent};
use crate::{Company, DayMove, Result, ReviewPath, StockHistory, StockMove, VariantMove};

/// The rows of one table that the terminal shows. JSON has them all.
const SHOWN: usize = 10;

#[derive(Debug, clap::Args)]
#[command(about = say!("Why a stock is in or out, or why the index moved on a day", "銘柄の採否の理由や、ある日に指数が動いた要因を示します"))]
pub(crate) struct Explain {
    #[arg(help = help::index())]
    #[arg(value_parser = IndexName)]
    index: IndexArgument,

    #[command(flatten)]
    input: Input,

    #[arg(help = say!("The day", "対象の日"))]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    date: NaiveDate,

    #[arg(help = say!("Follow this stock through the latest review [default: split the day's move]", "この銘柄の、直近の定期入替での判定をたどります [既定値: その日の変動要因を示します]"))]
    #[arg(long, value_parser = usage::code)]
    code: Option<Code>,

    #[arg(help = say!("The day of the first level, as in a backtest [default: the earliest that works]", "バックテストと同じ、計算の初日 [既定値: 計算できる最も早い日]"))]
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
            let day = progress::during(say!("Calculating", "計算中"), || {
                data.explain_day(&index, self.date, self.from)
            })?;
            return self.form.print(&index, &day.basis, &day, || render_day(&day));
        };
        let history = progress::during(say!("Calculating", "計算中"), || {
            data.explain_stock(&index, code, self.date, self.from)
        })?;
        let company = Company::of(data.market(), code);
        self.form.print(&index, &history.basis, &history, || render_stock(&company, &history))
    }
}

fn render_day(day: &DayMove) -> Answer {
    let mut answer = Answer::new(say!("the move of {date}", "{date} の変動要因", date = day.date));
    answer.say(say!(
        "The levels are those of a run from {from}.",
        "指数値は {from} から計算したものです。",
        from = day.from
    ));
    sum_of_parts(&mut answer, &day.variants);
    stocks(&mut answer, &day.stocks);
    let dividends = day.dividends.iter().map(|it| (&it.company, it.amount, &it.text));
    largest(&mut answer, say!("Dividends", "配当"), dividends.collect());
    let adjustments = day.adjustments.iter().map(|it| (&it.company, it.amount, &it.text));
    largest(&mut answer, say!("Adjustments", "修正"), adjustments.collect());
    answer
}

fn sum_of_parts(answer: &mut Answer, variants: &[VariantMove]) {
    let row = |name: String, cell: fn(&VariantMove) -> String| {
        chain!([name], variants.iter().map(cell)).collect()
    };
    let rows = [
        row(say!("previous level", "前日の指数値"), |it| {
            show::fixed(it.previous_level, 2) + " "
        }),
        row(say!("stocks", "株価の変動"), |it| signed(it.stocks, 3)),
        row(say!("dividends", "配当"), |it| signed(it.dividends, 3)),
        row(say!("adjustments", "修正"), |it| signed(it.adjustments, 3)),
        row(say!("new base", "基準の変更"), |it| signed(it.new_base, 3)),
        row(say!("rounding", "端数処理"), |it| signed(it.rounding, 3)),
        row(say!("level", "指数値"), |it| show::fixed(it.level, 2) + " "),
    ];
    answer.table(
        say!("In index points", "内訳（ポイント）"),
        &[
            String::new(),
            say!(">price", ">配当なし"),
            say!(">total", ">配当込み"),
            say!(">net", ">税引後配当込み"),
        ][..=variants.len()],
        rows,
    );
}

fn stocks(answer: &mut Answer, stocks: &[StockMove]) {
    let (largest, others) = stocks.split_at(SHOWN.min(stocks.len()));
    let mut rows = Vec::new();
    for stock in largest {
        rows.push(vec![
            shown(stock.company.label()),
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
        let mut row = vec![
            say!("{count} others", "その他{count}銘柄", count = others.len()),
            percent(weight, 2),
        ];
        row.resize(5, String::new());
        row.push(signed(points, 3));
        rows.push(row);
    }
    let headers = [
        say!("stock", "銘柄"),
        say!(">weight", ">ウエイト"),
        say!(">base price", ">基準値段"),
        say!(">price", ">株価"),
        say!(">change", ">騰落率"),
        say!(">points", ">寄与度"),
    ];
    answer.table(
        say!("Stocks, in points of the price return", "銘柄別の寄与度（配当なし、ポイント）"),
        &headers,
        rows,
    );
}

/// A table of the largest amounts in yen, each with its stock and what it was.
fn largest(answer: &mut Answer, mut caption: String, mut entries: Vec<(&Company, Decimal, &Text)>) {
    if entries.len() > SHOWN {
        caption += &say!(
            ": the largest {SHOWN} of {count}",
            ": {count}件のうち上位{SHOWN}件",
            count = entries.len()
        );
    }
    entries.sort_by_key(|(_, yen, _)| -yen.abs());
    let rows = entries.into_iter().take(SHOWN);
    let rows = rows.map(|(company, yen, text)| {
        vec![shown(company.label()), show::number(yen, 0), shown(text)]
    });
    answer.table(
        caption,
        &[say!("stock", "銘柄"), say!(">yen", ">金額（円）"), String::new()],
        rows,
    );
}

fn render_stock(company: &Company, history: &StockHistory) -> Answer {
    let mut answer = Answer::new(say!(
        "{stock} on {date}",
        "{stock}（{date}）",
        stock = company.label(),
        date = history.date
    ));
    answer.say(match history.weight {
        Some(weight) => {
            say!(
                "It is a member, with a weight of {weight}.",
                "構成銘柄で、ウエイトは {weight} です。",
                weight = wording::weight(weight.as_f64(), 3)
            )
        }
        None => say!("It is not a member.", "構成銘柄ではありません。"),
    });
    match &history.review {
        Some(review) if review.is_initial => {
            path(&mut answer, say!("initial selection", "初回選定"), review, history.date)
        }
        Some(review) => path(&mut answer, say!("review", "定期入替"), review, history.date),
        None => answer
            .say(say!("The run has had no review by then.", "その日までに定期入替はありません。")),
    }
    if let Some(refill) = &history.refill {
        path(&mut answer, say!("refill", "臨時補充"), refill, history.date);
    }
    let entries = chain!(
        history.events.iter().map(|it| (it.date, say!("company", "企業"), &it.text)),
        history.adjustments.iter().map(|it| (it.date, say!("index", "指数"), &it.text)),
        history.dividends.iter().map(|it| (it.date, say!("index", "指数"), &it.text)),
    );
    let entries = entries.sorted_by_key(|(date, ..)| *date);
    let rows = entries.map(|(date, side, text)| vec![date.to_string(), side, shown(text)]);
    answer.table(
        say!("Since {since}", "{since} 以降", since = history.since),
        &[say!("date", "日付"), say!("in the", "対象"), say!("event", "内容")],
        rows,
    );
    answer
}

fn path(answer: &mut Answer, kind: String, path: &ReviewPath, today: NaiveDate) {
    let mut decision = say!(
        "decision: {decision}",
        "判定: {decision}",
        decision = wording::term("decision", path.decision.name())
    );
    if let Some(weight) = path.weight {
        decision += &say!(
            ", with a weight of {weight}",
            "（ウエイト {weight}）",
            weight = wording::weight(weight.as_f64(), 3)
        );
    }
    let rows =
        path.steps.iter().map(|step| vec![shown(show::section(step.section)), shown(&step.text)]);
    let tense = if path.effective_date > today {
        say!("takes", "実施予定")
    } else {
        say!("took", "実施済み")
    };
    let caption = say!(
        "The {kind} of {base}, which {tense} effect on {effective}",
        "{kind}（基準日 {base}、{effective} に{tense}）",
        base = path.base_date,
        effective = path.effective_date
    );
    answer.table(
        caption,
        &[say!("section", "条項"), say!("step", "判定の過程")],
        rows.chain([vec![String::new(), decision]]),
    );
}
