//! One stock's path through the latest review, and what has happened to it since.

use anyhow::{Context, Result};
use chrono::NaiveDate;
use index_core::facts::Event;
use index_core::{Code, Decision, Market, Review, Run, Stock, show};
use itertools::{Itertools, chain};
use serde_json::{Value, json};

use super::{adjustment_json, describe, describe_payout, payout_json};
use crate::answer::{Answer, label, number};
use crate::caveats::Caveats;
use crate::input::{Data, Input};
use crate::settings::Index;
use crate::terminal::percent;

pub(super) fn explain(
    input: &Input,
    index: &Index,
    data: &Data,
    run: Result<(Run, Caveats)>,
    code: Code,
    date: NaiveDate,
) -> Result<Answer> {
    let market = &data.market;
    let stock = market
        .stock(code)
        .with_context(|| format!("no table has the code {code}.\n  Check --code."))?;
    // Before the first review takes effect there is no run, but there is that review.
    let (run, first_review, caveats) = match run {
        Ok((run, caveats)) => (Some(run), None, caveats),
        Err(error) => {
            let outlook = index.calculator.outlook(market, Some(date)).ok();
            let outlook =
                outlook.filter(|outlook| outlook.review.dates.base <= date).ok_or(error)?;
            let caveats = data.caveats_of_outlook(index, &outlook);
            (None, Some(outlook), caveats)
        }
    };
    let caveats = input.vetted(data, &caveats)?;
    let mut answer =
        Answer::new(&format!("{} on {date}", label(market, code)), index, data, &caveats);
    answer.field("date", json!(date));
    answer.field("code", code.to_string());

    let position =
        run.iter().flat_map(|run| &run.holdings).find(|position| position.stock == stock);
    answer.say(match position {
        Some(held) => {
            format!("It is a member, with a weight of {}.", percent(held.weight.as_f64(), 3))
        }
        None => "It is not a member.".to_owned(),
    });
    answer.field("member", position.is_some());
    answer.field("weight", number(position.map(|held| held.weight)));

    let review = run
        .as_ref()
        .and_then(|run| run.reviews.last())
        .or(first_review.as_ref().map(|outlook| &outlook.review));
    if review.is_none() {
        answer.say("The run has had no review by then.");
    }
    let kind = if review.is_some_and(Review::is_initial) { "initial selection" } else { "review" };
    let path = review.map(|review| path(&mut answer, kind, review, code, date));
    answer.field("review", path);
    let since =
        review.map(|review| review.dates.base).or(run.as_ref().map(Run::from)).unwrap_or(date);
    let refill = run
        .iter()
        .flat_map(|run| &run.refills)
        .rfind(|refill| refill.dates.effective > since && refill.verdict(code).is_some());
    let path = refill.map(|refill| self::path(&mut answer, "refill", refill, code, date));
    answer.field("refill", path);
    events(&mut answer, market, run.as_ref(), stock, (since, date));
    Ok(answer)
}

fn path(answer: &mut Answer, kind: &str, review: &Review, code: Code, today: NaiveDate) -> Value {
    let (dates, verdict) = (review.dates, review.verdict(code));
    let decision = verdict.map_or(Decision::Out, |verdict| verdict.decision);
    let outside = || {
        vec![index_core::Step::new(
            "",
            "not in the universe on the base date, and not an incumbent",
        )]
    };
    let steps = verdict.map_or_else(outside, |verdict| verdict.steps());
    let weight = verdict.and_then(|verdict| verdict.weight);
    let outcome = weight
        .map(|weight| format!(", with a weight of {}", percent(weight.as_f64(), 3)))
        .unwrap_or_default();
    let rows = steps.iter().map(|step| vec![step.section.to_owned(), step.text.to_string()]);
    let tense = if dates.effective > today { "takes" } else { "took" };
    let caption =
        format!("The {kind} of {}, which {tense} effect on {}", dates.base, dates.effective);
    answer.table(
        &caption,
        &["section", "step"],
        rows.chain([vec![String::new(), format!("decision: {}{outcome}", decision.name())]]),
    );
    json!({
        "base_date": dates.base,
        "effective_date": dates.effective,
        "decision": decision.name(),
        "rank": verdict.and_then(|verdict| verdict.rank),
        "weight": number(weight),
        "figures": verdict.iter().flat_map(|verdict| verdict.grounds.figures()).map(|figure| (figure.name, number(figure.value))).collect::<Value>(),
        "steps": steps.iter().map(|step| json!({ "section": step.section, "text": step.text.english() })).collect_vec(),
    })
}

fn events(
    answer: &mut Answer,
    market: &Market,
    run: Option<&Run>,
    stock: Stock,
    (since, today): (NaiveDate, NaiveDate),
) {
    let (code, is_recent) = (stock.code(), |date| since < date && date <= today);
    let concerns = |event: &&Event| event.code == code || event.other_code == Some(code);
    let events = market
        .facts()
        .events
        .iter()
        .filter(concerns)
        .filter(|event| is_recent(event.date) && event.known <= Some(today))
        .collect_vec();
    let adjustments = run
        .iter()
        .flat_map(|run| &run.adjustments)
        .filter(|it| it.stock == stock && is_recent(it.date))
        .collect_vec();
    let payouts = run
        .iter()
        .flat_map(|run| &run.payouts)
        .filter(|it| it.stock == stock && is_recent(it.date))
        .collect_vec();
    let rows = chain!(
        events.iter().map(|event| (event.date, "company", describe_event(event))),
        adjustments.iter().map(|adjustment| (adjustment.date, "index", describe(adjustment))),
        payouts.iter().map(|payout| (payout.date, "index", describe_payout(payout))),
    );
    let rows = rows
        .sorted_by_key(|row| row.0)
        .map(|(date, side, what)| vec![date.to_string(), side.to_owned(), what]);
    answer.table(&format!("Since {since}"), &["date", "in the", "event"], rows);
    let events = events.iter().map(|event| json!({ "date": event.date, "kind": event.kind.name(), "text": describe_event(event) }));
    answer.field("events", events.collect::<Value>());
    answer.field(
        "adjustments",
        adjustments.iter().map(|it| adjustment_json(market, it)).collect::<Value>(),
    );
    answer.field("dividends", payouts.iter().map(|it| payout_json(market, it)).collect::<Value>());
}

fn describe_event(event: &Event) -> String {
    let details = chain!(
        event.other_code.map(|other| format!("from {} to {other}", event.code)),
        event.ratio.map(|ratio| format!("ratio {ratio}")),
        event.shares.map(|shares| format!("{} shares", show::number(shares, 0))),
        event.price.map(|price| format!("at {}", show::yen(price))),
    );
    chain!([event.kind.name().to_owned()], details).join(", ")
}
