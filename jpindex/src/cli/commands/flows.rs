use anyhow::Result;
use chrono::NaiveDate;
use index_core::{Decimal, show};
use itertools::Itertools;

use crate::cli::answer::{Answer, Form};
use crate::cli::destination::Destination;
use crate::cli::input::Input;
use crate::cli::usage::{self, IndexArgument};
use crate::cli::{progress, summary, terminal};
use crate::error::fail;
use crate::wording::{percent, short_yen};
use crate::{Flow, FlowDay, FlowOptions, ReviewStatus, TrackedIndex};

/// The stocks that the terminal shows. JSON and files have them all.
const SHOWN: usize = 20;

/// What the funds that track some indices must buy and sell, and when
#[derive(Debug, clap::Args)]
pub(crate) struct Flows {
    /// An index or an index file, and the yen that track it, as in topix=110兆. Repeat it to net several
    #[arg(long, value_name = "INDEX=YEN", required = true, value_parser = assets)]
    assets: Vec<(IndexArgument, Decimal)>,

    #[command(flatten)]
    input: Input,

    /// Use only what was known on this day [default: the last priced day]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    as_of: Option<NaiveDate>,

    /// Give the chance of each addition and deletion, as `review --odds` does
    #[arg(long)]
    odds: bool,

    /// The number of simulated paths
    #[arg(long, value_name = "N", default_value_t = 2000, requires = "odds", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    paths: u32,

    /// The simulation's seed
    #[arg(long, value_name = "N", default_value_t = 1, requires = "odds")]
    seed: u64,

    #[command(flatten)]
    destination: Destination,

    #[command(flatten)]
    form: Form,
}

fn assets(text: &str) -> Result<(IndexArgument, Decimal), String> {
    let (index, yen) =
        text.rsplit_once(['=', '＝']).ok_or("write it as INDEX=YEN, such as topix=110兆")?;
    Ok((IndexArgument::parse(index.trim())?, usage::yen(yen)?))
}

impl Flows {
    pub(crate) fn run(self) -> Result<()> {
        let (named, yen): (Vec<_>, Vec<_>) = self.assets.into_iter().unzip();
        let indices = self.input.indices(&named)?;
        if indices.len() < named.len() {
            fail!(
                Usage,
                "--assets names an index twice. Give it once, with the sum of its assets."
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
        let flows = progress::during("Calculating", || data.flows(&assets, &options))?;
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
    let mut answer = Answer::new(format!("Coming flows, at the prices of {}", flows.as_of));
    for tracked in &flows.indices {
        describe(&mut answer, flows, tracked);
    }
    if flows.days.is_empty() {
        answer.say("The rules imply no trade.");
    }
    let day = |day: &FlowDay| {
        vec![
            day.date.to_string(),
            short_yen(day.yen.as_f64()),
            day.buys.to_string(),
            day.sales.to_string(),
            if day.is_final { "yes" } else { "no" }.to_owned(),
            day.causes.join(", "),
        ]
    };
    answer.table(
        "Each day's buys equal its sales. Funds trade at the close of the business day before.",
        &["in force", ">each way", ">buys", ">sales", "final", "causes"],
        flows.days.iter().map(day),
    );
    let stock = |flow: &&Flow| {
        vec![
            flow.company.label(),
            flow.date.to_string(),
            if flow.yen > Decimal::ZERO { "buy" } else { "sell" }.to_owned(),
            short_yen(flow.yen.as_f64()),
            show::fixed(flow.days_of_traded_value.unwrap_or_default(), 1),
            flow.causes.join(", ") + if flow.caveats.is_empty() { "" } else { " *" },
            if has_odds { percent(flow.chance, 0) } else { String::new() },
        ]
    };
    let largest = flows.largest();
    answer.table(
        "The stocks with the most days of traded value, each on its largest day",
        &["stock", "in force", "", ">yen", ">days", "cause", if has_odds { ">chance" } else { "" }],
        largest.iter().take(SHOWN).map(stock),
    );
    if largest.iter().take(SHOWN).any(|flow| !flow.caveats.is_empty()) {
        answer.say("* A caveat above is about this stock's decision.");
    }
    let no_value = flows.flows.iter().filter(|flow| flow.days_of_traded_value.is_none());
    let unsized_stocks = no_value.map(|flow| flow.company.code).unique().count();
    if unsized_stocks > 0 {
        answer.say(format!(
            "{unsized_stocks} more stocks have flows but no `traded_value` to size them by."
        ));
    }
    answer
}

fn describe(answer: &mut Answer, flows: &crate::Flows, tracked: &TrackedIndex) {
    let TrackedIndex { index, assets, base_date, effective_date, status } = tracked;
    let state = match status {
        ReviewStatus::Preview => format!("is previewed, as its base date is {base_date}"),
        ReviewStatus::Pending => format!("was decided on the data of {base_date}"),
    };
    let assets = short_yen(assets.as_f64());
    answer.say(format!("{assets} tracks {}. Its review for {effective_date} {state}.", index.id()));
    let own = flows.caveats.filtered(|caveat| caveat.index == Some(index.id()));
    for mark in summary::marks(index, &own) {
        answer.say(mark.trim());
    }
}
