//! The checks that every layout's bars pass between reading and merging.

use itertools::Itertools;
use market_data::Closes;

use crate::project::Project;

const DAYS: [&str; 6] =
    ["2025-03-03", "2025-03-04", "2025-03-05", "2025-03-06", "2025-03-07", "2025-03-10"];
const YAHOO: &str = "Date,Close,Adj Close,Dividends,Stock Splits";
const J_QUANTS: &str = "Date,Code,O,H,L,C,Vo,Va,AdjFactor";

/// A file with a row for each of [`DAYS`]. Spaces part the rest of each row.
fn daily(header: &str, rows: &str) -> String {
    let rows = DAYS.iter().zip(rows.split(' ')).map(|(day, rest)| format!("{day},{rest}\n"));
    format!("{header}\n{}", rows.format(""))
}

/// J-Quants' bars of 1101, from `close,factor` for each day.
fn j_quants(rows: &str) -> String {
    let row = |row: &str| format!("11010,1,1,1,{}", row.replace(',', ",1,1,"));
    daily(J_QUANTS, &rows.split(' ').map(row).join(" "))
}

#[test]
fn minutes_and_hours_are_refused_in_any_layout() {
    for text in [
        "Datetime,Open,Close,Volume\n2025-03-03 09:00:00+09:00,1,500,5\n2025-03-03 10:00:00+09:00,1,501,5\n",
        "date,code,close\n2025-03-03 09:00,1101,500\n2025-03-03 09:01,1101,501\n",
        "Date,Time,Close\n2025-03-03,09:00,500\n2025-03-03,09:01,501\n",
    ] {
        Project::new().import_as("1101.csv", text).fails().complains("2025-03-03");
    }
}

#[test]
fn several_stocks_are_not_one_series() {
    let project = Project::new();
    let text = "Date,Issue,Close\n2025-03-03,1101,500\n2025-03-03,1102,900\n";
    project.import_as("1101.csv", text).fails().complains("--map");
    project.with(|it| it.map("Issue", "code")).import_as("1101.csv", text).succeeds();
    assert_eq!(project.cells("prices", "code close"), ["1101 500", "1102 900"]);
}

#[test]
fn weeks_and_months_that_are_dated_at_their_start_are_refused() {
    let weeks = "Date,Close\n2025-03-03,500\n2025-03-10,510\n2025-03-17,520\n";
    Project::new().import_as("1101.csv", weeks).fails().complains("one row a week");
    let months = "Date of Data,Close\n2025/04/01,500\n2025/05/01,510\n2025/06/01,520\n";
    let outcome =
        Project::new().with(|it| it.index("nikkei225".to_owned())).import_as("levels.csv", months);
    outcome.fails().complains("one row a month");
}

#[test]
fn month_ends_are_kept_with_a_warning() {
    let project = Project::new();
    let text = "Date,Close\n2025-04-30,500\n2025-05-30,510\n2025-06-30,520\n";
    project.import_as("1101.csv", text).succeeds().mentions("one row a month");
    assert_eq!(project.closes("1101"), "500 510 520");
}

#[test]
fn closes_off_the_ticks_never_outrank_traded_ones_in_either_order() {
    let adjusted = daily("date,code,close", "1101,961.2345 1101,970.8765");
    let traded = daily("日付,終値,終値調整値", "1000,1000 1010,1010");
    for files in [[0, 1], [1, 0]] {
        let project = Project::new();
        for file in files {
            if file == 0 {
                project.import_as("mine.csv", &adjusted).succeeds().mentions("cannot be as traded");
            } else {
                project.import_as("1101.csv", &traded).succeeds();
            }
        }
        assert_eq!(project.closes("1101"), "1000 1010");
    }
}

#[test]
fn traded_closes_cannot_run_level_through_a_split() {
    let text = j_quants("500,1 505,1 510,0.5 515,1 520,1 525,1");
    let outcome = Project::new().import_as("bars.csv", text).succeeds();
    assert!(outcome.summary().receipts[0].closes.contains(&Closes::SplitAdjusted));
    outcome.mentions("cannot be as traded");
}

