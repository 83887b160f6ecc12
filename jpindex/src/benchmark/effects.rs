//! Why an index's total return differs from a benchmark's.
//!
//! Each day is split as Brinson and Fachler do, and the days are linked by Cariño's factors.

use std::collections::BTreeMap;

use index_core::{Close, Code, Market, NaiveDate, Run, Stock, Variant};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::attribution::dividend_return;
use crate::holdings::Members;
use crate::performance::float;

/// The sector of a stock that `securities` gives none.
const UNCLASSIFIED: &str = "unclassified";

/// One part of the difference between two total returns.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Effect {
    /// The sector. Only the rounding of the levels has none.
    pub sector: Option<String>,
    /// The stock. An allocation has none.
    pub code: Option<Code>,
    /// What made the difference.
    pub kind: EffectKind,
    /// Its size, as a fraction.
    pub effect: f64,
}

/// What made a difference in return.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum EffectKind {
    /// More or less of a sector, whose prices beat or trailed the benchmark's.
    Allocation,
    /// More or less of a stock, whose price beat or trailed its sector's.
    Selection,
    /// More or less of a stock's dividends.
    Dividends,
}

impl EffectKind {
    /// The word that tables use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Allocation => "allocation",
            Self::Selection => "selection",
            Self::Dividends => "dividends",
        }
    }
}

/// One index's day.
struct Day<'a> {
    members: Vec<Member<'a>>,
    sectors: BTreeMap<&'a str, Sector>,
    price_return: f64,
    dividends: Vec<(Stock, f64)>,
    /// From the levels, which are rounded.
    total_return: f64,
}

struct Member<'a> {
    stock: Stock,
    sector: &'a str,
    /// Its weight at the open.
    weight: f64,
    price_return: f64,
}

#[derive(Clone, Copy, Default)]
struct Sector {
    weight: f64,
    contribution: f64,
}

/// The effects so far.
#[derive(Default)]
struct Sums<'a> {
    of_sectors: BTreeMap<&'a str, f64>,
    of_stocks: FxHashMap<(Stock, EffectKind), f64>,
    rounding: f64,
}

/// The effects from the close of `from` to that of `to`, by sector and then by code.
pub(super) fn linked(
    market: &Market,
    run: &Run,
    benchmark: &Run,
    from: NaiveDate,
    to: NaiveDate,
) -> Vec<Effect> {
    let view = market.view(to);
    let stocks = market.stocks().into_iter();
    let sectors: FxHashMap<_, _> =
        stocks.map(|it| (it, view.sector(it).unwrap_or(UNCLASSIFIED))).collect();
    let mut own_members = Members::of(run);
    let mut other_members = Members::of(benchmark);
    let mut sums = Sums::default();
    let mut own_growth = 1.0;
    let mut other_growth = 1.0;
    for (own, other) in closes(run, from, to).zip(closes(benchmark, from, to)) {
        let own = Day::new(market, run, &mut own_members, &sectors, own);
        let other = Day::new(market, benchmark, &mut other_members, &sectors, other);
        sums.add(&own, &other, carino(own.total_return, other.total_return));
        own_growth *= 1.0 + own.total_return;
        other_growth *= 1.0 + other.total_return;
    }

    let whole = carino(own_growth - 1.0, other_growth - 1.0);
    let row = |sector: Option<&str>, code, kind, sum: f64| Effect {
        sector: sector.map(str::to_owned),
        code,
        kind,
        effect: sum / whole,
    };
    let mut effects = Vec::new();
    for (sector, sum) in sums.of_sectors {
        effects.push(row(Some(sector), None, EffectKind::Allocation, sum));
    }
    for ((stock, kind), sum) in sums.of_stocks {
        effects.push(row(Some(sectors[&stock]), Some(stock.code()), kind, sum));
    }
    effects.sort_by(|a, b| (&a.sector, a.code, a.kind).cmp(&(&b.sector, b.code, b.kind)));
    effects.push(row(None, None, EffectKind::Selection, sums.rounding));
    effects
}

