//! II.5(1)b② before the year is over: the dividends that have no row yet.

use index_core::{Code, Decimal};

use crate::sketch::Sketch;

const FORECASTS: &str = "date,code,period_end,annual,year_end";

/// 1001 paid ¥30 in September 2024 and ¥50 in March 2025.
fn sketch() -> Sketch {
    Sketch::pair(2025).with("dividends", "code,ex_date,actual 1001,2024-09-27,30")
}

/// What the review of May 2026 counts for 1001.
fn counted(sketch: &Sketch, as_of: &str) -> Decimal {
    sketch.preview(as_of).verdict(Code::new("1001").unwrap()).unwrap().figure("dividend").unwrap()
}

#[test]
fn with_no_forecast_last_years_amounts_stand_in_on_todays_share_basis() {
    assert_eq!(counted(&sketch(), "2025-07-31"), 80.into());
    let split = sketch().with("events", "date,code,kind,ratio 2025-07-10,1001,split,2");
    assert_eq!(counted(&split, "2025-07-31"), 40.into());
    let half_known = sketch().with("dividends", "code,ex_date,actual 1001,2025-09-29,33");
    assert_eq!(counted(&half_known, "2025-12-01"), (33 + 50).into());
}

#[test]
fn the_companys_forecast_comes_first_less_what_it_has_paid() {
    let forecast = |cells: &str| {
        sketch().with("forecasts", &format!("{FORECASTS} 2025-05-15,1001,2026-03-31,{cells}"))
    };
    assert_eq!(counted(&forecast("120,"), "2025-07-31"), 120.into());
    assert_eq!(counted(&forecast("0,"), "2025-07-31"), 0.into());
    // An interim of 33 leaves 87 of 120, unless the year-end has a forecast of its own.
    let paid = |cells| forecast(cells).with("dividends", "code,ex_date,actual 1001,2025-09-29,33");
    assert_eq!(counted(&paid("120,"), "2025-12-01"), 120.into());
    assert_eq!(counted(&paid("120,70"), "2025-12-01"), (33 + 70).into());
}

#[test]
fn only_the_part_of_a_fiscal_year_that_goes_ex_in_the_reviews_year_counts() {
    // A year to September: of its 160, 50 were paid in March 2025. The other
    // 110 go ex in September. March 2026 is in a year with no forecast, so it is last year's 50.
    let sketch =
        sketch().with("forecasts", &format!("{FORECASTS} 2025-05-15,1001,2025-09-30,160,"));
    assert_eq!(counted(&sketch, "2025-07-31"), (110 + 50).into());
}

#[test]
fn the_review_itself_estimates_nothing() {
    let sketch = sketch()
        .with("forecasts", &format!("{FORECASTS} 2025-05-15,1001,2026-03-31,120,"))
        .with("dividends", "code,ex_date,actual 1001,2025-09-29,33");
    assert_eq!(counted(&sketch, "2026-05-29"), 33.into());
}
