//! II.3(1) and (4): the fade, the re-test, and what follows it.

use index_core::Run;
use test_kit::{adjustments, figure, holdings, warned};

use crate::sketch::Sketch;

const SMALL: &str = "9999999999,9999999999,9999999999";
const GROWN: &str = "9999999999,9999999999,10000000000";
const END: &str = "2025-06-30";

/// 1001 has the given tradable caps, and 1002 has none.
fn market(first: &str, caps: &str) -> Sketch {
    Sketch::new(first, 2).with("tradable_caps", &format!("code,first,second,third 1001,{caps}"))
}

/// Each adjustment's day, and the index shares that it leaves.
fn steps(run: &Run) -> Vec<String> {
    let step = |a: &index_core::Adjustment| {
        let left = a.shares_after.map_or("out".to_owned(), |s| figure(s.count()).to_string());
        format!("{} {left}", a.date)
    };
    run.adjustments.iter().map(step).collect()
}

#[test]
fn a_small_stock_fades_in_ten_quarterly_steps() {
    for caps in [SMALL, "1,1,"] {
        assert_eq!(
            steps(&market("2022-03-01", caps).run(END)),
            [
                "2022-10-31 450",
                "2023-01-31 400",
                "2023-04-28 350",
                "2023-07-31 300",
                "2023-10-31 250",
                "2024-01-31 200",
                "2024-04-30 150",
                "2024-07-31 100",
                "2024-10-31 50",
                "2025-01-31 out",
            ]
        );
    }
}

#[test]
fn passing_either_early_test_or_joining_after_the_reform_spares_it() {
    for caps in ["10000000000,1,1", "1,10000000000,1"] {
        assert!(market("2022-03-01", caps).run(END).adjustments.is_empty());
    }
    let newcomer = Sketch::new("2022-03-01", 1)
        .outsider(2001, 1000)
        .with("memberships", "index,code,from topix,2001,2022-04-04")
        .with("tradable_caps", "code,first,second 2001,1,1");
    assert_eq!(steps(&newcomer.run(END)), ["2022-04-04 500"]);
}

#[test]
fn a_stock_that_has_grown_recovers_if_it_trades_enough_and_is_frozen_if_not() {
    // The year has 246 business days, and the float is ¥50,000 before the transition factor:
    // 41 × 246 / 50,000 = 0.202, and 40 × 246 / 50,000 = 0.197.
    let trading = |value| steps(&market("2022-03-01", GROWN).trading(1001, value, 31).run(END));
    assert_eq!(
        trading(41)[3..],
        ["2023-07-31 300", "2023-10-31 350", "2024-01-31 400", "2024-04-30 450", "2024-07-31 500"]
    );
    assert_eq!(trading(40)[3..], ["2023-07-31 300"]);
}

#[test]
fn days_without_trades_count_as_zero_in_the_median() {
    let run = market("2022-03-01", GROWN).trading(1001, 1_000_000, 9).run(END);
    assert_eq!(holdings(&run), ["1001: 300", "1002: 500"]);
}

#[test]
fn a_rule_makes_a_frozen_stock_leave_with_the_rest() {
    let run = market("2022-03-01", GROWN).ruled(|rules| rules.frozen_stay = false).run(END);
    assert_eq!(steps(&run)[3..], ["2023-07-31 300", "2025-01-31 out"]);
}

#[test]
fn the_listed_cap_index_drops_a_fading_stock_at_once_and_keeps_a_frozen_one() {
    let run = |caps| market("2022-03-01", caps).listed_cap().run(END);
    assert_eq!(adjustments(&run(SMALL)), ["2025-01-31 1001 transition: -1000 at 100 = -100000"]);
    assert_eq!(holdings(&run(GROWN)), ["1001: 1000", "1002: 1000"]);
}

#[test]
fn float_shares_have_the_factor_in_them_already() {
    let sketch =
        market("2022-03-01", SMALL).with("shares", "date,code,float_shares 2022-06-01,1001,420");
    assert_eq!(steps(&sketch.run(END)), ["2022-06-01 420", "2025-01-31 out"]);
}

#[test]
fn prices_that_start_late_pick_up_the_fade() {
    assert_eq!(
        holdings(&market("2024-02-01", SMALL).run("2024-02-02")),
        ["1001: 200", "1002: 500"]
    );
    assert_eq!(holdings(&market("2025-02-03", SMALL).run(END)), ["1002: 500"]);
}

#[test]
fn a_freeze_for_want_of_traded_values_earns_a_warning_wherever_the_prices_start() {
    for first in ["2022-03-01", "2024-02-01"] {
        let run = market(first, GROWN).run(END);
        assert_eq!(warned(&run, "retest-without-traded-values"), ["1001"], "from {first}");
    }
}

#[test]
fn a_stock_that_faded_out_joins_again_in_full_wherever_the_prices_start() {
    for first in ["2022-03-01", "2025-06-02"] {
        let run = Sketch::new(first, 1)
            .outsider(2001, 1000)
            .with(
                "memberships",
                "index,code,from,to topix,2001,2010-01-04,2025-01-31 topix,2001,2025-04-30,",
            )
            .with("tradable_caps", "code,first,second 2001,1,1")
            .run(END);
        assert_eq!(holdings(&run), ["1001: 500", "2001: 500"], "from {first}");
    }
}

#[test]
fn a_code_that_lists_again_does_not_fade_wherever_the_prices_start() {
    for first in ["2022-03-01", "2024-02-01"] {
        let run = market(first, SMALL)
            .with("events", "date,code,kind 2022-12-01,1001,delisting")
            .with("memberships", "index,code,from topix,1001,2023-11-30")
            .run(END);
        assert_eq!(holdings(&run), ["1001: 500", "1002: 500"], "from {first}");
    }
}

#[test]
fn a_freeze_earns_a_warning_only_if_a_month_has_no_traded_value() {
    let warned = |sketch: Sketch| warned(&sketch.run(END), "retest-without-traded-values");
    // Three months of ¥100 a day are a turnover of 0.13. A whole year of them would be 0.49.
    assert_eq!(
        warned(market("2022-03-01", GROWN).trading_since(1001, 100, "2023-06-01")),
        ["1001"]
    );
    assert!(warned(market("2022-03-01", GROWN).trading(1001, 40, 31)).is_empty());
}
