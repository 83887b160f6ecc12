//! The rows that the stand-ins for dividends fill in.

use index_core::date;
use index_core::facts::Facts;
use itertools::Itertools;
use rust_decimal::dec;
use test_kit::Tables;

/// 1301 pays ¥10 on 2,000 shares, splits in two, pays ¥6 on 4,000, and after its results ¥50.
/// 1302 has its own figures, and 1303 is not in `dividends`.
fn filled(stand_in: &str) -> Facts {
    let mut tables = Tables::default();
    tables.add("prices", "date,code,close 2025-06-02,1301,100");
    tables.add("shares", "date,code,listed_shares 2024-04-01,1301,2000 2024-04-01,1302,1000");
    tables.add("events", "date,code,kind,ratio 2024-12-27,1301,split,2");
    tables.add(
        "dividends",
        "code,ex_date,actual 1301,2024-03-28,7 1301,2024-09-27,10 1301,2025-03-28,6
         1301,2025-09-29,50 1302,2025-03-28,9",
    );
    tables.add("forecasts", "date,code,period_end,annual 2025-05-09,1302,2026-03-31,12");
    tables.add(
        "financials",
        "code,period_end,announced,total_dividends 1301,2024-03-31,2024-05-10,
         1301,2025-03-31,2025-05-09, 1302,2025-03-31,2025-05-09,1 1303,2025-03-31,2025-05-09,",
    );
    let wanted = market_data::StandIn::named(stand_in).unwrap();
    market_data::with_stand_ins(tables.market(), &[wanted]).unwrap().0.into_facts()
}

#[test]
fn total_dividends_take_each_dividend_on_its_own_shares() {
    let totals = filled("total-dividends").financials.into_iter().map(|it| it.total_dividends);
    // The table begins too late for the year to March 2024.
    assert_eq!(totals.collect_vec(), [None, Some(dec!(44_000)), Some(dec!(1)), None]);
}

#[test]
fn trailing_dividends_are_on_the_share_basis_of_the_results_day() {
    let rows = filled("trailing-dividends").forecasts.into_iter();
    let rows = rows.map(|it| (it.date, it.period_end, it.annual)).collect_vec();
    let results = date(2025, 5, 9);
    let year = date(2026, 3, 31);
    assert_eq!(rows, [(results, year, dec!(11)), (results, year, dec!(12))]);
}