/// Each close after `from`, with the one before it.
fn closes(run: &Run, from: NaiveDate, to: NaiveDate) -> impl Iterator<Item = (&Close, &Close)> {
    run.closes.iter().filter(move |close| (from..=to).contains(&close.date)).tuple_windows()
}

/// What turns a difference of two returns into the difference of their logarithms, which add over time.
fn carino(own: f64, other: f64) -> f64 {
    let ratio = (own - other) / (1.0 + other);
    let slope = if ratio == 0.0 { 1.0 } else { ratio.ln_1p() / ratio };
    slope / (1.0 + other)
}

impl<'a> Day<'a> {
    fn new(
        market: &Market,
        run: &Run,
        held: &mut Members,
        sector_of: &FxHashMap<Stock, &'a str>,
        (before, close): (&Close, &Close),
    ) -> Self {
        let view = market.view(close.date);
        let adjusted: f64 = run.adjustments_on(close.date).iter().map(|it| float(it.amount)).sum();
        let opening_value = float(before.market_value) + adjusted;
        let mut members = Vec::new();
        let mut sectors = BTreeMap::<_, Sector>::new();
        for (&stock, shares) in held.on(close.date) {
            let Some((base_price, price)) = view.at_open().price(stock).zip(view.price(stock))
            else {
                continue;
            };
            let weight = float(shares.count()) * float(base_price) / opening_value;
            if weight > 0.0 {
                let price_return = float(price) / float(base_price) - 1.0;
                let sector = sectors.entry(sector_of[&stock]).or_default();
                sector.weight += weight;
                sector.contribution += weight * price_return;
                members.push(Member { stock, sector: sector_of[&stock], weight, price_return });
            }
        }
        let price_return = sectors.values().map(|sector| sector.contribution).sum();

        let payouts = run.payouts_on(close.date);
        let yen: f64 = payouts.iter().map(|payout| float(payout.amount)).sum();
        let mut dividends = Vec::new();
        for payout in payouts {
            let part = dividend_return(run, before, payout, price_return, opening_value - yen);
            dividends.push((payout.stock, part.unwrap_or(0.0)));
        }
        let level =
            |close: &Close| close.level(Variant::Total).map_or(f64::NAN, |it| it.points().as_f64());
        let total_return = level(close) / level(before) - 1.0;
        Self { members, sectors, price_return, dividends, total_return }
    }

    /// What the rounding of the two levels adds to the day's return.
    fn rounding(&self) -> f64 {
        self.total_return
            - self.price_return
            - self.dividends.iter().map(|(_, part)| part).sum::<f64>()
    }
}

impl<'a> Sums<'a> {
    fn add(&mut self, own: &Day<'a>, other: &Day<'a>, factor: f64) {
        // A sector that the benchmark lacks is measured by the index's own stocks in it.
        let sector_return = |name| {
            let sector = other.sectors.get(name).or(own.sectors.get(name));
            sector.map_or(0.0, |sector| sector.contribution / sector.weight)
        };
        for (day, factor) in [(own, factor), (other, -factor)] {
            for (&name, sector) in &day.sectors {
                let effect = sector.weight * (sector_return(name) - other.price_return);
                *self.of_sectors.entry(name).or_default() += factor * effect;
            }
            for member in &day.members {
                let effect = member.weight * (member.price_return - sector_return(member.sector));
                *self.of_stocks.entry((member.stock, EffectKind::Selection)).or_default() +=
                    factor * effect;
            }
            for &(stock, part) in &day.dividends {
                *self.of_stocks.entry((stock, EffectKind::Dividends)).or_default() += factor * part;
            }
            // The weights add up to 1, unless an adjustment was made at a price of its own.
            let unweighed = 1.0 - day.sectors.values().map(|sector| sector.weight).sum::<f64>();
            self.rounding += factor * (day.rounding() - unweighed * other.price_return);
        }
    }
}
