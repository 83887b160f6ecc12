use std::path::PathBuf;

use crate::cli::language::say;
use chrono::NaiveDate;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use market_data::jquants::{Plan, Subscription};

use super::import::{print_lacks, print_summary};
use crate::Result;
use crate::cli::{progress, terminal, usage};

#[derive(Debug, clap::Args)]
#[command(about = say!("Download market data from a service, and import them", "サービスから市場データを取得して取り込みます"))]
pub(crate) struct Fetch {
    #[command(subcommand)]
    service: Service,
}

#[derive(Debug, clap::Subcommand)]
enum Service {
    Jquants(Jquants),
}

#[derive(Debug, clap::Args)]
#[command(about = say!("Fetch what is new or corrected from J-Quants, with the key in JQUANTS_API_KEY", "J-Quants から新しいデータと訂正を取得します。API キーは JQUANTS_API_KEY に設定します"))]
#[command(after_long_help = say!("An interrupted run goes on where it stopped. JQUANTS_BASE_URL changes the service's address.", "中断しても、次回は続きから取得します。接続先は JQUANTS_BASE_URL で変更できます。"))]
struct Jquants {
    #[arg(help = say!("The market folder, which is created if need be", "市場フォルダ。なければ作成します"))]
    #[arg(long, value_name = "DIR")]
    data: PathBuf,

    #[arg(help = say!("The first day [default: the first that the plan has]", "取得する最初の日 [既定値: プランで取得できる最初の日]"))]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    from: Option<NaiveDate>,

    #[arg(help = say!("The last day [default: the last that the plan has]", "取得する最後の日 [既定値: プランで取得できる最後の日]"))]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    to: Option<NaiveDate>,

    #[arg(help = say!("Your plan [default: ask the service]", "ご契約のプラン [既定値: サービスに問い合わせます]"))]
    #[arg(long, value_parser = plan(), ignore_case = true)]
    plan: Option<Plan>,
}

impl Fetch {
    pub(crate) fn run(self) -> Result<()> {
        let Service::Jquants(command) = self.service;
        command.run()
    }
}

impl Jquants {
    fn run(self) -> Result<()> {
        usage::check_order(self.from, self.to)?;
        let mut fetch = crate::Fetch::open(&self.data)?;
        let watched = fetch.progress();
        let (Subscription { plan, window, .. }, span) =
            progress::fetching(&watched, || fetch.days(self.plan, self.from, self.to))?;
        if [self.from, self.to].iter().flatten().any(|day| ![span.first, span.last].contains(day)) {
            terminal::note(say!(
                "The {plan} plan covers {window}, so the other days are left out.",
                "{plan} プランの提供期間は {window} のため、それ以外の日は取得しません。"
            ));
        }
        terminal::print(say!(
            "Fetching {span} on the {plan} plan.",
            "{plan} プランで {span} を取得します。"
        ));
        let covered = progress::fetching(&watched, || fetch.download(span))?;
        if covered != span {
            terminal::note(say!(
                "Of those days, the service gave only {covered}.",
                "指定した期間のうち、取得できたのは {covered} だけです。"
            ));
        }
        let Some(summary) =
            progress::during(say!("Importing", "取り込み中"), || fetch.import())?
        else {
            terminal::print(say!(
                "Nothing is new or corrected.",
                "新しいデータも訂正もありません。"
            ));
            return Ok(());
        };
        print_summary(&summary, false, false);
        print_lacks(&self.data)
    }
}

fn plan() -> impl TypedValueParser<Value = Plan> {
    PossibleValuesParser::new(Plan::ALL.iter().map(|plan| plan.name())).try_map(|name| {
        Plan::ALL
            .iter()
            .copied()
            .find(|plan| name.eq_ignore_ascii_case(plan.name()))
            .ok_or(say!("no such plan", "そのプランはありません"))
    })
}
