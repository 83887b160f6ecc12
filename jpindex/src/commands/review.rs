use std::collections::BTreeMap;

use anyhow::Result;
use chrono::NaiveDate;
use index_core::{Decimal, Decision, Incumbents, Market, Outlook, Stock, Verdict, View, show};
use itertools::Itertools;
use serde_json::{Map, Value, json};

use crate::answer::{self, Answer, Form, label, number};
use crate::catalog::{Entry, IndexName};
use crate::input::Input;
use crate::outlook::{flips, odds, trades};
use crate::output::{Destination, tables};
use crate::report::Page;
use crate::settings::Index;
use crate::terminal::{percent, signed_percent};
use crate::{progress, usage};

/// The rows of one table that the terminal shows. JSON and files have them all.
const SHOWN: usize = 60;

/// Who joins and who leaves at the coming review
#[derive(Debug, clap::Args)]
pub(crate) struct Review {
    #[arg(value_parser = IndexName)]
    index: Entry,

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
        let mut index = self.input.index(self.index)?;
        if self.fund_size.is_some() {
            index.profile.traded_values_since = Some(NaiveDate::MIN);
        }
        let data = self.input.market(std::slice::from_ref(&index))?;
        let market = &data.market;
        let outlook = if self.next {
            index.calculator.next_outlook(market, self.as_of)
        } else {
            index.calculator.outlook(market, self.as_of)
        };
        let outlook = outlook.map_err(|error| data.failure(&index, error))?;
        let now = market.view(outlook.as_of);
        let caveats = data.caveats_of_outlook(&index, &outlook);
        // The incumbents of the review after a pending one are only as good as that one.
        caveats.refuse_unsound_review(match outlook.incumbents {
            Incumbents::Pending(base) => base,
            _ => outlook.view().date(),
        })?;
        let caveats = self.input.vetted(&data, &caveats)?;
        let mut answer = Answer::new(
            &format!("the coming review, as of {}", now.date()),
            &index,
            &data,
            &caveats,
        );
        status(&mut answer, &index, &outlook);
        let odds = self
            .odds
            .then(|| {
                progress::during("Simulating", || odds::simulate(&outlook, self.paths, self.seed))
            })
            .transpose()?;
        decisions(&mut answer, market, &outlook, odds.as_ref());
        near_the_lines(&mut answer, market, &outlook);
        if let Some(odds) = &odds {
            self.show_odds(&mut answer, market, &outlook, odds);
        }
        if let Some(size) = self.fund_size {
            trade_list(&mut answer, market, &outlook, &now, size);
        }
        let (id, review) = (self.index.id, std::slice::from_ref(&outlook.review));
        let table = tables::reviews(format!("{id}/reviews"), market, review);
        self.destination.write(
            &tables::marked(table, &index, &caveats),
            &format!("{id}/review.html"),
            || Page::of_outlook(&data, &index, &outlook, &caveats, &answer),
        )?;
        answer.print(&self.form);
        Ok(())
    }

    fn show_odds(
        &self,
        answer: &mut Answer,
        market: &Market,
        outlook: &Outlook,
        odds: &BTreeMap<Stock, f64>,
    ) {
        let chance = |verdict: &Verdict| odds[&verdict.stock];
        let open = outlook
            .review
            .verdicts
            .iter()
            .filter(|verdict| (0.02..=0.98).contains(&chance(verdict)));
        let rows = open.sorted_by(|a, b| chance(b).total_cmp(&chance(a))).map(|verdict| {
            vec![
                label(market, verdict.stock.code()),
                rank(verdict),
                verdict.decision.name().to_owned(),
                percent(chance(verdict), 0),
            ]
        });
        let caption = format!(
            "Chance of being in, where it is from 2% to 98%, on {} paths of prices",
            self.paths
        );
        answer.table(&caption, &["stock", ">rank", "today", ">chance"], rows.take(SHOWN));
        if outlook.as_of < outlook.review.dates.base {
            answer.say(format!("The odds leave out {}.", odds::LEAVES_OUT));
        } else {
            answer.say("The base date's prices are final, so every chance is 0% or 100%.");
        }
        let method = json!({ "paths": self.paths, "seed": self.seed, "history_days": odds::HISTORY_DAYS, "leaves_out": odds::LEAVES_OUT });
        answer.field("odds", method);
    }
}

