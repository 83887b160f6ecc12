//! Free floats, recovered from TOPIX's published weights.
//!
//! A weight × a scale is price × listed shares × free float × transition factor × cap factor. The
//! last two are taken from TOPIX as its rules run on the floats so far. So even where those factors
//! are not JPX's, the index has the published weights.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use index_core::facts::{Fault, FloatSource, ShareCount};
use index_core::{
    Basket, Code, Concern, Decimal, Market, Month, NaiveDate, Stock, Text, Tracker, View, Warning,
    round, text,
};
use itertools::Itertools;
use topix::Topix;

use super::floats::{Weights, weights_by_day};
use super::steps::{self, Fit};

static OFF_STEP: Concern = Concern::new(
    "float-off-step",
    [
        "published weights fit no free float of JPX's, so a share count is stale or a split is missing",
        "公表ウエイトから求めた浮動株比率が JPX の刻みに合いません。株式数が古いか、株式分割の漏れが疑われます",
    ],
    [
        "Each keeps its published weight. Check `listed_shares` against the share basis of `prices`.",
        "公表ウエイトはそのまま使っています。`listed_shares` が `prices` と同じ株数基準か確認してください。",
    ],
);

/// The month of TOPIX's base date. Only then do the floats so far change its factors.
const BASE_MONTH: i32 = 8;
/// The factor at which some stocks were frozen in 2023 (reading 18).
const FROZEN: f64 = 0.6;
/// A stock of this weight may have a cap factor that was set before the first weights.
const MAY_BE_CAPPED: f64 = 0.05;

/// What has been recovered so far.
#[derive(Default)]
pub(super) struct Recovery {
    pub(super) rows: Vec<ShareCount>,
    pub(super) findings: Vec<Warning>,
    /// How the latest day went, in words. Empty if no day had a scale.
    pub(super) account: Text,
    /// The first day on which `shares` itself has each stock's float.
    given: BTreeMap<Code, NaiveDate>,
    /// The first day of each stock's listed shares, until it has a float.
    without_float: BTreeMap<Code, NaiveDate>,
    /// Each stock's step, while its float is on one.
    steps: BTreeMap<Stock, Decimal>,
    /// The stocks that have been reported, and are still off the steps.
    reported: BTreeSet<Stock>,
    /// The latest day that had a scale, and its members' median float.
    median: Option<(NaiveDate, Decimal)>,
}

/// One member on one day.
struct Member {
    stock: Stock,
    weight: Decimal,
    /// Its weight over its price and its factors: its float shares, on the weights' scale.
    shares: f64,
    listed: Option<f64>,
    /// What our TOPIX multiplies its float by.
    factor: f64,
}

/// Returns the market with some of the rows already in it. Adding one twice does no harm.
pub(super) fn recover(mut market: Market) -> Result<(Market, Recovery), Vec<Fault>> {
    let mut recovery = Recovery::new(&market);
    let mut topix = None;
    let mut last_year = None;
    for (day, weights) in weights_by_day(&market) {
        recovery.estimate_before(day);
        let year = Month::of(day).plus(-BASE_MONTH).year();
        if last_year.replace(year).is_some_and(|last| last != year) {
            let mut facts = market.into_facts();
            facts.shares.extend_from_slice(&recovery.rows);
            market = Market::new(facts)?;
        }
        let view = market.view(day);
        // A review on this very day waits for this day's floats.
        topix = advanced(topix, &view.at_open());
        let factors = topix.as_ref().map(Tracker::members);
        recovery.add_day(&view, &members(&view, &weights, factors));
    }
    recovery.estimate_before(NaiveDate::MAX);
    Ok((market, recovery))
}

/// TOPIX as of the view, unless the market cannot run it.
fn advanced(topix: Option<Tracker<Topix>>, view: &View) -> Option<Tracker<Topix>> {
    let Some(mut topix) = topix else {
        return Tracker::starting(Topix::new(topix::Rules::default()).ok()?, view).ok();
    };
    topix.advance(view).ok()?;
    Some(topix)
}

/// The priced stocks of a weight file, the heaviest first.
fn members(view: &View, weights: &Weights, factors: Option<&Basket>) -> Vec<Member> {
    let mut members = Vec::new();
    for (&stock, &weight) in weights {
        let Some(price) = view.price(stock) else { continue };
        let holding = factors.and_then(|factors| factors.get(&stock));
        let factor = holding.map(|it| it.factor * it.transition).filter(|it| !it.is_zero());
        let factor = factor.map_or(1.0, |it| it.as_f64());
        let shares = weight.as_f64() / price.as_f64() / factor;
        let listed = view.listed_shares(stock).filter(|it| !it.is_zero()).map(|it| it.as_f64());
        members.push(Member { stock, weight, shares, listed, factor });
    }
    members.sort_by_key(|member| Reverse(member.weight));
    members
}

