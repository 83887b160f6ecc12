use test_kit::{changes, holdings, selected};

use crate::sketch::{Sketch, reason, weights};

const TOP_TWO: &str = "rank = { by = 'scores.x', count = 2 }; weights.by = 'equal'";
const ALL: &str = "rank = { by = 'scores.x', count = 'all' }; weights.by = 'equal'";
const SECTORS: &str = "code,sector 1001,銀行業 1002,銀行業 1003,鉄鋼 1004,食料品";

#[test]
fn designated_stocks_and_unwanted_sectors_are_no_candidates() {
    let sketch = Sketch::scoring(&[4, 3, 2, 1])
        .with("securities", SECTORS)
        .with("events", "date,code,kind 2025-05-29,1003,special_alert");
    let review = sketch.review(&format!("universe.exclude_sectors = ['銀行業']; {ALL}"));
    assert_eq!(selected(&review), "1004");
    assert_eq!(reason(&review, 0), "its sector, 銀行業, is left out [universe]");
    assert_eq!(reason(&review, 2), "on special alert [universe]");
    assert_eq!(
        selected(&sketch.review(&format!("universe.sectors = '銀行業'; {ALL}"))),
        "1001 1002"
    );
    assert!(
        sketch
            .refusal(&format!("universe.sectors = ['銀行']; {ALL}"))
            .contains("Did you mean `銀行業`?")
    );
}

#[test]
fn limits_are_inclusive() {
    let screen = "screen = [{ measure = 'scores.x', min = 2, max = 3 }]";
    let review = Sketch::scoring(&[4, 3, 2, 1]).review(&format!("{screen}; {ALL}"));
    assert_eq!(selected(&review), "1002 1003");
    assert_eq!(reason(&review, 0), "score x 4 is over 3 [screen 1]");
    assert_eq!(review.verdicts[3].grounds.reason().text.japanese(), "スコア x 1 は 2 未満");
}

#[test]
fn each_drop_cuts_the_floor_of_its_share_of_those_that_are_left() {
    // floor(7 × 0.3) = 2 go, and then floor(5 × 0.3) = 1.
    let screens = "screen = [{ measure = 'scores.x', drop_lowest = '30%' }, { measure = 'scores.x', drop_highest = 0.3 }]";
    let review = Sketch::scoring(&[1, 2, 3, 4, 5, 6, 7]).review(&format!("{screens}; {ALL}"));
    assert_eq!(selected(&review), "1003 1004 1005 1006");
    assert_eq!(
        reason(&review, 6),
        "score x 7 is 1 from the top of 5, and the screen cuts 1 [screen 2]"
    );
}

#[test]
fn a_tie_favours_the_larger_stock_and_then_the_lower_code_at_either_end() {
    let sketch =
        Sketch::scoring(&[5, 5, 5]).with("shares", "date,code,free_float 2025-01-06,1003,0.6");
    for end in ["highest", "lowest"] {
        let ranking = format!(
            "rank = {{ by = 'scores.x', order = '{end}', count = 2 }}; weights.by = 'equal'"
        );
        assert_eq!(selected(&sketch.review(&ranking)), "1001 1003");
        let screen = format!("screen = [{{ measure = 'scores.x', drop_{end} = 0.5 }}]; {ALL}");
        assert_eq!(selected(&sketch.review(&screen)), "1001 1003");
    }
}

#[test]
fn a_stock_that_lacks_a_later_measure_is_out_before_the_first_screen() {
    // 1001 has no `y`, so half of the other two is one stock, and that is 1002.
    let sketch = Sketch::scoring(&[1, 2, 3])
        .with("scores", "date,code,name,value 2025-01-06,1002,y,1 2025-01-06,1003,y,1");
    let review = sketch.review("screen = [{ measure = 'scores.x', drop_lowest = 0.5 }]; rank = { by = 'scores.y', count = 1 }; weights.by = 'equal'");
    assert_eq!(selected(&review), "1003");
    assert_eq!(reason(&review, 0), "no score y: `scores` lacks the data [measures]");
}

#[test]
fn several_measures_are_summed_as_z_scores() {
    // Five low and five high values are each one deviation from their mean.
    let mut sketch = Sketch::scoring(&[0, 0, 0, 0, 0, 10, 10, 10, 10, 10]);
    for (code, y) in (1001..).zip([700, 300, 300, 300, 300, 300, 700, 700, 700, 700]) {
        sketch = sketch.with("scores", &format!("date,code,name,value 2025-01-06,{code},y,{y}"));
    }
    let review = sketch
        .review("rank = { by = { scores.x = 2, scores.y = -1 }, count = 1 }; weights.by = 'equal'");
    let totals = [0, 1, 5, 6].map(|at| review.verdicts[at].figure("total_score").unwrap());
    assert_eq!(totals, [-2 - 1, -2 + 1, 2 + 1, 2 - 1].map(Into::into));
    assert_eq!(selected(&review), "1006");
}