fn status(answer: &mut Answer, index: &Index, outlook: &Outlook) {
    let dates = outlook.review.dates;
    let published = dates.publication.map(|day| format!(", published {day}")).unwrap_or_default();
    answer.say(format!("Base date {}{published}, effective {}.", dates.base, dates.effective));
    let is_preview = outlook.as_of < dates.base;
    let not_final = [&["prices", "the universe"], index.profile.provisional].concat();
    answer.say(match is_preview {
        true => format!("This is a preview. Not final: {}.", not_final.join("; ")),
        false => {
            "The base date has passed, so this is the review itself, pending its effective date. \
             --next previews the one after it."
                .to_owned()
        }
    });
    let (source, date) = match outlook.incumbents {
        Incumbents::Memberships => ("memberships", None),
        Incumbents::PublishedWeights(day) => ("published_weights", Some(day)),
        Incumbents::Replay(day) => ("replay", Some(day)),
        Incumbents::Pending(base) => ("pending_review", Some(base)),
        _ => ("none", None),
    };
    for (name, day) in [
        ("as_of", Some(outlook.as_of)),
        ("base_date", Some(dates.base)),
        ("publication_date", dates.publication),
        ("effective_date", Some(dates.effective)),
    ] {
        answer.field(name, json!(day));
    }
    answer.field("status", if is_preview { "preview" } else { "pending" });
    answer.field("not_final", if is_preview { not_final } else { Vec::new() });
    answer.field("incumbents", json!({ "source": source, "date": date }));
}

fn decisions(
    answer: &mut Answer,
    market: &Market,
    outlook: &Outlook,
    odds: Option<&BTreeMap<Stock, f64>>,
) {
    let (review, old_weights) =
        (&outlook.review, BTreeMap::from_iter(outlook.old_weights.iter().copied()));
    let changes = trades::weight_changes(outlook, &outlook.view());
    let turnover = (!old_weights.is_empty())
        .then(|| changes.values().map(Decimal::abs).sum::<Decimal>() / Decimal::TWO);
    let [added, kept, deleted] = [Decision::Add, Decision::Keep, Decision::Delete]
        .map(|decision| review.with(decision).count());
    let turnover_text = turnover
        .map_or("The old weights, and so the turnover, are not known".to_owned(), |t| {
            format!("One-way turnover is {}", percent(t.as_f64(), 1))
        });
    if review.is_initial() {
        answer.say(format!(
            "This is an initial selection of {added} stocks. Who joins and leaves is not known."
        ));
    } else {
        answer.say(format!("{added} join, {deleted} leave and {kept} stay. {turnover_text}."));
    }
    answer.field("initial_selection", review.is_initial());
    answer.field("turnover", number(turnover));

    let weight = |weight: Option<Decimal>| percent(weight.map(|weight| weight.as_f64()), 2);
    for (caption, field, decision) in [
        (if review.is_initial() { "Selected" } else { "Additions" }, "additions", Decision::Add),
        ("Deletions", "deletions", Decision::Delete),
        ("Staying", "staying", Decision::Keep),
    ] {
        let verdicts = review
            .with(decision)
            .sorted_by_key(|verdict| verdict.rank.unwrap_or(usize::MAX))
            .collect_vec();
        let rows = verdicts.iter().take(SHOWN).map(|verdict| {
            let reason = if decision == Decision::Keep {
                String::new()
            } else {
                verdict.grounds.reason().to_string()
            };
            vec![
                label(market, verdict.stock.code()),
                rank(verdict),
                weight(old_weights.get(&verdict.stock).copied()),
                weight(verdict.weight),
                reason,
            ]
        });
        let caption = if verdicts.len() > SHOWN {
            format!("{caption}: the first {SHOWN} of {}", verdicts.len())
        } else {
            caption.to_owned()
        };
        answer.table(
            &caption,
            &[
                "stock",
                ">rank",
                ">old",
                ">new",
                if decision == Decision::Keep { "" } else { "reason" },
            ],
            rows,
        );
        answer.field(field, verdicts.iter().map(|verdict| verdict.stock.to_string()).collect_vec());
    }
    let stocks = review.verdicts.iter().map(|verdict| {
        let figures: Map<_, _> = verdict
            .grounds
            .figures()
            .iter()
            .map(|figure| (figure.name.to_owned(), number(figure.value)))
            .collect();
        let fields = json!({
            "decision": verdict.decision.name(),
            "rank": verdict.rank,
            "old_weight": number(old_weights.get(&verdict.stock).copied()),
            "weight": number(verdict.weight),
            "chance": odds.map(|odds| odds[&verdict.stock]),
            "reason": verdict.grounds.reason().to_string(),
            "figures": figures,
        });
        answer::stock(market, verdict.stock.code(), fields)
    });
    answer.field("stocks", stocks.collect::<Value>());
}

