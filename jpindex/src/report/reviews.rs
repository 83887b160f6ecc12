//! Reviews, with each stock's path through them.

use std::cmp::Reverse;

use index_core::{Profile, Ranking, Review, Run};
use itertools::{Itertools, chain};
use rayon::prelude::*;
use serde_json::{Value, json};

use super::sentences::Patterns;
use super::short;
use crate::serialise::Plain;
use crate::{ComingReview, ReviewStatus};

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

/// The coming review, with its odds, lines and trades.
pub(super) fn of_coming(profile: &Profile, coming: &ComingReview) -> Value {
    let status = if coming.status == ReviewStatus::Preview { "preview" } else { "pending" };
    let mut review = describe(profile.ranking.as_ref(), &coming.review, status);
    let chances =
        coming.stocks.iter().filter_map(|it| Some((it.company.code.to_string(), it.chance?)));
    review["asOf"] = json!(coming.as_of);
    review["outlook"] = json!({
        "turnover": coming.turnover.plain(),
        "near": coming.near_the_lines,
        "paths": coming.odds.as_ref().map(|odds| odds.paths),
        "chances": chances.collect_vec(),
        "fundSize": coming.fund_size.plain(),
        "trades": coming.trades,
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
        let steps = verdict.steps();
        let reason = verdict.grounds.reason();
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
