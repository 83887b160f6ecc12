//! The sample market is plausible, and gives every index something to do.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use chrono::{Datelike, Days, Months};
use index_core::facts::{EventKind, Facts};
use index_core::{
    Cause, Code, Decision, Market, NaiveDate, Review, Run, Span, Variant, backtest, date,
};
use itertools::Itertools;
use market_data::sample_facts;
use nikkei_hd50::Hd50;
use topix::{Topix, TransitionPath};
use topix_hd_growth::HdGrowth;
use topix_hd40::Hd40;

const LAST_DAY: NaiveDate = date(2026, 11, 30);

static MARKET: LazyLock<Market> = LazyLock::new(|| Market::new(sample_facts()).unwrap());

static RUNS: LazyLock<BTreeMap<&str, Run>> = LazyLock::new(|| {
    let market = &*MARKET;
    let span = Span::default();
    let runs = [
        backtest(market, Topix::new(Default::default()).unwrap(), span),
        backtest(market, Topix::listed_cap(Default::default()).unwrap(), span),
        backtest(market, Hd40::new(Default::default()).unwrap(), span),
        backtest(market, HdGrowth::new(Default::default()).unwrap(), span),
        backtest(market, Hd50::new(Default::default()).unwrap(), span),
    ];
    runs.into_iter().map(Result::unwrap).map(|run| (run.profile.id, run)).collect()
});

fn facts() -> &'static Facts {
    MARKET.facts()
}

fn priced_on(day: NaiveDate) -> BTreeMap<Code, f64> {
    let price = |code| facts().prices.history(code, day).next_back().filter(|last| last.0 == day);
    let codes = facts().securities.iter().map(|row| row.code);
    codes.filter_map(|code| Some((code, price(code)?.1.yen().as_f64()))).collect()
}

fn top_weight(review: &Review) -> f64 {
    review.verdicts.iter().filter_map(|verdict| verdict.weight).max().unwrap().as_f64()
}

#[test]
fn about_720_fictional_stocks_trade() {
    for day in [date(2015, 1, 5), date(2020, 10, 2), LAST_DAY] {
        assert!((700..=740).contains(&priced_on(day).len()), "{day}");
    }
    assert_eq!(facts().prices.span(), Some((date(2015, 1, 5), LAST_DAY)));
    assert!(!facts().prices.is_priced(date(2020, 10, 1)));
    assert!(facts().securities.iter().all(|row| row.name.as_ref().unwrap().starts_with("架空")));
    assert!(priced_on(LAST_DAY).keys().any(|code| code.to_string().ends_with('A')));
}

#[test]
fn every_kind_of_event_happens() {
    let kinds: BTreeSet<_> = facts().events.iter().map(|event| event.kind).collect();
    assert_eq!(kinds, EventKind::ALL.iter().copied().collect());
}

#[test]
fn only_scheduled_facts_lie_in_the_future() {
    let facts = facts();
    let known = (facts.dividends.iter().flat_map(|row| [row.announced, row.fixed]).flatten())
        .chain(facts.forecasts.iter().map(|row| row.date))
        .chain(facts.financials.iter().map(|row| row.announced))
        .chain(facts.shares.iter().map(|row| row.date))
        .chain(facts.memberships.iter().map(|row| row.from));
    assert!(known.max().unwrap() <= LAST_DAY);
    assert_eq!(facts.events.iter().filter(|event| event.date > LAST_DAY).count(), 1);
    assert_eq!(facts.dividends.iter().map(|row| row.ex_date).max(), Some(date(2027, 3, 30)));
}

#[test]
fn yields_are_plausible() {
    for year in 2015..=2026 {
        let day = MARKET.calendar().roll_back(date(year, 6, 30));
        let prices = priced_on(day);
        let fresh =
            facts().forecasts.iter().filter(|row| (date(year, 4, 20)..day).contains(&row.date));
        let yields = fresh.filter_map(|row| Some(row.annual.as_f64() / prices.get(&row.code)?));
        let yields = yields.sorted_by(f64::total_cmp).collect_vec();
        let median = yields[yields.len() / 2];
        let high = yields[yields.len() * 99 / 100];
        println!("{year}: median yield {median:.3}, 99th percentile {high:.3}");
        assert!((0.012..0.032).contains(&median) && high < 0.07, "{year}");
    }
}

#[test]
fn every_index_runs_ten_plausible_years_without_warnings() {
    assert_eq!(RUNS.len(), 5);
    for (id, run) in &*RUNS {
        let levels = run.closes.iter().map(|close| close.level(Variant::Price).unwrap());
        let levels = levels.map(|level| level.points().as_f64()).collect_vec();
        let moves = levels.windows(2).map(|pair| (pair[1] / pair[0]).ln()).collect_vec();
        let years = (run.to() - run.closes[0].date).num_days() as f64 / 365.25;
        let growth = moves.iter().sum::<f64>() / years;
        let volatility = (moves.iter().map(|step| step * step).sum::<f64>() / years).sqrt();
        let added = run.reviews.iter().map(|review| review.with(Decision::Add).count());
        println!("{id}: {years:.1} years, {growth:.3} a year, volatility {volatility:.3}");
        println!("  yearly {:?}", levels.iter().step_by(245).collect_vec());
        println!("  added {:?}", added.collect_vec());
        println!("  {:?}", run.adjustments.iter().map(|change| change.cause.name()).counts());

        assert_eq!(run.warnings.first(), None, "{id}");
        assert!(years >= 10.0 && run.to() == LAST_DAY, "{id}");
        assert!((0.02..0.13).contains(&growth) && (0.13..0.25).contains(&volatility), "{id}");
    }
}