#[test]
fn an_incumbent_within_the_buffer_stays_and_a_barred_stock_keeps_its_rank() {
    let sketch = Sketch::scoring(&[5, 4, 3, 2, 1])
        .with("memberships", "index,code,from mine,1004,2024-06-28 mine,1005,2024-06-28")
        .with("overrides", "date,index,code,action 2025-05-30,mine,1001,bar");
    let review =
        sketch.review("rank = { by = 'scores.x', count = 2, buffer = 4 }; weights.by = 'equal'");
    assert_eq!(selected(&review), "1002 1004");
    assert_eq!(review.verdicts[0].rank, Some(1));
    assert_eq!(reason(&review, 4), "an incumbent at rank 5, outside the buffer of 4 [rank]");
    assert_eq!(selected(&sketch.review(TOP_TWO)), "1002 1003");
}

#[test]
fn weights_follow_a_measure_that_is_above_zero_within_both_caps() {
    let sketch = Sketch::scoring(&[54, 16, 20, 10, 0]).with("securities", SECTORS);
    let ranking = "rank = { by = 'scores.x', count = 4 }; weights.by = 'scores.x'";
    let review = sketch.review(ranking);
    assert_eq!(weights(&review), "1001 54, 1002 16, 1003 20, 1004 10");
    assert_eq!(reason(&review, 4), "score x 0 would give it no weight [weights]");
    // The banks share 46%, with the larger at its 35%. Steel would have 36% of the 54% that is left.
    let capped =
        sketch.review(&format!("{ranking}; weights.cap = '35%'; weights.sector_cap = 0.46"));
    assert_eq!(weights(&capped), "1001 35, 1002 11, 1003 35, 1004 19");
}

#[test]
fn a_step_that_leaves_too_few_is_named() {
    let sketch = Sketch::scoring(&[4, 3, 2, 1]).with("securities", SECTORS);
    let screened = |min| format!("screen = [{{ measure = 'scores.x', min = {min} }}]; {TOP_TWO}");
    let (_, warnings) = sketch.try_review(&screened(4)).unwrap();
    assert!(
        warnings.iter().any(|it| it.detail == "1 of 2: screen 1 (`scores.x`) leaves 1 of 4 stocks")
    );
    assert!(sketch.refusal(&screened(9)).contains(
        "screen 1 (`scores.x`) leaves none of the 4 stocks, whose values run from 1 to 4"
    ));

    let unmet = sketch.refusal(&format!("{}; weights.cap = 0.5", screened(4)));
    assert!(unmet.contains("`weights.cap` cannot be met") && unmet.contains("screen 1"), "{unmet}");
    let unmet = sketch.refusal(&format!("{TOP_TWO}; weights.sector_cap = 0.6"));
    assert!(
        unmet.contains("`weights.sector_cap` cannot be met: the picks are in 1 sector"),
        "{unmet}"
    );
    let lacking = sketch.refusal("rank = { by = 'momentum', count = 2 }; weights.by = 'equal'");
    assert!(lacking.contains("the need for `momentum` leaves none of the 4 stocks"), "{lacking}");
}

#[test]
fn a_rule_that_probably_does_not_do_what_was_meant_gets_a_caveat() {
    let sketch =
        Sketch::scoring(&[2, 1]).with("dividends", "code,ex_date,actual 1001,2025-03-28,5");
    let keys = "screen = [{ measure = 'trailing_yield', max = 4 }]; rank = { by = 'scores.x', count = 2, buffer = 1 }; weights.by = 'equal'";
    let (_, warnings) = sketch.try_review(keys).unwrap();
    for name in ["limit-may-be-a-percentage", "buffer-below-count"] {
        assert!(warnings.iter().any(|it| it.concern.name() == name), "{name}");
    }
}

#[test]
fn only_float_cap_weights_follow_share_counts_and_only_the_others_take_a_spin_off() {
    let sketch = Sketch::scoring(&[1])
        .with("shares", "date,code,listed_shares 2025-07-01,1001,1200")
        .with("events", "date,code,kind,other_code,ratio,price,listing_date 2025-07-02,1001,spin_off,2001,0.5,20,2025-07-03")
        .with("prices", "date,code,close 2025-06-30,1001,100 2025-07-03,1001,90 2025-07-03,2001,20");
    let ranking = "rank = { by = 'scores.x', count = 1 }";
    assert_eq!(
        holdings(&sketch.run(&format!("{ranking}; weights.by = 'float_cap'"))),
        ["1001: 600"]
    );
    // ¥1 trillion at ¥100, and half a new share for each.
    let equal = sketch.run(&format!("{ranking}; weights.by = 'equal'"));
    assert_eq!(holdings(&equal), ["1001: 10000000000", "2001: 5000000000"]);
    assert_eq!(changes(&equal), ["2025-07-02 1001 spin_off", "2025-07-03 2001 spin_off"]);
}
