use crate::cli::help;
use crate::cli::language::{say, shown};
use chrono::NaiveDate;
use index_core::{Decimal, Text, show};
use itertools::Itertools;

use crate::cli::answer::{Answer, Form};
use crate::cli::destination::Destination;
use crate::cli::input::Input;
use crate::cli::usage::{self, IndexArgument};
use crate::cli::{progress, summary, terminal};
use crate::error::fail;
use crate::wording::{self, percent, short_yen};
use crate::{Flow, FlowDay, FlowOptions, Result, ReviewStatus, TrackedIndex};

/// The stocks that the terminal shows. JSON and files have them all.
const SHOWN: usize = 20;

#[derive(Debug, clap::Args)]
#[command(about = say!("What the funds that track some indices must buy and sell, and when", "指数に連動するファンドが、いつ、何を売買するかを示します"))]
pub(crate) struct Flows {
    #[arg(help = say!("An index or an index file, and the yen that track it, as in topix=110兆. Repeat it to net several", "指数または指数ファイルと、その連動資産額（例: topix=110兆）。複数指定すると売買を相殺します"))]
    #[arg(long, value_name = "INDEX=YEN", required = true, value_parser = assets)]
    assets: Vec<(IndexArgument, Decimal)>,

    #[command(flatten)]
    input: Input,

    #[arg(help = help::as_of())]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    as_of: Option<NaiveDate>,

    #[arg(help = say!("Give the chance of each addition and deletion, as `review --odds` does", "`review --odds` と同様に、追加・除外の確率を示します"))]
    #[arg(long)]
    odds: bool,

    #[arg(help = help::paths())]
    #[arg(long, value_name = "N", default_value_t = 2000, requires = "odds", value_parser = usage::whole::<u32>(1..=1_000_000))]
    paths: u32,

    #[arg(help = help::seed())]
    #[arg(long, value_name = "N", default_value_t = 1, requires = "odds", value_parser = usage::whole(0..=u64::MAX))]
    seed: u64,

    #[command(flatten)]
    destination: Destination,

    #[command(flatten)]
    form: Form,
}

fn assets(text: &str) -> Result<(IndexArgument, Decimal), String> {
    let (index, yen) = text.rsplit_once(['=', '＝']).ok_or(say!(
        "write it as INDEX=YEN, such as topix=110兆",
        "topix=110兆 のように、INDEX=YEN の形で指定してください"
    ))?;
    Ok((IndexArgument::parse(index.trim())?, usage::yen(yen)?))
}

impl Flows {
    pub(crate) fn run(self) -> Result<()> {
        let (named, yen): (Vec<_>, Vec<_>) = self.assets.into_iter().unzip();
        let indices = self.input.indices(&named)?;
        if indices.len() < named.len() {
            fail!(
                Usage,
                "--assets names an index twice. Give it once, with the sum of its assets.",
                "--assets に同じ指数が2回あります。連動資産額を合計して、1回で指定してください。"
            );
        }
        // A flow's size in days needs traded values, whatever the indices read.
        let data = self.input.whole_data()?;
        let options = FlowOptions {
            as_of: self.as_of,
            paths: self.odds.then_some(self.paths),
            seed: self.seed,
        };
        let assets = indices.into_iter().zip(yen).collect_vec();
        let flows =
            progress::during(say!("Calculating", "計算中"), || data.flows(&assets, &options))?;
        self.destination.write(|output| flows.write(output))?;
        if self.form.json {
            flows.caveats.warn();
            return terminal::json(&flows);
        }
        flows.caveats.print();
        render(&flows, self.odds).print();
        Ok(())
    }
}

