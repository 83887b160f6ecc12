use std::env::{self, VarError};
use std::path::PathBuf;

use crate::cli::language::say;
use chrono::NaiveDate;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use market_data::Import;
use market_data::jquants::{self, Archive, Client, Plan, Span, Subscription, SystemClock};

use super::import::{print_lacks, print_summary};
use crate::cli::{progress, terminal, usage};
use crate::error::{error, fail};
use crate::{Error, Result};

const ADDRESS: &str = "https://api.jquants.com/v2";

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
        if let Some((from, to)) = self.from.zip(self.to).filter(|(from, to)| from > to) {
            fail!(
                Usage,
                "--from {from} is after --to {to}. Swap them.",
                "--from {from} が --to {to} より後です。入れ替えてください。"
            );
        }
        let Some(key) = variable("JQUANTS_API_KEY")? else {
            fail!(
                Input,
                "JQUANTS_API_KEY is not set.\n  Set it to the API key from J-Quants' dashboard.",
                "JQUANTS_API_KEY が設定されていません。\n  J-Quants のダッシュボードにある API キーを設定してください。"
            );
        };
        let address = variable("JQUANTS_BASE_URL")?;
        let clock = SystemClock::default();
        let mut client = Client::new(address.as_deref().unwrap_or(ADDRESS), &key, &clock)?;
        let mut archive = Archive::open(&self.data)?;

        let watched = client.progress();
        let subscription = progress::fetching(&watched, || client.subscription(self.plan))?;
        let span = self.span(subscription)?;
        terminal::print(say!(
            "Fetching {span} on the {plan} plan.",
            "{plan} プランで {span} を取得します。",
            plan = subscription.plan
        ));
        let fetched =
            progress::fetching(&watched, || jquants::fetch(&mut client, &mut archive, span));
        let covered = fetched.map_err(|error| match archive.pending().len() {
            0 => Error::from(error),
            _ => error!(
                Input,
                "{error}\n  What was fetched is kept. The next run goes on from there.",
                "{error}\n  取得済みのデータは保存してあります。次回はその続きから取得します。"
            ),
        })?;
        if covered != span {
            terminal::note(say!(
                "Of those days, the service gave only {covered}.",
                "指定した期間のうち、取得できたのは {covered} だけです。"
            ));
        }
        self.import(&mut archive)
    }

    /// The days that were asked for, as far as the plan has them.
    fn span(&self, Subscription { plan, window, .. }: Subscription) -> Result<Span> {
        let Some(span) = window.within(self.from, self.to) else {
            fail!(
                Input,
                "the {plan} plan covers {window}, so it has none of those days.\n  Change --from and --to.",
                "{plan} プランの提供期間は {window} で、指定した日を含みません。\n  --from と --to を変更してください。"
            );
        };
        if [self.from, self.to].iter().flatten().any(|day| ![span.first, span.last].contains(day)) {
            terminal::note(say!(
                "The {plan} plan covers {window}, so the other days are left out.",
                "{plan} プランの提供期間は {window} のため、それ以外の日は取得しません。"
            ));
        }
        Ok(span)
    }

    fn import(&self, archive: &mut Archive) -> Result<()> {
        let files = archive.pending();
        if files.is_empty() {
            terminal::print(say!(
                "Nothing is new or corrected.",
                "新しいデータも訂正もありません。"
            ));
            return Ok(());
        }
        let summary = progress::during(say!("Importing", "取り込み中"), || {
            Import::new(&self.data).revisions(files)
        });
        let summary = summary.map_err(|error| {
            error!(
                Input,
                "{error}\n  What was fetched is kept. The next run tries to import it again.",
                "{error}\n  取得済みのデータは保存してあります。次回、もう一度取り込みます。"
            )
        })?;
        archive.mark_imported()?;
        print_summary(&summary, false, false);
        print_lacks(&self.data)
    }
}

/// A variable's value. `VarError` would quote it.
fn variable(name: &str) -> Result<Option<String>> {
    match env::var(name) {
        Ok(value) => Ok(Some(value)),
        Err(VarError::NotPresent) => Ok(None),
        Err(VarError::NotUnicode(_)) => fail!(
            Input,
            "{name} is not text.\n  Set it again.",
            "{name} を文字列として読めません。\n  設定し直してください。"
        ),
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
