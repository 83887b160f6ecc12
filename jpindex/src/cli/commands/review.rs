use crate::cli::help;
use crate::cli::language::{say, shown};
use chrono::NaiveDate;
use index_core::{Decimal, Decision, Text, show};
use itertools::Itertools;

use crate::cli::answer::{Answer, Form};
use crate::cli::destination::Destination;
use crate::cli::input::Input;
use crate::cli::usage::{self, IndexArgument, IndexName};
use crate::cli::{progress, summary};
use crate::wording::{self, percent, signed_percent};
use crate::{
    Candidate, ComingReview, Flip, OddsMethod, Result, ReviewOptions, ReviewStatus, Trade,
};

/// The rows of one table that the terminal shows. JSON and files have them all.
const SHOWN: usize = 60;

#[derive(Debug, clap::Args)]
#[command(about = say!("Who joins and who leaves at the coming review", "次回の定期入替で追加・除外される銘柄を示します"))]
pub(crate) struct Review {
    #[arg(help = help::index())]
    #[arg(value_parser = IndexName)]
    index: IndexArgument,

    #[command(flatten)]
    input: Input,

    #[arg(help = help::as_of())]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    as_of: Option<NaiveDate>,

    #[arg(help = say!("If a review is pending, preview the one after it", "実施前の定期入替がある場合、その次の定期入替を試算します"))]
    #[arg(long)]
    next: bool,

    #[arg(help = say!("Simulate prices to the base date, and give each stock's chance of being in", "基準日までの株価をシミュレーションし、各銘柄の採用確率を示します"))]
    #[arg(long)]
    odds: bool,

    #[arg(help = help::paths())]
    #[arg(long, value_name = "N", default_value_t = 2000, requires = "odds", value_parser = usage::whole::<u32>(1..=1_000_000))]
    paths: u32,

    #[arg(help = help::seed())]
    #[arg(long, value_name = "N", default_value_t = 1, requires = "odds", value_parser = usage::whole(0..=u64::MAX))]
    seed: u64,

    #[arg(help = say!("List the trades of a tracking fund of this size, as in 50e9", "この純資産の連動ファンドの売買を一覧にします（例: 500億）"))]
    #[arg(long, value_name = "YEN", value_parser = usage::yen)]
    fund_size: Option<Decimal>,

    #[command(flatten)]
    destination: Destination,

    #[command(flatten)]
    form: Form,
}

impl Review {
    pub(crate) fn run(self) -> Result<()> {
        let index = self.input.index(&self.index)?;
        // A trade's size in days needs traded values, whatever the index reads.
        let data = match self.fund_size {
            Some(_) => self.input.whole_data()?,
            None => self.input.data(std::slice::from_ref(&index))?,
        };
        let options = ReviewOptions {
            as_of: self.as_of,
            next: self.next,
            paths: self.odds.then_some(self.paths),
            seed: self.seed,
            fund_size: self.fund_size,
        };
        let label = if self.odds {
            say!("Simulating", "シミュレーション中")
        } else {
            say!("Calculating", "計算中")
        };
        let review = progress::during(label, || data.review(&index, &options))?;
        self.destination.write(|output| review.write(output))?;
        self.form.print(&index, &review.basis, &review, || render(&review))
    }
}

fn render(review: &ComingReview) -> Answer {
    let mut answer = Answer::new(say!(
        "the coming review, as of {as_of}",
        "次回の定期入替（{as_of} 時点）",
        as_of = review.as_of
    ));
    status(&mut answer, review);
    decisions(
        &mut answer,
        review,
        if review.is_initial {
            say!("Selected", "選定銘柄")
        } else {
            say!("Additions", "追加銘柄")
        },
        Decision::Add,
    );
    decisions(&mut answer, review, say!("Deletions", "除外銘柄"), Decision::Delete);
    decisions(&mut answer, review, say!("Staying", "継続銘柄"), Decision::Keep);
    near_the_lines(&mut answer, &review.near_the_lines);
    if let Some(method) = &review.odds {
        odds(&mut answer, review, method);
    }
    if let Some((size, trades)) = review.fund_size.zip(review.trades.as_ref()) {
        trade_list(&mut answer, review, size, trades);
    }
    answer
}

