use anyhow::Result;
use chrono::NaiveDate;
use index_core::{Decimal, Decision, show};
use itertools::Itertools;

use crate::cli::answer::{Answer, Form};
use crate::cli::destination::Destination;
use crate::cli::input::Input;
use crate::cli::progress;
use crate::cli::usage::{self, IndexArgument, IndexName};
use crate::wording::{self, percent, signed_percent};
use crate::{Candidate, ComingReview, Flip, OddsMethod, ReviewOptions, ReviewStatus, Trade};

/// The rows of one table that the terminal shows. JSON and files have them all.
const SHOWN: usize = 60;

/// Who joins and who leaves at the coming review
#[derive(Debug, clap::Args)]
pub(crate) struct Review {
    /// A built-in index, or an index file NAME.toml
    #[arg(value_parser = IndexName)]
    index: IndexArgument,

    #[command(flatten)]
    input: Input,

    /// Use only what was known on this day [default: the last priced day]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    as_of: Option<NaiveDate>,

    /// If a review is pending, preview the one after it
    #[arg(long)]
    next: bool,

    /// Simulate prices to the base date, and give each stock's chance of being in
    #[arg(long)]
    odds: bool,

    /// The number of simulated paths
    #[arg(long, value_name = "N", default_value_t = 2000, requires = "odds", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    paths: u32,

    /// The simulation's seed
    #[arg(long, value_name = "N", default_value_t = 1, requires = "odds")]
    seed: u64,

    /// List the trades of a tracking fund of this size, as in 50e9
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
        let label = if self.odds { "Simulating" } else { "Calculating" };
        let review = progress::during(label, || data.review(&index, &options))?;
        self.destination.write(|output| review.write(output))?;
        self.form.print(&index, &review.basis, &review, || render(&review))
    }
}

fn render(review: &ComingReview) -> Answer {
    let mut answer = Answer::new(format!("the coming review, as of {}", review.as_of));
    status(&mut answer, review);
    decisions(
        &mut answer,
        review,
        if review.initial_selection { "Selected" } else { "Additions" },
        Decision::Add,
    );
    decisions(&mut answer, review, "Deletions", Decision::Delete);
    decisions(&mut answer, review, "Staying", Decision::Keep);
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
    let published =
        review.publication_date.map(|day| format!(", published {day}")).unwrap_or_default();
    answer.say(format!(
        "Base date {}{published}, effective {}.",
        review.base_date, review.effective_date
    ));
    if review.status == ReviewStatus::Preview {
        answer.say(format!("This is a preview. Not final: {}.", review.not_final.join("; ")));
    } else {
        answer.say(
            "The base date has passed, so this is the review itself, pending its effective date. \
             --next previews the one after it.",
        );
    }
    let added = review.additions.len();
    if review.initial_selection {
        answer.say(format!(
            "This is an initial selection of {added} stocks. Who joins and leaves is not known."
        ));
        return;
    }
    let turnover = match review.turnover {
        Some(turnover) => format!("One-way turnover is {}", percent(turnover.as_f64(), 1)),
        None => "The old weights, and so the turnover, are not known".to_owned(),
    };
    answer.say(format!(
        "{added} join, {} leave and {} stay. {turnover}.",
        review.deletions.len(),
        review.staying.len()
    ));
}

fn decisions(answer: &mut Answer, review: &ComingReview, name: &str, decision: Decision) {
    let stocks = review.stocks.iter().filter(|stock| stock.decision == decision);
    let stocks = stocks.sorted_by_key(|stock| stock.rank.unwrap_or(usize::MAX)).collect_vec();
    let has_reasons = decision != Decision::Keep;
    let weight = |weight: Option<Decimal>| wording::weight(weight.map(|weight| weight.as_f64()), 2);
    let row = |stock: &&Candidate| {
        let reason = if has_reasons { stock.reason.clone() } else { String::new() };
        vec![
            stock.company.label(),
            rank(stock.rank),
            weight(stock.old_weight),
            weight(stock.weight),
            reason,
        ]
    };
    let mut caption = name.to_owned();
    if stocks.len() > SHOWN {
        caption += &format!(": the first {SHOWN} of {}", stocks.len());
    }
    let headers = ["stock", ">rank", ">old", ">new", if has_reasons { "reason" } else { "" }];
    answer.table(&caption, &headers, stocks.iter().take(SHOWN).map(row));
}

fn near_the_lines(answer: &mut Answer, flips: &[Flip]) {
    let row = |flip: &Flip| {
        vec![
            flip.company.label(),
            rank(flip.rank),
            flip.decision.name().to_owned(),
            signed_percent(flip.price_change, 1),
            signed_percent(flip.dividend_change, 1),
        ]
    };
    let caption = "Near the lines: the change in one stock's price, or in its dividend, that reverses its decision";
    answer.table(
        caption,
        &["stock", ">rank", "decision", ">price", ">dividend"],
        flips.iter().map(row),
    );
}

fn odds(answer: &mut Answer, review: &ComingReview, method: &OddsMethod) {
    let chance = |stock: &Candidate| stock.chance.unwrap_or_default();
    let open = review.stocks.iter().filter(|stock| (0.02..=0.98).contains(&chance(stock)));
    let rows = open.sorted_by(|a, b| chance(b).total_cmp(&chance(a))).map(|stock| {
        vec![
            stock.company.label(),
            rank(stock.rank),
            stock.decision.name().to_owned(),
            percent(stock.chance, 0),
        ]
    });
    let caption = format!(
        "Chance of being in, where it is from 2% to 98%, on {} paths of prices",
        method.paths
    );
    answer.table(&caption, &["stock", ">rank", "today", ">chance"], rows.take(SHOWN));
    if method.floats_drawn > 0 {
        answer.say(format!(
            "On each path, the {} stocks whose free float is an estimate get that of a member, drawn at random.",
            method.floats_drawn
        ));
    }
    if review.status == ReviewStatus::Preview {
        answer.say(format!("The odds leave out {}.", method.leaves_out));
    } else if method.floats_drawn == 0 {
        answer.say("The base date's prices are final, so every chance is 0% or 100%.");
    }
}

fn trade_list(answer: &mut Answer, review: &ComingReview, size: Decimal, trades: &[Trade]) {
    let row = |trade: &Trade| {
        vec![
            trade.company.label(),
            if trade.yen.is_sign_positive() { "buy" } else { "sell" }.to_owned(),
            show::number(trade.yen.abs(), 0),
            show::number(trade.lots.abs(), 0),
            trade.days.map_or("-".to_owned(), |days| show::fixed(days, 2)),
        ]
    };
    let caption = format!(
        "Trades of a fund of {}, at the prices of {}, largest first",
        show::yen(size),
        review.as_of
    );
    let headers = ["stock", "", ">yen", ">lots of 100", ">days of traded value"];
    answer.table(&caption, &headers, trades.iter().take(2 * SHOWN).map(row));
    if trades.len() > 2 * SHOWN {
        answer.say(format!("--json has all {} trades.", trades.len()));
    }
    if review.turnover.is_none() && !review.initial_selection {
        answer.say(
            "Only the additions are listed. For the rest, add the index's `published_weights`.",
        );
    }
}

fn rank(rank: Option<usize>) -> String {
    rank.map_or("-".to_owned(), |rank| rank.to_string())
}
