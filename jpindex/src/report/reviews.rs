//! Reviews, with each stock's path through them.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use index_core::{Decimal, Incumbents, Market, NaiveDate, Profile, Ranking, Review, Run};
use itertools::{Itertools, chain};
use rayon::prelude::*;
use serde::Serialize;

use super::sentences::{Pattern, Patterns};
use super::{Both, short};
use crate::serialise::plain;
use crate::{Candidate, ComingReview, Flip, ReviewStatus, Trade};

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct ReviewPanel<'a> {
    status: Status,
    is_initial: bool,
    base: NaiveDate,
    publication: Option<NaiveDate>,
    effective: NaiveDate,
    /// How many stocks passed each stage of the ranking's funnel.
    funnel: Vec<usize>,
    patterns: Vec<Pattern>,
    verdicts: Vec<VerdictRow>,
    /// Where they come from, and the day that goes with that.
    incumbents: (&'static str, Option<NaiveDate>),
    #[serde(skip_serializing_if = "Option::is_none")]
    outlook: Option<OutlookPanel<'a>>,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
enum Status {
    Done,
    Pending,
    Preview,
    Refill,
}

/// A page has tens of thousands of these, so each is an array, with no field names.
#[derive(Serialize)]
struct VerdictRow(
    /// The code.
    String,
    /// The decision.
    &'static str,
    /// The rank.
    Option<usize>,
    /// The weight.
    Option<f64>,
    /// The steps, as references to the patterns.
    String,
    /// The place of the step that decided.
    Option<usize>,
    /// The ranking's measure and its parts.
    Vec<Option<f64>>,
);

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct OutlookPanel<'a> {
    #[serde(serialize_with = "plain")]
    turnover: Option<Decimal>,
    near: &'a [Flip],
    not_final: Vec<Both>,
    old_weights: BTreeMap<String, f64>,
    odds: Option<Odds>,
    #[serde(serialize_with = "plain")]
    fund_size: Option<Decimal>,
    trades: Option<Vec<PricedTrade<'a>>>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Odds {
    paths: u32,
    floats_drawn: usize,
    /// Each code's chance of being in.
    chances: BTreeMap<String, f64>,
}

#[derive(Serialize)]
struct PricedTrade<'a> {
    #[serde(flatten)]
    trade: &'a Trade,
    #[serde(serialize_with = "plain")]
    price: Option<Decimal>,
}

/// The latest first, which puts a pending one at the top.
pub(super) fn of_run(run: &Run) -> Vec<ReviewPanel<'static>> {
    let mut all = Vec::new();
    for review in &run.reviews {
        let is_pending = review.dates.effective > run.to();
        all.push((review, if is_pending { Status::Pending } else { Status::Done }));
    }
    all.extend(run.refills.iter().map(|review| (review, Status::Refill)));
    all.sort_by_key(|(review, _)| Reverse(review.dates.effective));
    let ranking = run.profile.ranking.as_ref();
    all.par_iter().map(|&(review, status)| describe(ranking, review, status)).collect()
}

/// The coming review, with its odds, lines and trades.
pub(super) fn of_coming<'a>(
    market: &Market,
    profile: &Profile,
    coming: &'a ComingReview,
) -> ReviewPanel<'a> {
    let status = match coming.status {
        ReviewStatus::Preview => Status::Preview,
        ReviewStatus::Pending => Status::Pending,
    };
    let by_code = |figure: fn(&Candidate) -> Option<f64>| {
        let known = |it: &Candidate| Some((it.company.code.to_string(), short(figure(it)?)));
        coming.stocks.iter().filter_map(known).collect()
    };
    let view = market.view(coming.as_of);
    let priced = |trade: &'a Trade| {
        let price = market.stock(trade.company.code).and_then(|stock| view.price(stock));
        PricedTrade { trade, price }
    };
    let outlook = OutlookPanel {
        turnover: coming.turnover,
        near: &coming.near_the_lines,
        not_final: coming.not_final.iter().map(Both::of).collect(),
        old_weights: by_code(|it| Some(it.old_weight?.as_f64())),
        odds: coming.odds.as_ref().map(|odds| Odds {
            paths: odds.paths,
            floats_drawn: odds.floats_drawn,
            chances: by_code(|it| it.chance),
        }),
        fund_size: coming.fund_size,
        trades: coming.trades.as_ref().map(|trades| trades.iter().map(priced).collect()),
    };
    let panel = describe(profile.ranking.as_ref(), &coming.review, status);
    ReviewPanel { incumbents: source(coming.incumbents), outlook: Some(outlook), ..panel }
}

fn describe(ranking: Option<&Ranking>, review: &Review, status: Status) -> ReviewPanel<'static> {
    let stages = ranking.map_or(&[][..], |ranking| &ranking.funnel);
    let drawn = ranking.iter().flat_map(|it| chain!([&it.measure], &it.parts)).collect_vec();
    let mut patterns = Patterns::default();
    let mut funnel = vec![0; stages.len()];
    let mut verdicts = Vec::new();
    for verdict in &review.verdicts {
        let figures = ranking.map(|_| verdict.grounds.figures()).unwrap_or_default();
        let figure = |name| figures.iter().find(|figure| figure.name == name)?.value;
        for (passed, (name, _)) in funnel.iter_mut().zip(stages) {
            *passed += usize::from(figure(*name).is_some());
        }
        let drawn = drawn.iter().filter(|_| verdict.rank.is_some());
        let steps = verdict.steps();
        let reason = verdict.grounds.reason();
        verdicts.push(VerdictRow(
            verdict.stock.to_string(),
            verdict.decision.name(),
            verdict.rank,
            verdict.weight.map(|weight| short(weight.as_f64())),
            patterns.refer_to(&steps),
            steps.iter().position(|step| *step == reason),
            drawn.map(|(name, _)| figure(*name).map(|value| short(value.as_f64()))).collect(),
        ));
    }
    ReviewPanel {
        status,
        is_initial: review.is_initial(),
        base: review.dates.base,
        publication: review.dates.publication,
        effective: review.dates.effective,
        funnel,
        patterns: patterns.in_order(),
        verdicts,
        incumbents: source(review.incumbents),
        outlook: None,
    }
}

fn source(incumbents: Incumbents) -> (&'static str, Option<NaiveDate>) {
    match incumbents {
        Incumbents::Own => ("own", None),
        Incumbents::Memberships => ("memberships", None),
        Incumbents::PublishedWeights(day) => ("published", Some(day)),
        Incumbents::Replay(day) => ("replay", Some(day)),
        Incumbents::Pending(base) => ("pending", Some(base)),
        Incumbents::Launch => ("launch", None),
        _ => ("unknown", None),
    }
}
