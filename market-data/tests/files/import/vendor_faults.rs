//! Vendors' adjustments and mistakes: each split and dividend must count exactly once.

use itertools::Itertools;
use test_kit::day;

use super::Outcome;
use crate::project::Project;

const DAYS: [&str; 5] = ["2025-06-24", "2025-06-25", "2025-06-26", "2025-06-27", "2025-06-30"];
/// With a three-for-one split on the fourth day.
const AS_TRADED: &str = "2971 2986 3001 1005 1010";
const ADJUSTED: &str = "990.3333129882812 995.3333129882812 1000.3333129882812 1005 1010";

/// A file with a row for each of [`DAYS`]. `rest` gives the cells after the close.
fn file(header: &str, closes: &str, rest: impl Fn(usize) -> String) -> String {
    let row = |(at, close)| format!("{},{close}{}\n", DAYS[at], rest(at));
    format!("{header}\n{}", closes.split(' ').enumerate().map(row).join(""))
}

/// A yfinance file with a dividend on the second day, and a split on the fourth.
fn yahoo(closes: &str, dividend: &str, split: &str) -> String {
    let actions = |at| {
        format!(",1,100,{},{}", ["0", dividend, "0", "0", "0"][at], ["0", "0", "0", split, "0"][at])
    };
    file("Date,Close,Adj Close,Volume,Dividends,Stock Splits", closes, actions)
}

fn import_yahoo(text: &str) -> (Project, Outcome) {
    let project = Project::new();
    let outcome = project.import_as("1101.T.csv", text).succeeds();
    (project, outcome)
}

#[test]
fn a_close_adjusted_for_a_dividend_is_restored() {
    let project = Project::new();
    let outcome = project.import_download("traps/dividend-adjusted-close/1101.T.csv");
    outcome.succeeds().mentions("was undone");
    assert_eq!(project.closes("1101"), "1960 2040 2000 1950 1970");
    assert_eq!(project.cells("dividends", "code ex_date actual"), ["1101 2025-03-28 50"]);
}

#[test]
fn dividends_on_both_sides_of_a_split_are_undone() {
    // ¥60 after a close of ¥3,000, and then ¥10 after ¥1,000: factors of 0.98 and 0.99.
    let actions = |at: usize| [",0,0", ",20,0", ",0,0", ",0,3", ",10,0"][at].to_owned();
    let text = file("Date,Close,Dividends,Stock Splits", "970.2 970.2 980.1 990 995", actions);
    let (project, _) = import_yahoo(&text);
    assert_eq!(project.closes("1101"), "3000 2940 2970 1000 995");
    assert_eq!(project.cells("dividends", "ex_date actual"), ["2025-06-25 60", "2025-06-30 10"]);
}

#[test]
fn a_filler_row_is_no_trade_but_keeps_its_split() {
    let project = Project::new();
    project.import_download("traps/no-trade-day/1102.T.csv").succeeds();
    assert_eq!(project.cells("prices", "date"), ["2018-07-12", "2018-07-13", "2018-07-17"]);
    assert_eq!(project.cells("calendar", "date"), [""; 0]);

    let (project, _) =
        import_yahoo(&yahoo("500 505 505 505 510", "0", "2").replace("100,0,2", "0,0,2"));
    assert_eq!(project.closes("1101"), "1000 1010 1010 510");
    assert_eq!(project.cells("events", "date ratio"), ["2025-06-27 2"]);
}

#[test]
fn any_impossible_close_is_named_and_is_no_split() {
    let cases = [
        ("3120 3135 31.4 3128 3150", "2025-06-26: 3135 to 31.4"),
        ("3120 313500 314000 3128 3150", "2025-06-25: 3120 to 313500"),
        ("312000 3135 3140 3128 3150", "2025-06-25: 312000 to 3135"),
        ("3120 3135 3140 3128 315000", "2025-06-30: 3128 to 315000"),
    ];
    for (closes, case) in cases {
        let (project, outcome) = import_yahoo(&yahoo(closes, "0", "0"));
        outcome.mentions(case);
        assert_eq!((&*project.closes("1101"), project.cells("events", "code").len()), (closes, 0));
    }
    // A penny stock may double within its limit.
    import_yahoo(&yahoo("10 11 22 20 21", "0", "0")).1.omits("limits");
}

