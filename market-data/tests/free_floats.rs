//! The sample's free floats are hidden, and recovered from its weights as JPX prints them.

use std::collections::BTreeMap;

use index_core::facts::{Facts, FloatSource, PublishedWeight, ShareCount};
use index_core::{Decimal, Market, NaiveDate, Outlook, Span, Stock, backtest, date, round};
use itertools::Itertools;
use market_data::{StandIn, Substitution, sample_facts, with_stand_ins};
use rust_decimal::dec;
use topix::{Rules, Topix};

/// Before the first cap, in the first fade, after it, and after the first step of the second.
const DAYS: [NaiveDate; 6] = [
    date(2022, 7, 29),
    date(2023, 7, 31),
    date(2024, 7, 31),
    date(2025, 7, 31),
    date(2026, 7, 31),
    date(2026, 11, 27),
];

fn topix() -> Topix {
    Topix::new(Rules::default()).unwrap()
}

fn weights(market: &Market, day: NaiveDate) -> BTreeMap<Stock, Decimal> {
    let run = backtest(market, topix(), Span::default().from(day).to(day)).unwrap();
    run.holdings.iter().map(|held| (held.stock, held.weight)).collect()
}

/// The facts of `truth` with no free floats, and with its weights of those days to 0.0001%.
fn hidden(truth: &Market, days: &[NaiveDate]) -> Facts {
    let mut facts = truth.facts().clone();
    for row in &mut facts.shares {
        row.free_float = None;
    }
    for &day in days {
        for (stock, weight) in weights(truth, day) {
            let row = PublishedWeight::new("topix".to_owned(), day, stock.code(), round(weight, 6));
            facts.published_weights.push(row);
        }
    }
    facts
}

fn recovered(facts: Facts) -> (Market, Substitution) {
    let market = Market::new(facts).unwrap();
    let (market, mut used) = with_stand_ins(market, &[StandIn::FreeFloatFromWeights]).unwrap();
    (market, used.remove(0))
}

#[test]
fn floats_are_recovered_through_both_fades_and_the_index_has_the_published_weights() {
    let truth = market_data::sample();
    let (market, _) = recovered(hidden(&truth, &DAYS));
    for day in DAYS {
        let published = weights(&truth, day);
        let float = |market: &Market, stock| market.view(day).free_float(stock);
        let right = published.keys().filter(|&&it| float(&market, it) == float(&truth, it)).count();
        assert!(right * 100 >= published.len() * 95, "{day}: {right} of {}", published.len());

        // Our own review of 2026 adds a few other stocks, on their estimated floats.
        let ours = weights(&market, day);
        let common =
            || published.iter().filter_map(|(stock, weight)| Some((ours.get(stock)?, weight)));
        let scale = common().map(|(_, it)| it).sum::<Decimal>()
            / common().map(|(it, _)| it).sum::<Decimal>();
        for (ours, published) in common() {
            assert!(
                (ours * scale - published).abs() < dec!(0.000002) + published / dec!(5000),
                "{day}"
            );
        }
    }
}

#[test]
fn a_cap_factor_and_the_factor_for_little_trade_are_told_from_the_float() {
    let mut facts = sample_facts();
    let members = market_data::sample().view(DAYS[0]).members("topix100");
    let [giant, illiquid] = [members[0], members[1]];
    facts.events.retain(|event| event.code != giant.code());
    facts.shares.retain(|row| ![giant.code(), illiquid.code()].contains(&row.code));
    for (stock, listed, free_float) in
        [(giant, dec!(1e12), dec!(0.65)), (illiquid, dec!(1e9), dec!(0.4125))]
    {
        let mut row = ShareCount::new(stock.code(), date(2015, 1, 5));
        row.listed_shares = Some(listed);
        row.free_float = Some(free_float);
        facts.shares.push(row);
    }
    let truth = Market::new(facts).unwrap();
    let capped_day = date(2022, 11, 30);
    assert!(
        weights(&truth, DAYS[0])[&giant] > dec!(0.3)
            && weights(&truth, capped_day)[&giant] < dec!(0.15)
    );

    let (market, _) = recovered(hidden(&truth, &[date(2022, 8, 31), capped_day]));
    let view = market.view(capped_day);
    assert!((view.free_float(giant).unwrap() - dec!(0.65)).abs() < dec!(0.001));
    assert_eq!(view.free_float(illiquid), Some(dec!(0.4125)));
}

#[test]
fn a_stale_count_keeps_its_weight_and_is_reported_and_a_given_float_stays() {
    let truth = market_data::sample();
    let day = DAYS[3];
    let largest = truth.view(day).members("topix100");
    let [stale, unsplit, given] = [largest[0], largest[1], largest[2]];
    let mut facts = hidden(&truth, &[day]);
    for (stock, part) in [(stale, dec!(0.971)), (unsplit, dec!(0.2))] {
        let mut row = ShareCount::new(stock.code(), day);
        row.listed_shares = truth.view(day).listed_shares(stock).map(|listed| listed * part);
        facts.shares.retain(|old| (old.code, old.date) != (row.code, day));
        facts.shares.push(row);
    }
    let mut row = ShareCount::new(given.code(), date(2025, 7, 30));
    row.free_float = Some(dec!(0.123));
    facts.shares.push(row);

    let (market, used) = recovered(facts);
    let reported = used.findings.iter().filter_map(|finding| finding.code).sorted().collect_vec();
    assert_eq!(
        reported,
        [stale.code(), unsplit.code()],
        "{:?}",
        used.findings.iter().map(|it| &it.detail).collect_vec()
    );
    let view = market.view(day);
    for stock in [stale, unsplit] {
        let ratio =
            view.float_shares(stock).unwrap() / truth.view(day).float_shares(stock).unwrap();
        assert!((ratio - dec!(1)).abs() < dec!(0.001) && !view.float_is_final(stock));
    }
    assert_eq!(view.free_float(given), Some(dec!(0.123)));
    assert_eq!(market.view(date(2025, 7, 29)).float_shares(stale), None);
}

#[test]
fn one_late_file_serves_a_review_and_marks_what_rests_on_an_estimate() {
    let truth = market_data::sample();
    let base = date(2026, 8, 31);
    let (market, _) = recovered(hidden(&truth, &[base]));
    let [real, ours] = [&truth, &market].map(|it| Outlook::new(it, topix(), Some(base)).unwrap());
    let members =
        || ours.review.verdicts.iter().filter(|it| ours.view().is_member("topix", it.stock));
    let agrees = |it: &&index_core::Verdict| {
        real.review.verdict(it.stock.code()).map(|real| real.decision) == Some(it.decision)
    };
    assert!(members().filter(agrees).count() * 100 >= members().count() * 97);

    let addition = ours.review.with(index_core::Decision::Add).next().unwrap();
    assert_eq!(ours.view().float_source(addition.stock), Some(FloatSource::Estimate));
    assert!(addition.grounds.reason().to_string().contains("on an estimated free float of 0."));
    let closely_held = ours.at_prices_and_floats([], [(addition.stock, dec!(0.001))]).unwrap();
    assert!(!closely_held.contains(&addition.stock));
}