fn status(answer: &mut Answer, review: &ComingReview) {
    let published = review
        .publication_date
        .map(|day| say!(", published {day}", "、公表日 {day}"))
        .unwrap_or_default();
    answer.say(say!(
        "Base date {base}{published}, effective {effective}.",
        "基準日 {base}{published}、実施日 {effective}。",
        base = review.base_date,
        effective = review.effective_date
    ));
    if review.status == ReviewStatus::Preview {
        answer.say(say!(
            "This is a preview. Not final: {open}.",
            "これは試算です。未確定のもの: {open}。",
            open = Text::join(&review.not_final, say!("; ", "、"))
        ));
    } else {
        answer.say(
            say!("The base date has passed, so this is the review itself, pending its effective date. \
             --next previews the one after it.", "基準日を過ぎているため、これは実施日を待つ定期入替そのものです。その次の試算は --next で表示できます。"),
        );
    }
    let added = review.additions.len();
    if review.is_initial {
        answer.say(say!(
            "This is an initial selection of {added} stocks. Who joins and leaves is not known.",
            "{added}銘柄の初回選定です。追加・除外される銘柄は分かりません。"
        ));
        return;
    }
    let turnover = match review.turnover {
        Some(turnover) => say!(
            "One-way turnover is {turnover}",
            "片道の回転率は {turnover} です",
            turnover = percent(turnover.as_f64(), 1)
        ),
        None => say!(
            "The old weights, and so the turnover, are not known",
            "入替前のウエイトが不明のため、回転率は分かりません"
        ),
    };
    answer.say(say!(
        "{added} join, {deleted} leave and {kept} stay. {turnover}.",
        "追加 {added}銘柄、除外 {deleted}銘柄、継続 {kept}銘柄。{turnover}。",
        deleted = review.deletions.len(),
        kept = review.staying.len()
    ));
}

fn decisions(answer: &mut Answer, review: &ComingReview, mut caption: String, decision: Decision) {
    let stocks = review.stocks.iter().filter(|stock| stock.decision == decision);
    let stocks = stocks.sorted_by_key(|stock| stock.rank.unwrap_or(usize::MAX)).collect_vec();
    let has_reasons = decision != Decision::Keep;
    let weight = |weight: Option<Decimal>| wording::weight(weight.map(|weight| weight.as_f64()), 2);
    let row = |stock: &&Candidate| {
        let reason = if has_reasons { shown(&stock.reason) } else { String::new() };
        vec![
            shown(stock.company.label()),
            rank(stock.rank),
            weight(stock.old_weight),
            weight(stock.weight),
            reason,
        ]
    };
    if stocks.len() > SHOWN {
        caption += &say!(
            ": the first {SHOWN} of {count}",
            ": {count}銘柄のうち上位{SHOWN}銘柄",
            count = stocks.len()
        );
    }
    let headers = [
        say!("stock", "銘柄"),
        say!(">rank", ">順位"),
        say!(">old", ">入替前"),
        say!(">new", ">入替後"),
        if has_reasons { say!("reason", "理由") } else { String::new() },
    ];
    answer.table(caption, &headers, stocks.iter().take(SHOWN).map(row));
}