fn near_the_lines(answer: &mut Answer, market: &Market, outlook: &Outlook) {
    let flips = progress::during("Finding the lines", || flips::near_the_lines(outlook));
    let rows = flips.iter().map(|flip| {
        let (stock, decision) =
            (label(market, flip.verdict.stock.code()), flip.verdict.decision.name().to_owned());
        vec![
            stock,
            rank(flip.verdict),
            decision,
            signed_percent(flip.price, 1),
            signed_percent(flip.dividend, 1),
        ]
    });
    let caption = "Near the lines: the change in one stock's price, or in its dividend, that reverses its decision";
    answer.table(caption, &["stock", ">rank", "decision", ">price", ">dividend"], rows);
    let stocks = flips.iter().map(|flips::Flip { verdict, price, dividend }| {
        let fields = json!({ "rank": verdict.rank, "decision": verdict.decision.name(), "price_change": price, "dividend_change": dividend });
        answer::stock(market, verdict.stock.code(), fields)
    });
    answer.field("near_the_lines", stocks.collect::<Value>());
}

fn trade_list(answer: &mut Answer, market: &Market, outlook: &Outlook, now: &View, size: Decimal) {
    let trades = trades::of_fund(outlook, now, size);
    let rows = trades.iter().take(2 * SHOWN).map(|trade| {
        let side = if trade.yen.is_sign_positive() { "buy" } else { "sell" }.to_owned();
        let days = trade.days.map_or("-".to_owned(), |days| show::fixed(days, 2));
        vec![
            label(market, trade.stock.code()),
            side,
            show::number(trade.yen.abs(), 0),
            show::number(trade.lots.abs(), 0),
            days,
        ]
    });
    let caption = format!(
        "Trades of a fund of {}, at the prices of {}, largest first",
        show::yen(size),
        now.date()
    );
    answer.table(&caption, &["stock", "", ">yen", ">lots of 100", ">days of traded value"], rows);
    if trades.len() > 2 * SHOWN {
        answer.say(format!("--json has all {} trades.", trades.len()));
    }
    if outlook.old_weights.is_empty() && !outlook.review.is_initial() {
        answer.say(
            "Only the additions are listed. For the rest, add the index's `published_weights`.",
        );
    }
    let stocks = trades.iter().map(|trade| {
        answer::stock(market, trade.stock.code(), json!({ "yen": number(trade.yen), "lots": number(trade.lots), "days": number(trade.days) }))
    });
    answer.field("fund_size", number(size));
    answer.field("trades", stocks.collect::<Value>());
}

fn rank(verdict: &Verdict) -> String {
    verdict.rank.map_or("-".to_owned(), |rank| rank.to_string())
}