fn render(flows: &crate::Flows, has_odds: bool) -> Answer {
    let mut answer = Answer::new(say!(
        "Coming flows, at the prices of {as_of}",
        "今後の売買予定（{as_of} の株価）",
        as_of = flows.as_of
    ));
    for tracked in &flows.indices {
        describe(&mut answer, flows, tracked);
    }
    if flows.days.is_empty() {
        answer.say(say!("The rules imply no trade.", "ルール上、予定される売買はありません。"));
    }
    let day = |day: &FlowDay| {
        vec![
            day.date.to_string(),
            shown(short_yen(day.yen.as_f64())),
            day.buys.to_string(),
            day.sales.to_string(),
            if day.is_final { say!("yes", "確定") } else { say!("no", "未確定") },
            causes(&day.causes),
        ]
    };
    answer.table(
        say!(
            "Each day's buys equal its sales. Funds trade at the close of the business day before.",
            "各日の買いと売りは同額です。連動ファンドは前営業日の終値で売買します。"
        ),
        &[
            say!("in force", "実施日"),
            say!(">each way", ">売買額（片道）"),
            say!(">buys", ">買い銘柄数"),
            say!(">sales", ">売り銘柄数"),
            say!("final", "状態"),
            say!("causes", "事由"),
        ],
        flows.days.iter().map(day),
    );
    let stock = |flow: &&Flow| {
        vec![
            shown(flow.company.label()),
            flow.date.to_string(),
            summary::side(flow.yen > Decimal::ZERO),
            shown(short_yen(flow.yen.as_f64())),
            show::fixed(flow.days_of_traded_value.unwrap_or_default(), 1),
            causes(&flow.causes) + if flow.caveats.is_empty() { "" } else { " *" },
            if has_odds { percent(flow.chance, 0) } else { String::new() },
        ]
    };
    let largest = flows.largest();
    answer.table(
        say!(
            "The stocks with the most days of traded value, each on its largest day",
            "売買代金の日数が大きい銘柄（銘柄ごとに最大の日）"
        ),
        &[
            say!("stock", "銘柄"),
            say!("in force", "実施日"),
            String::new(),
            say!(">yen", ">金額"),
            say!(">days", ">日数"),
            say!("cause", "事由"),
            if has_odds { say!(">chance", ">確率") } else { String::new() },
        ],
        largest.iter().take(SHOWN).map(stock),
    );
    if largest.iter().take(SHOWN).any(|flow| !flow.caveats.is_empty()) {
        answer.say(say!(
            "* A caveat above is about this stock's decision.",
            "* この銘柄の判定には、上記の注意事項があります。"
        ));
    }
    let no_value = flows.flows.iter().filter(|flow| flow.days_of_traded_value.is_none());
    let unsized_stocks = no_value.map(|flow| flow.company.code).unique().count();
    if unsized_stocks > 0 {
        answer.say(say!("{unsized_stocks} more stocks have flows but no `traded_value` to size them by.", "ほかに{unsized_stocks}銘柄に売買がありますが、`traded_value` がないため日数を計算できません。"));
    }
    answer
}

fn causes(names: &[&str]) -> String {
    shown(Text::list(names.iter().map(|name| wording::term("cause", name))))
}

fn describe(answer: &mut Answer, flows: &crate::Flows, tracked: &TrackedIndex) {
    let TrackedIndex { index, assets, base_date, effective_date, status } = tracked;
    let state = match status {
        ReviewStatus::Preview => say!(
            "is previewed, as its base date is {base_date}",
            "基準日（{base_date}）前の試算です"
        ),
        ReviewStatus::Pending => {
            say!("was decided on the data of {base_date}", "{base_date} のデータで決定済みです")
        }
    };
    let assets = short_yen(assets.as_f64());
    answer.say(say!(
        "{assets} tracks {id}. Its review for {effective_date} {state}.",
        "{id} の連動資産は{assets}です。{effective_date} 実施の定期入替は、{state}。",
        id = index.id()
    ));
    let own = flows.caveats.filtered(|caveat| caveat.index == Some(index.id()));
    for mark in summary::marks(index, &own) {
        answer.say(mark.trim());
    }
}
