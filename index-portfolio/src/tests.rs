use chrono::Days;
use index_core::{Code, Decimal, Market, Month, date};
use itertools::Itertools;
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use rust_decimal::dec;

use crate::problem::Problem;
use crate::risk::Day;
use crate::search::best_plan;
use crate::{Asset, Limits, RiskModel, expected_dividends, orders};

/// A model from each day's returns, the latest first. The days are every calendar day before a Sunday.
fn model(target: &[f64], returns: impl IntoIterator<Item = Vec<f64>>) -> RiskModel {
    let day = |(age, returns): (usize, Vec<f64>)| {
        let returns = returns.into_iter().map(Some).collect();
        Day::new(date(2026, 2, 1) - Days::new(age as u64), age, returns, target.to_vec())
    };
    let days = returns.into_iter().enumerate().filter_map(day).collect();
    RiskModel::fit(days, target.to_vec(), &vec![None; target.len()])
}

fn free() -> Limits {
    Limits { cost: dec!(0), ..Limits::default() }
}

#[derive(Debug)]
struct Case {
    risk: RiskModel,
    assets: Vec<Asset>,
    cash: Decimal,
    limits: Limits,
}

fn cases(stocks: usize, lots: &'static [u32]) -> impl Strategy<Value = Case> {
    let asset =
        (10_000..40_000_i64, 0..8_u64, 0..10, 0..10).prop_map(|(price, half_lots, buy, sell)| {
            let shares = half_lots.saturating_sub(2) * 50;
            Asset { price: Decimal::new(price, 1), shares, may_buy: buy > 0, may_sell: sell > 0 }
        });
    let limits = (prop::sample::select(lots), 0..60_i64, 0..3_i64, 2..2 * stocks).prop_map(
        |(lot, cost, min, most)| {
            let min_order = Decimal::from(min * 110_000);
            Limits { lot, cost: cost.into(), min_order, max_stocks: Some(most) }
        },
    );
    let returns = prop::collection::vec(prop::collection::vec(-0.02..0.02, stocks + 1), 60);
    let weights = prop::collection::vec(0.1..1.0, stocks);
    (prop::collection::vec(asset, stocks), -400_000..1_200_000, limits, returns, weights).prop_map(
        |(assets, cash, limits, returns, weights)| {
            let total: f64 = weights.iter().sum();
            let target = weights.iter().map(|weight| weight / total).collect_vec();
            let with_the_market = |day: Vec<f64>| day[1..].iter().map(|own| own + day[0]).collect();
            let risk = model(&target, returns.into_iter().map(with_the_market));
            Case { risk, assets, cash: Decimal::from(cash), limits }
        },
    )
}

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Whether orders, in shares, break no limit. It is in exact arithmetic, and apart from the search's.
fn is_allowed(case: &Case, orders: &[i64]) -> bool {
    let mut cash = case.cash;
    let mut stocks = 0;
    for (asset, &order) in case.assets.iter().zip(orders) {
        let yen = asset.price * Decimal::from(order);
        let after = asset.shares as i64 + order;
        let may = if order > 0 { asset.may_buy } else { asset.may_sell };
        let is_whole = order % i64::from(case.limits.lot) == 0;
        if after < 0 || order != 0 && !(may && is_whole && yen.abs() >= case.limits.min_order) {
            return false;
        }
        cash -= yen + yen.abs() * case.limits.cost / dec!(10_000);
        stocks += usize::from(after > 0);
    }
    cash >= dec!(0) && Some(stocks) <= case.limits.max_stocks
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn orders_always_fit_the_cash_the_lots_and_the_limits(case in cases(8, &[1, 100])) {
        if let Ok(orders) = orders(&case.risk, &case.assets, case.cash, &case.limits) {
            prop_assert!(is_allowed(&case, &orders), "{orders:?}");
        } else if let Ok(problem) = Problem::new(&case.risk, &case.assets, case.cash, &case.limits) {
            let lot = i64::from(case.limits.lot);
            let selling_all = problem.lines.iter().map(|line| line.lowest * lot).collect_vec();
            prop_assert!(!is_allowed(&case, &selling_all), "it gave up too soon");
        }
    }
}

#[test]
fn the_search_matches_an_exhaustive_one() {
    let mut runner = TestRunner::new(seeded(0));
    let mut ratios = Vec::new();
    for _ in 0..200 {
        let case = cases(4, &[100]).new_tree(&mut runner).unwrap().current();
        let Ok(problem) = Problem::new(&case.risk, &case.assets, case.cash, &case.limits) else {
            continue;
        };
        let choices = problem.lines.iter().map(|line| -2..=(1.0 / line.lot_weight) as i64);
        let in_shares = |lots: &[i64]| lots.iter().map(|lots| lots * 100).collect_vec();
        let allowed =
            choices.multi_cartesian_product().filter(|it| is_allowed(&case, &in_shares(it)));
        let best = allowed.map(|lots| problem.plan(lots).score()).reduce(f64::min);
        let found = best_plan(&problem).map(|plan| problem.plan(plan.lots).score());
        assert_eq!(found.is_some(), best.is_some());
        ratios.extend(found.zip(best).map(|(found, best)| found / best));
    }
    assert!(ratios.len() > 150);
    assert!(ratios.iter().all(|ratio| (ratio - 1.0).abs() < 1e-6), "{ratios:?}");
}

