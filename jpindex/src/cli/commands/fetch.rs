use std::env::{self, VarError};
use std::path::PathBuf;

use anyhow::{Result, anyhow, bail};
use chrono::NaiveDate;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use market_data::Import;
use market_data::jquants::{self, Archive, Client, Plan, Span, Subscription, SystemClock};

use super::import::{print_lacks, print_summary};
use crate::cli::{progress, terminal, usage};
use crate::error::fail;

const ADDRESS: &str = "https://api.jquants.com/v2";

/// Download market data from a service, and import them
#[derive(Debug, clap::Args)]
pub(crate) struct Fetch {
    #[command(subcommand)]
    service: Service,
}

#[derive(Debug, clap::Subcommand)]
enum Service {
    Jquants(Jquants),
}

/// Fetch what is new or corrected from J-Quants, with the key in JQUANTS_API_KEY
///
/// An interrupted run goes on where it stopped. JQUANTS_BASE_URL changes the service's address.
#[derive(Debug, clap::Args)]
struct Jquants {
    /// The market folder, which is created if need be
    #[arg(long, value_name = "DIR")]
    data: PathBuf,

    /// The first day [default: the first that the plan has]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    from: Option<NaiveDate>,

    /// The last day [default: the last that the plan has]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    to: Option<NaiveDate>,

    /// Your plan [default: ask the service]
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
            fail!(Usage, "--from {from} is after --to {to}. Swap them.");
        }
        let Some(key) = variable("JQUANTS_API_KEY")? else {
            bail!("JQUANTS_API_KEY is not set.\n  Set it to the API key from J-Quants' dashboard.");
        };
        let address = variable("JQUANTS_BASE_URL")?;
        let clock = SystemClock::default();
        let mut client = Client::new(address.as_deref().unwrap_or(ADDRESS), &key, &clock)?;
        let mut archive = Archive::open(&self.data)?;

        let watched = client.progress();
        let subscription = progress::fetching(&watched, || client.subscription(self.plan))?;
        let span = self.span(subscription)?;
        terminal::print(&format!("Fetching {span} on the {} plan.", subscription.plan));
        let fetched =
            progress::fetching(&watched, || jquants::fetch(&mut client, &mut archive, span));
        let covered = fetched.map_err(|error| match archive.pending().len() {
            0 => anyhow!(error),
            _ => anyhow!("{error}\n  What was fetched is kept. The next run goes on from there."),
        })?;
        if covered != span {
            terminal::note(&format!("Of those days, the service gave only {covered}."));
        }
        self.import(&mut archive)
    }

    /// The days that were asked for, as far as the plan has them.
    fn span(&self, Subscription { plan, window, .. }: Subscription) -> Result<Span> {
        let covers = format!("{plan} plan covers {window}");
        let Some(span) = window.within(self.from, self.to) else {
            bail!("the {covers}, so it has none of those days.\n  Change --from and --to.");
        };
        if [self.from, self.to].iter().flatten().any(|day| ![span.first, span.last].contains(day)) {
            terminal::note(&format!("The {covers}, so the other days are left out."));
        }
        Ok(span)
    }

    fn import(&self, archive: &mut Archive) -> Result<()> {
        let files = archive.pending();
        if files.is_empty() {
            terminal::print("Nothing is new or corrected.");
            return Ok(());
        }
        let summary = progress::during("Importing", || Import::new(&self.data).revisions(files));
        let summary = summary.map_err(|error| {
            anyhow!("{error}\n  What was fetched is kept. The next run tries to import it again.")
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
        Err(VarError::NotUnicode(_)) => bail!("{name} is not text.\n  Set it again."),
    }
}

fn plan() -> impl TypedValueParser<Value = Plan> {
    PossibleValuesParser::new(Plan::ALL.iter().map(|plan| plan.name())).try_map(|name| {
        Plan::ALL
            .iter()
            .copied()
            .find(|plan| name.eq_ignore_ascii_case(plan.name()))
            .ok_or("no such plan")
    })
}