#[test]
fn a_split_that_is_marked_twice_happens_once() {
    let project = Project::new();
    let text = daily(YAHOO, "500,500,0,0 505,505,0,0 510,510,0,5 515,515,0,0 520,520,0,5");
    project.import_as("1101.csv", text).succeeds().mentions("marked twice");
    assert_eq!(project.closes("1101"), "2500 2525 510 515 520");
    assert_eq!(project.cells("events", "date ratio"), ["2025-03-05 5"]);
}

#[test]
fn a_split_that_is_marked_a_day_off_is_where_the_prices_step() {
    let by_factor = j_quants("1000,1 1010,0.5 510,1 515,1 520,1");
    let not_applied =
        daily(YAHOO, "1000,1000,0,0 1010,1010,0,0 510,510,0,0 515,515,0,2 520,520,0,0");
    for text in [by_factor, not_applied] {
        let project = Project::new();
        project.import_as("1101.csv", text).succeeds().mentions("2025-03-05, not");
        assert_eq!(project.closes("1101"), "1000 1010 510 515 520");
        assert_eq!(project.cells("events", "date ratio"), ["2025-03-05 2"]);
    }
}

#[test]
fn one_close_that_missed_its_split_is_not_multiplied_again() {
    let project = Project::new();
    let text = daily(YAHOO, "2000,1,0,0 2020,1,0,0 10385,1,0,0 2080,1,0,5 2090,1,0,0");
    project.import_as("1101.csv", text).succeeds();
    assert_eq!(project.closes("1101"), "10000 10100 10385 2080 2090");
}

#[test]
fn a_split_is_found_under_any_of_its_names() {
    for name in ["Stock Splits", "splits", "split_coefficient", "splitFactor", "分割比率"] {
        let project = Project::new();
        let text = daily(&format!("Date,Close,Adj Close,{name}"), "500,500,0 505,505,2 510,510,0");
        project.import_as("1101.csv", text).succeeds();
        assert_eq!(project.closes("1101"), "1000 505 510", "{name}");
    }
}

#[test]
fn a_dividend_on_a_split_s_day_is_in_line_with_its_neighbours() {
    // The vendor has ¥24 per new share before it, and left ¥120 per old share on the day.
    let project = Project::new();
    let text = daily(YAHOO, "500,1,0,0 500,1,24,0 500,1,0,0 500,1,120,5 500,1,0,0");
    project.import_as("1101.csv", text).succeeds().mentions("out of line");
    assert_eq!(project.cells("dividends", "actual"), ["120", "120"]);
}

#[test]
fn a_history_that_is_adjusted_for_later_dividends_says_so() {
    let text = daily("Date,Close,Dividends", "490.1961,0 495.098,0 500.9804,0");
    Project::new().import_as("1101.csv", text).succeeds().mentions("still off Tokyo's ticks");
}

#[test]
fn bars_from_sunday_to_thursday_are_refused() {
    let text = "Date,Close\n2025-03-05 15:00,500\n2025-03-06 15:00,510\n2025-03-09 15:00,520\n";
    Project::new().import_as("1101.csv", text).fails().complains("a day early");
}

#[test]
fn a_corrected_event_counts_once_under_any_name_or_date() {
    let events = |day: &str| {
        format!(
            "date,code,kind,shares\n2025-{day},1101,public_offering,2000\n2025-04-07,1102,cancellation,5\n"
        )
    };
    for (name, day) in [("events.csv", "05-07"), ("copy.csv", "03-06")] {
        let project = Project::new();
        project.import_as("events.csv", events("03-05")).succeeds();
        project.import_as(name, events(day)).succeeds();
        assert_eq!(project.cells("events", "code"), ["1101", "1102"], "{name}");
    }
}

#[test]
fn two_events_of_a_kind_within_two_weeks_are_pointed_out() {
    let text = "date,code,kind,ratio\n2025-03-28,1101,split,2\n2025-04-01,1101,split,2\n";
    Project::new().import_as("events.csv", text).succeeds().complains("2025-03-28 and 2025-04-01");
}
