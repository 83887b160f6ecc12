//! Data that parse but are probably wrong.

use index_core::{Span, Warning, backtest};
use itertools::Itertools;
use test_kit::Tables;
use topix::Topix;

use crate::japanese::assert_japanese;
use crate::project::TINY;

const NONE: [&str; 0] = [];
const SPLIT: &str = "date,code,kind,ratio \n 2025-06-04,1303,split,2";

/// Each fault in the market, or in a run of TOPIX on it, as "name code date: detail".
fn findings(tables: &Tables) -> Vec<String> {
    let market = tables.market();
    let mut found = market_data::findings(&market);
    let run = backtest(&market, Topix::new(Default::default()).unwrap(), Span::default()).unwrap();
    found.extend(market_data::findings_touching(&market, &found, &run, &["topix"]));
    found.extend(run.warnings.iter().cloned());
    found.retain(|it| it.concern.category().is_fault());
    let line = |it: &Warning| {
        assert_japanese(it.detail_text());
        let code = it.code.map_or("-".to_owned(), |code| code.to_string());
        format!("{} {code} {}: {}", it.concern.name(), it.date, it.detail)
    };
    found.iter().sorted().dedup().map(line).collect()
}

fn tiny() -> Tables {
    let mut tables = Tables::default();
    for (name, rows) in TINY {
        tables.add(name, rows);
    }
    tables
}

/// The tiny market and a member, 1303, with these closes from 2025-06-02. Zero is no trade.
fn with_closes(closes: [u32; 4]) -> Tables {
    let mut tables = with_outsider(closes);
    tables.add("shares", "date,code,listed_shares,free_float 2025-06-02,1303,1000,1");
    tables.add("memberships", "index,code,from topix,1303,2020-01-06");
    tables
}

/// The same, but 1303 is in no index.
fn with_outsider(closes: [u32; 4]) -> Tables {
    let trades = (2..).zip(closes).filter(|(_, close)| *close > 0);
    let rows = trades.map(|(day, close)| format!("2025-06-0{day},1303,{close}")).join(" ");
    let mut tables = tiny();
    tables.add("prices", &format!("date,code,close {rows}"));
    tables
}

#[test]
fn a_price_100_times_its_neighbours_is_one_outlier_and_no_split() {
    assert_eq!(
        findings(&with_closes([3135, 314_000, 3150, 3160])),
        ["price-outlier 1303 2025-06-03: ¥3,135 to ¥314,000, then ¥3,150 on 2025-06-04"]
    );
}

#[test]
fn moves_within_the_daily_limits_are_no_finding() {
    assert_eq!(findings(&with_closes([100, 150, 100, 50])), NONE);
    // Two days at the limit widen it, and two ordinary days do not.
    assert_eq!(findings(&with_closes([400, 480, 560, 900])), NONE);
    assert_eq!(findings(&with_closes([400, 480, 550, 900])).len(), 1);
    // Two days without a trade may have been at the limit, 1,300 and 1,600. The third is then four
    // times as wide: 1,600 + 4 × 400. After one such day it is not: 1,300 + 300.
    assert_eq!(findings(&with_outsider([1000, 0, 0, 3200])), NONE);
    assert_eq!(
        findings(&with_outsider([1000, 0, 0, 3400])),
        ["price-jump 1303 2025-06-05: ¥1,000 to ¥3,400"]
    );
    assert_eq!(findings(&with_outsider([1000, 1000, 0, 1700])).len(), 1);
}

#[test]
fn a_split_that_is_given_twice_is_one_finding_and_no_advice_to_add_another() {
    let market = with_closes([3000, 3000, 1520, 1510]);
    for (second, again) in [("04,1303,split,2,2025-05-09", "04"), ("05,1303,split,2,", "05")] {
        let rows =
            format!("date,code,kind,ratio,known\n2025-06-04,1303,split,2,\n2025-06-{second}");
        assert_eq!(
            findings(&market.with("events", &rows)),
            [format!("duplicate-event 1303 2025-06-04: a `split`, again on 2025-06-{again}")]
        );
    }
    let offerings = |second: u32| {
        let row = "2025-06-02,1301,public_offering";
        let rows = format!("date,code,kind,shares,known\n{row},100,\n{row},{second},2025-06-03");
        findings(&tiny().with("events", &rows)).len()
    };
    assert_eq!([offerings(100), offerings(70)], [1, 0]);
}