fn near_the_lines(answer: &mut Answer, flips: &[Flip]) {
    let row = |flip: &Flip| {
        vec![
            shown(flip.company.label()),
            rank(flip.rank),
            shown(wording::term("decision", flip.decision.name())),
            signed_percent(flip.price_change, 1),
            signed_percent(flip.dividend_change, 1),
        ]
    };
    let caption = say!(
        "Near the lines: the change in one stock's price, or in its dividend, that reverses its decision",
        "当落線上の銘柄: その銘柄の株価または配当がこれだけ変わると、判定が入れ替わります"
    );
    answer.table(
        caption,
        &[
            say!("stock", "銘柄"),
            say!(">rank", ">順位"),
            say!("decision", "判定"),
            say!(">price", ">株価"),
            say!(">dividend", ">配当"),
        ],
        flips.iter().map(row),
    );
}

fn odds(answer: &mut Answer, review: &ComingReview, method: &OddsMethod) {
    let chance = |stock: &Candidate| stock.chance.unwrap_or_default();
    let open = review.stocks.iter().filter(|stock| (0.02..=0.98).contains(&chance(stock)));
    let rows = open.sorted_by(|a, b| chance(b).total_cmp(&chance(a))).map(|stock| {
        vec![
            shown(stock.company.label()),
            rank(stock.rank),
            shown(wording::term("decision", stock.decision.name())),
            percent(stock.chance, 0),
        ]
    });
    let caption = say!(
        "Chance of being in, where it is from 2% to 98%, on {paths} paths of prices",
        "採用確率が 2%〜98% の銘柄（株価を{paths}通りシミュレーション）",
        paths = method.paths
    );
    answer.table(
        caption,
        &[
            say!("stock", "銘柄"),
            say!(">rank", ">順位"),
            say!("today", "現時点"),
            say!(">chance", ">採用確率"),
        ],
        rows.take(SHOWN),
    );
    if method.floats_drawn > 0 {
        answer.say(say!("On each path, the {count} stocks whose free float is an estimate get that of a member, drawn at random.", "浮動株比率が推定値の{count}銘柄には、試行ごとに、無作為に選んだ構成銘柄の比率を当てています。", count = method.floats_drawn));
    }
    if review.status == ReviewStatus::Preview {
        answer.say(say!(
            "The odds leave out {what}.",
            "採用確率は、{what}を考慮していません。",
            what = method.leaves_out
        ));
    } else if method.floats_drawn == 0 {
        answer.say(say!(
            "The base date's prices are final, so every chance is 0% or 100%.",
            "基準日の株価が確定しているため、採用確率はすべて 0% か 100% です。"
        ));
    }
}

fn trade_list(answer: &mut Answer, review: &ComingReview, size: Decimal, trades: &[Trade]) {
    let row = |trade: &Trade| {
        vec![
            shown(trade.company.label()),
            summary::side(trade.yen.is_sign_positive()),
            show::number(trade.yen.abs(), 0),
            show::number(trade.lots.abs(), 0),
            trade.days_of_traded_value.map_or("-".to_owned(), |days| show::fixed(days, 2)),
        ]
    };
    let caption = say!(
        "Trades of a fund of {size}, at the prices of {as_of}, largest first",
        "純資産 {size} のファンドの売買（{as_of} の株価、金額の大きい順）",
        size = show::yen_text(size),
        as_of = review.as_of
    );
    let headers = [
        say!("stock", "銘柄"),
        String::new(),
        say!(">yen", ">金額（円）"),
        say!(">lots of 100", ">単元数"),
        say!(">days of traded value", ">売買代金の日数"),
    ];
    answer.table(caption, &headers, trades.iter().take(2 * SHOWN).map(row));
    if trades.len() > 2 * SHOWN {
        answer.say(say!(
            "--json has all {count} trades.",
            "全{count}件は --json で出力できます。",
            count = trades.len()
        ));
    }
    if review.turnover.is_none() && !review.is_initial {
        answer.say(
            say!("Only the additions are listed. For the rest, add the index's `published_weights`.", "追加銘柄だけを示しています。ほかの売買を求めるには、指数の `published_weights` を追加してください。"),
        );
    }
}

fn rank(rank: Option<usize>) -> String {
    rank.map_or("-".to_owned(), |rank| rank.to_string())
}