#[test]
fn the_caps_bind() {
    let at = |cap: f64| move |review: &Review| (top_weight(review) - cap).abs() < 1e-6;
    assert!(RUNS["topix"].reviews.iter().any(at(0.1)));
    assert!(RUNS["topix-hd40"].reviews.iter().all(at(0.05)));
}

#[test]
fn events_reach_the_dividend_indices() {
    use EventKind::{Merger, SpecialAlert, SpinOff, Split, Succession};
    let meets = |id, cause| RUNS[id].adjustments.iter().any(|change| change.cause == cause);
    for kind in [Split, SpinOff, Merger, Succession, SpecialAlert] {
        assert!(meets("topix-hd40", Cause::Event(kind)), "{kind:?}");
    }
    assert!(meets("topix-hd-growth", Cause::Event(SpinOff)));
    assert!(meets("nikkei-hd50", Cause::Rule("zero_dividend")));
}

#[test]
fn small_stocks_fade_freeze_and_recover() {
    let verdicts = RUNS["topix"].reviews.iter().flat_map(|review| &review.verdicts);
    let retests = verdicts.filter_map(|verdict| verdict.grounds_as::<topix::Grounds>()?.retest);
    let paths = retests.map(|retest| retest.path).collect_vec();
    for path in [TransitionPath::Fading, TransitionPath::Frozen, TransitionPath::Recovering] {
        let count = paths.iter().filter(|&&other| other == path).count();
        println!("{path:?}: {count}");
        assert!(count > 0, "{path:?}");
    }
}

#[test]
fn liquid_stocks_wait_outside_topix_and_illiquid_ones_are_in_it() {
    let base = date(2026, 8, 31);
    let year = facts().prices.rows().filter(|row| (date(2025, 9, 1)..=base).contains(&row.date));
    let traded =
        year.map(|row| (row.code, row.traded_value.yen().as_f64())).into_grouping_map().sum();
    let view = MARKET.view(base);
    let listed = priced_on(base);
    let mut outside = 0;
    let mut candidates = 0;
    let mut illiquid = 0;
    for &code in listed.keys() {
        let stock = MARKET.stock(code).unwrap();
        let cap = view.float_cap(stock).unwrap().as_f64();
        let member = view.is_member("topix", stock);
        let turnover = traded[&code] / cap;
        outside += usize::from(!member);
        candidates += usize::from(!member && turnover > 0.3 && cap > 1e11);
        illiquid += usize::from(member && turnover < 0.14);
    }
    println!("{outside} outside, {candidates} of them large and liquid; {illiquid} illiquid");
    assert!((40..=60).contains(&outside) && candidates >= 10 && illiquid >= 10);
}

#[test]
fn accounts_agree_with_dividends_shares_and_prices() {
    let facts = facts();
    let dividends = facts.dividends.iter().into_group_map_by(|row| row.code);
    let mut pbrs = Vec::new();
    for year in facts.financials.iter().filter(|year| year.period_end.year() >= 2016) {
        let view = MARKET.view(year.period_end);
        let stock = MARKET.stock(year.code).unwrap();
        let start = year.period_end - Months::new(12);
        if facts.prices.history(year.code, start).next().is_none() {
            continue;
        }
        let paid = dividends.get(&year.code).into_iter().flatten();
        let paid =
            paid.filter(|row| (start + Days::new(7)..=year.period_end).contains(&row.ex_date));
        let per_share: f64 = paid.map(|row| row.actual.unwrap().as_f64()).sum();
        let total = per_share * view.listed_shares(stock).unwrap().as_f64();
        // A change in the share count reaches the index up to two months after the accounts.
        assert!((year.total_dividends.unwrap().as_f64() - total).abs() <= 0.07 * total, "{year:?}");
        pbrs.push((view.market_cap(stock).unwrap() / year.net_assets.unwrap()).as_f64());
    }
    pbrs.sort_by(f64::total_cmp);
    let low = pbrs[pbrs.len() / 100];
    let high = pbrs[pbrs.len() * 99 / 100];
    assert!(low > 0.2 && high < 6.0, "{low} to {high}");
}

#[test]
fn the_sample_is_the_same_every_time() {
    let first = sample_facts();
    let second = sample_facts();
    assert!(first.prices.rows().eq(second.prices.rows()));
    assert!(first.events == second.events && first.memberships == second.memberships);
}

#[test]
fn each_company_has_an_english_name_of_its_own() {
    let names = facts().securities.iter().map(|row| row.name_en.as_deref().unwrap());
    let names = std::collections::BTreeSet::from_iter(names);
    assert_eq!(names.len(), facts().securities.len());
    assert!(names.iter().all(|name| name.starts_with("Kaku ") && name.is_ascii()));
}