#[test]
fn a_split_with_the_wrong_date_or_ratio_is_told_so() {
    let market = with_closes([3000, 3000, 1520, 1510]);
    for day in ["06-03", "06-05"] {
        assert_eq!(
            findings(&market.with("events", &SPLIT.replace("06-04", day))),
            [format!(
                "split-misdated 1303 2025-06-04: ¥3,000 to ¥1,520, but the split of 2 is dated 2025-{day}"
            )]
        );
    }
    assert_eq!(
        findings(&market.with("events", &SPLIT.replace(",2", ",1/2"))),
        [
            "event-does-not-fit-prices 1303 2025-06-04: ¥6,000 to ¥1,520, after a `split` from ¥3,000"
        ]
    );
}

#[test]
fn a_jump_by_a_usual_ratio_is_a_split_until_it_is_recorded() {
    let market = with_closes([3000, 3000, 1520, 1510]);
    assert_eq!(
        findings(&market),
        ["unrecorded-split 1303 2025-06-04: ¥3,000 to ¥1,520, like a ratio of 2"]
    );
    assert_eq!(findings(&market.with("events", SPLIT)), NONE);
    assert_eq!(
        findings(&with_closes([300, 300, 2950, 2960])),
        ["unrecorded-split 1303 2025-06-04: ¥300 to ¥2,950, like a ratio of 1/10"]
    );
}

#[test]
fn a_split_that_the_prices_do_not_show_counts_twice() {
    let market = with_closes([1500, 1500, 1520, 1510]);
    assert_eq!(
        findings(&market.with("events", SPLIT)),
        ["split-on-adjusted-prices 1303 2025-06-04: ¥1,500 to ¥1,520, at a ratio of 2"]
    );
    assert_eq!(findings(&market.with("events", &SPLIT.replace(",2", ",1.05"))), NONE);
}

#[test]
fn a_large_dividend_is_a_finding_unless_the_price_falls_by_it() {
    let paying = |amount: u32, closes| {
        let rows = format!("code,ex_date,actual \n 1303,2025-06-04,{amount}");
        findings(&with_closes(closes).with("dividends", &rows))
    };
    assert_eq!(
        paying(250, [1000; 4]),
        ["dividend-too-large 1303 2025-06-04: ¥250 on a price of ¥1,000"]
    );
    assert_eq!(paying(200, [1000; 4]), NONE);
    assert_eq!(paying(250, [1000, 1000, 760, 760]), NONE);
}

#[test]
fn a_forecast_can_be_too_large() {
    let forecasting = |annual: u32| {
        let rows = format!("date,code,period_end,annual \n 2025-06-03,1302,2026-03-31,{annual}");
        findings(&tiny().with("forecasts", &rows))
    };
    assert_eq!(
        forecasting(91),
        ["dividend-too-large 1302 2025-06-03: a forecast of ¥91 on a price of ¥300"]
    );
    assert_eq!(forecasting(90), NONE);
}

#[test]
fn a_forecast_is_stale_until_its_years_results_arrive() {
    let mut market = tiny();
    let results = "code,period_end,announced \n 1301,2023-09-30,2023-11-10";
    market.add("financials", results);
    market.add("forecasts", "date,code,period_end,annual \n 2023-11-10,1301,2024-09-30,3");
    assert_eq!(
        findings(&market),
        ["stale-forecast 1301 2025-06-02: made on 2023-11-10 for the year to 2024-09-30"]
    );
    let market = market.with("financials", &format!("{results} \n 1301,2024-09-30,2024-11-08"));
    assert_eq!(findings(&market), NONE);
}

#[test]
fn a_universe_may_be_off_by_a_twentieth() {
    let sized = |size: u32| {
        let mut market = tiny();
        let rows = (0..size).map(|at| format!("topix100,{},2020-01-06", 2000 + at)).join(" ");
        market.add("memberships", &format!("index,code,from {rows}"));
        findings(&market).into_iter().filter(|it| it.starts_with("universe")).collect_vec()
    };
    assert_eq!(sized(94), ["universe-size - 2025-06-02: `topix100` has 94, not 100"]);
    assert_eq!(sized(106), ["universe-size - 2025-06-02: `topix100` has 106, not 100"]);
    assert_eq!(sized(95), NONE);
}