#[test]
fn an_account_that_can_match_the_index_does_and_then_needs_no_orders() {
    let risk = model(&[0.5, 0.3, 0.2], []);
    let assets = |shares: [u64; 3]| shares.map(|shares| Asset::new(dec!(1000), shares));
    let run = |shares, cash| orders(&risk, &assets(shares), cash, &free()).unwrap();
    assert_eq!(run([0, 0, 0], dec!(1_000_000)), [500, 300, 200]);
    assert_eq!(run([1000, 0, 0], dec!(0)), [-500, 300, 200]);
    assert_eq!(run([1000, 600, 400], dec!(-1_000_000)), [-500, -300, -200]);
    assert_eq!(run([500, 300, 200], dec!(0)), [0, 0, 0]);
    // One lot is out of place in ¥100 million, for a tracking error of 3.5 basis points.
    assert_eq!(run([50_100, 29_900, 20_000], dec!(0)), [0, 0, 0]);
    assert_eq!(run([51_000, 29_000, 20_000], dec!(0)), [-1000, 1000, 0]);
}

#[test]
fn the_cost_of_an_order_must_fit_too() {
    let risk = model(&[1.0], []);
    let run = |cash| orders(&risk, &[Asset::new(dec!(1000), 0)], cash, &Limits::default()).unwrap();
    assert_eq!(run(dec!(100_100)), [100]);
    assert_eq!(run(dec!(100_099)), [0]);
}

#[test]
fn what_cannot_be_done_is_explained() {
    let risk = model(&[0.5, 0.5], []);
    let assets = [Asset::new(dec!(1000), 150), Asset::new(dec!(1000), 150)];
    let problem = |cash, limits| {
        let error = orders(&risk, &assets, cash, &limits).unwrap_err();
        test_kit::assert_japanese(&error);
        error.to_string()
    };
    assert!(problem(dec!(-250_000), Limits::default()).contains("only ¥199,800"));
    assert!(problem(dec!(-300_000), free()).contains("worth ¥300,000"));
    assert!(problem(dec!(0), Limits { max_stocks: Some(1), ..free() }).contains("2 stocks cannot"));
}

#[test]
fn the_tracking_error_is_measured_on_weeks_that_the_model_has_not_seen() {
    // Two stocks part by 2% every day, so holding one of them misses the index by 1%.
    let apart = |age: usize| if age.is_multiple_of(2) { vec![0.02, 0.0] } else { vec![-0.02, 0.0] };
    let risk = model(&[0.5, 0.5], (0..63).map(apart));
    assert!((risk.tracking_error(&[1.0, 0.0]).unwrap() - 0.01 * 245_f64.sqrt()).abs() < 1e-12);
    assert_eq!(risk.tracking_error(&[0.5, 0.5]), Some(0.0));
    assert_eq!(model(&[0.5, 0.5], (0..21).map(apart)).tracking_error(&[1.0, 0.0]), None);

    // Of three weeks running, a jump in one changes the measure, and in the others the model.
    let changes = [0, 7, 14].map(|jump| {
        let returns = (0..63).map(|age| if age == jump { vec![0.2, 0.0] } else { apart(age) });
        let other = model(&[0.5, 0.5], returns);
        let measure_changed = other.tracking_error(&[1.0, 0.0]) != risk.tracking_error(&[1.0, 0.0]);
        assert_ne!(measure_changed, other.covariance != risk.covariance);
        measure_changed
    });
    assert_eq!(changes.iter().filter(|&&changed| changed).count(), 1);
}

fn dividends_of(tables: &[(&str, &str)]) -> Vec<(Month, Decimal)> {
    let prices = ("prices", "date,code,close\n2025-01-06,1301,1000\n2026-01-30,1301,1000");
    let market: Market = market_data::from_text(&[tables, &[prices]].concat()).unwrap();
    let stock = market.stock(Code::new("1301").unwrap()).unwrap();
    expected_dividends(&market.view(date(2026, 1, 30)), stock).into_iter().collect()
}

#[test]
fn dividends_repeat_unless_they_are_stated_or_forecast() {
    let march = Month::of(date(2026, 3, 1));
    let september = Month::of(date(2026, 9, 1));
    let past = "code,ex_date,forecast,actual\n1301,2024-09-27,,9\n1301,2025-03-28,,30\n1301,2025-09-29,,10";
    assert_eq!(dividends_of(&[("dividends", past)]), [(march, dec!(30)), (september, dec!(10))]);

    let split = ("events", "date,code,kind,ratio\n2025-06-02,1301,split,2");
    assert_eq!(dividends_of(&[("dividends", past), split])[0], (march, dec!(15)));

    // What will be paid in March is not known yet. Its forecast is.
    let coming = format!("{past}\n1301,2026-03-30,35,99");
    assert_eq!(dividends_of(&[("dividends", &coming)])[0], (march, dec!(35)));

    let forecast = ("forecasts", "date,code,period_end,annual\n2025-11-10,1301,2026-03-31,60");
    let scaled = [(march, dec!(45)), (september, dec!(15))];
    assert_eq!(dividends_of(&[("dividends", past), forecast]), scaled);
    assert_eq!(dividends_of(&[("dividends", &coming), forecast])[1], (september, dec!(25)));
    assert_eq!(dividends_of(&[forecast]), [(march, dec!(60))]);
}