/// The transition factors that some stock has on that day, whether or not our TOPIX knows which.
fn transition_factors(day: NaiveDate) -> Vec<f64> {
    let rules = topix::Rules::default();
    let month = Month::of(day);
    let left = |first: Month, steps: u32, apart: u32| {
        let taken = (0..steps).filter(|step| first.plus((step * apart) as i32) <= month).count();
        1.0 - taken as f64 / f64::from(steps)
    };
    let periodic = Month::new(rules.first_periodic_year, rules.base_month + rules.months_to_effect);
    let mut factors = vec![
        left(Month::of(rules.fade_start), rules.fade_steps, rules.fade_step_months),
        left(periodic, rules.periodic_fade_steps, rules.periodic_fade_step_months),
    ];
    if day > rules.retest_base && month < periodic {
        factors.push(FROZEN);
    }
    factors.retain(|factor| 0.0 < *factor && *factor < 1.0);
    factors
}

impl Recovery {
    fn new(market: &Market) -> Self {
        let mut recovery = Self::default();
        for row in &market.facts().shares {
            if row.free_float.is_some() || row.float_shares.is_some() {
                recovery.given.entry(row.code).or_insert(row.date);
            }
            if row.listed_shares.is_some() {
                recovery.without_float.entry(row.code).or_insert(row.date);
            }
        }
        recovery
    }

    fn is_given(&self, code: Code, day: NaiveDate) -> bool {
        self.given.get(&code).is_some_and(|&first| first <= day)
    }

    fn add_day(&mut self, view: &View, members: &[Member]) {
        let day = view.date();
        let units = members.iter().filter_map(|it| Some(it.shares / it.listed?)).collect_vec();
        let Some(scale) = steps::scale(&units) else { return };
        let places = members.iter().map(|it| it.weight.normalize().scale()).max().unwrap_or(0);
        let half_a_digit = Decimal::new(1, places).as_f64() / 2.0;
        let in_transition = transition_factors(day);
        let total: f64 = members.iter().map(|it| it.weight.as_f64()).sum();

        let mut tally = Tally::default();
        for member in members {
            let stock = member.stock;
            if self.is_given(stock.code(), day) {
                continue;
            }
            let float = member.listed.map(|listed| member.shares * scale / listed);
            let rounding = half_a_digit / member.weight.as_f64();
            let earlier = self.steps.remove(&stock);
            // JPX may give it a transition factor that we do not, or none where we do.
            let hidden = [&in_transition[..], &[1.0 / member.factor]].concat();
            let mut fit =
                float.map_or(Fit::Near, |float| steps::fit(float, rounding, earlier, &hidden));
            let may_be_capped =
                member.weight.as_f64() / total >= MAY_BE_CAPPED && float <= Some(1.0);
            if fit == Fit::Off && may_be_capped {
                fit = Fit::Near;
            }
            tally.add(fit);
            self.without_float.remove(&stock.code());

            let mut row = ShareCount::new(stock.code(), day);
            row.float_source = Some(FloatSource::Weight);
            if let Fit::Exact(step) | Fit::Likeliest(step) = fit {
                self.steps.insert(stock, step);
                row.free_float = Some(step);
            } else {
                row.float_shares =
                    Decimal::from_f64_retain(member.shares * scale).map(|it| round(it, 4));
            }
            if row.free_float.is_none() || row.free_float != earlier {
                self.rows.push(row);
            }
            if fit != Fit::Off {
                self.reported.remove(&stock);
            } else if self.reported.insert(stock) {
                let detail = text!(
                    "it implies {float:.3}",
                    "逆算した浮動株比率は{float:.3}",
                    float = float.unwrap_or_default()
                );
                self.findings.push(OFF_STEP.on(day).about(stock.code()).saying(detail));
            }
        }
        let median = steps::median(units.iter().map(|unit| unit * scale));
        self.median = Some((day, median));
        self.account = tally.in_words(day, scale * total, median);
    }

    /// Gives the members' median float to each stock that has listed shares before `end`, and no float.
    fn estimate_before(&mut self, end: NaiveDate) {
        let Some((since, median)) = self.median else { return };
        let due = self.without_float.extract_if(.., |_, listed| *listed < end).collect_vec();
        for (code, listed) in due {
            let mut row = ShareCount::new(code, listed.max(since));
            row.free_float = Some(median);
            row.float_source = Some(FloatSource::Estimate);
            if !self.is_given(code, row.date) {
                self.rows.push(row);
            }
        }
    }
}

/// How one day's floats fitted the steps.
#[derive(Default)]
struct Tally {
    exact: usize,
    likeliest: usize,
    kept: usize,
}

impl Tally {
    fn add(&mut self, fit: Fit) {
        match fit {
            Fit::Exact(_) => self.exact += 1,
            Fit::Likeliest(_) => self.likeliest += 1,
            Fit::Near | Fit::Off => self.kept += 1,
        }
    }

    fn in_words(&self, day: NaiveDate, worth: f64, median: Decimal) -> Text {
        let Self { exact, likeliest, kept } = self;
        let all = exact + likeliest + kept;
        let trillions = worth / 1e12;
        text!(
            "On {day}, at a scale of ¥{trillions:.1} trillion, {exact} of {all} floats were recovered \
             exactly, {likeliest} took the likeliest step, and {kept} kept their published weight. A \
             stock with no weight is estimated at the median, {median}",
            "{day}には、指数全体の時価総額を{trillions:.1}兆円として、\
             {all}銘柄中{exact}銘柄の浮動株比率を正確に復元しました。\
             {likeliest}銘柄は最も確からしい刻みとし、{kept}銘柄は公表ウエイトのままとしました。\
             ウエイトのない銘柄は、中央値の{median}と推定しています"
        )
    }
}
