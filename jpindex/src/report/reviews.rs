//! Reviews, with each stock's path through them.

use std::cmp::Reverse;

use index_core::{Outlook, Profile, Ranking, Review, Run};
use itertools::{Itertools, chain};
use rayon::prelude::*;
use serde_json::{Value, json};

use super::sentences::Patterns;
use super::short;
use crate::answer::Answer;

/// The latest first, which puts a pending one at the top.
pub(super) fn of_run(run: &Run) -> Value {
    let status =
        |review: &Review| if review.dates.effective > run.to() { "pending" } else { "done" };
    let regular = run.reviews.iter().map(|review| (review, status(review)));
    let all = chain!(regular, run.refills.iter().map(|review| (review, "refill")));
    let all = all.sorted_by_key(|(review, _)| Reverse(review.dates.effective)).collect_vec();
    let ranking = run.profile.ranking.as_ref();
    all.par_iter()
        .map(|(review, status)| describe(ranking, review, status))
        .collect::<Vec<_>>()
        .into()
}

/// The coming review, with what `review --json` says of its odds, lines and trades.
pub(super) fn of_outlook(profile: &Profile, outlook: &Outlook, answer: &Answer) -> Value {
    let status = if outlook.as_of < outlook.review.dates.base { "preview" } else { "pending" };
    let mut review = describe(profile.ranking.as_ref(), &outlook.review, status);
    review["asOf"] = json!(outlook.as_of);
    let stocks = answer.get("stocks").as_array().into_iter().flatten();
    let chances =
        stocks.filter(|it| it["chance"].is_number()).map(|it| [&it["code"], &it["chance"]]);
    review["outlook"] = json!({
        "turnover": answer.get("turnover"),
        "near": answer.get("near_the_lines"),
        "paths": answer.get("odds")["paths"],
        "chances": chances.collect_vec(),
        "fundSize": answer.get("fund_size"),
        "trades": answer.get("trades"),
    });
    review
}

fn describe(ranking: Option<&Ranking>, review: &Review, status: &str) -> Value {
    let stages = ranking.map_or(&[][..], |ranking| &ranking.funnel);
    let drawn = ranking.iter().flat_map(|it| chain!([&it.measure], &it.parts)).collect_vec();
    let (mut patterns, mut funnel) = (Patterns::default(), vec![0; stages.len()]);
    let verdicts = review.verdicts.iter().map(|verdict| {
        let figures = ranking.map(|_| verdict.grounds.figures()).unwrap_or_default();
        let figure = |name| figures.iter().find(|figure| figure.name == name)?.value;
        for (passed, (name, _)) in funnel.iter_mut().zip(stages) {
            *passed += usize::from(figure(*name).is_some());
        }
        let drawn = drawn.iter().filter(|_| verdict.rank.is_some());
        let (steps, reason) = (verdict.steps(), verdict.grounds.reason());
        json!([
            verdict.stock.to_string(),
            verdict.decision.name(),
            verdict.rank,
            verdict.weight.map(|weight| short(weight.as_f64())),
            patterns.refer_to(&steps),
            steps.iter().position(|step| *step == reason),
            drawn.map(|(name, _)| figure(*name).map(|value| short(value.as_f64()))).collect_vec(),
        ])
    });
    let verdicts = verdicts.collect();
    Value::from_iter([
        ("status", json!(status)),
        ("isInitial", json!(review.is_initial())),
        ("base", json!(review.dates.base)),
        ("publication", json!(review.dates.publication)),
        ("effective", json!(review.dates.effective)),
        ("funnel", json!(funnel)),
        ("patterns", patterns.into_json()),
        ("verdicts", verdicts),
    ])
}