#[test]
fn only_the_split_that_was_not_applied_is_repaired() {
    let project = Project::new();
    let import = |code| project.import_download(&format!("traps/split-not-applied/{code}.T.csv"));
    import("1102").succeeds().omits("split seems");
    import("1101").succeeds().mentions("seems not to be applied").mentions("1101 on 2025-06-27");
    assert_eq!(["1101", "1102"].map(|code| project.closes(code)), ["2970 2985 3000 1005 1010"; 2]);
    assert_eq!(project.cells("events", "code ratio"), ["1101 3", "1102 3"]);
}

#[test]
fn a_split_or_a_consolidation_counts_once_however_often_it_was_applied() {
    for (marked, ratio, new_per_old) in
        [("2.0", "2", 2.0), ("0.333333", "1/3", 1.0 / 3.0), ("1.2", "1.2", 1.2)]
    {
        for (times, remark) in [(0, "not to be applied"), (1, "yfinance"), (2, "applied twice")] {
            let adjust = |yen: f64| (yen / f64::powi(new_per_old, times)) as f32;
            let after = 3000.0 / new_per_old;
            let closes = format!(
                "{} {after} {after}",
                [2971.0, 2986.0, 3001.0].map(adjust).iter().join(" ")
            );
            let (project, outcome) =
                import_yahoo(&yahoo(&closes, &adjust(25.0).to_string(), marked));
            outcome.mentions(remark);
            assert_eq!(project.closes("1101"), format!("2971 2986 3001 {after} {after}"));
            assert_eq!(project.cells("dividends", "actual"), ["25"]);
            assert_eq!(project.cells("events", "ratio"), [ratio]);
        }
    }
}

#[test]
fn a_split_counts_once_where_a_vendor_meets_j_quants_in_either_order() {
    let bars = "Date,Code,O,H,L,C,UL,LL,Vo,Va,AdjFactor
2025-06-27,11010,1005,1005,1005,1005,0,0,100,100500,0.333333
2025-06-30,11010,1010,1010,1010,1010,0,0,100,101000,1.0\n";
    let bare = |header, closes| file(header, closes, |_| String::new());
    let vendors = [
        ("1101.T.csv", yahoo(ADJUSTED, "10", "3")),
        ("1101.T.csv", yahoo(ADJUSTED, "10", "0")),
        ("1101.T.csv", yahoo(AS_TRADED, "30", "3")),
        ("1101.T.csv", yahoo(AS_TRADED, "30", "0")),
        // Saved before the split.
        ("1101.T.csv", yahoo("2971 2986 3001", "30", "0")),
        // Marked a day late.
        ("1101.T.csv", yahoo(ADJUSTED, "10", "0").replace("1010,1,100,0,0", "1010,1,100,0,3")),
        ("1101_jp_d.csv", bare("Date,Close", ADJUSTED)),
        ("1101_name.csv", bare("Date,Close", ADJUSTED)),
        ("wide.csv", bare("date,1101", ADJUSTED)),
        ("wide.csv", bare("date,1101", AS_TRADED)),
    ];
    for (name, text) in &vendors {
        for order in [[*name, "bars.csv"], ["bars.csv", name]] {
            let project = Project::new();
            project.write(name, text).write("bars.csv", bars);
            for name in order {
                project.import(&[name]).succeeds();
            }
            assert_eq!(project.closes("1101"), AS_TRADED, "{order:?}\n{text}");
            assert_eq!(project.cells("events", "date ratio"), ["2025-06-27 3"], "{text}");
            let dividends = if text.contains("Dividends") { &["30"][..] } else { &[] };
            assert_eq!(project.cells("dividends", "actual"), dividends, "{text}");
        }
    }
}

#[test]
fn the_day_of_the_download_brings_in_a_split_after_the_last_row() {
    let project = Project::new();
    project.table("events", "date,code,kind,ratio \n 2025-06-27,1101,split,2");
    project
        .with(|it| it.date(day("2025-07-01")))
        .import_as("1101.T.csv", yahoo("500 505 510", "5", "0"))
        .succeeds();
    assert_eq!(project.closes("1101"), "1000 1010 1020");
    assert_eq!(project.cells("dividends", "actual"), ["10"]);
}
