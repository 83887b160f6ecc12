//! II.4: the cap, and a start from published weights.

use test_kit::holdings;
use topix_hd40::Rules;

use crate::sketch::Sketch;

#[test]
fn the_cap_repeats_until_no_weight_is_over_5_percent_and_then_stands_for_the_year() {
    let run = Sketch::new(2025)
        .ruled(|rules| *rules = Rules::default())
        .yielding(&[30; 36])
        .stock(2001, 1000, 100_000, 30)
        .stock(2002, 1000, 3000, 30)
        .stock(2003, 1000, 1500, 30)
        .stock(2004, 1000, 300, 30)
        .with("prices", "date,code,close 2025-06-10,2001,3000")
        .run("2025-09-30");
    // 2002 is 2.1% until 2001 is cut, and 7% after. The other 38 have 18,900 index shares and
    // weigh 90%, so 5% is 1,050. The price that triples in June changes nothing.
    assert_eq!(
        holdings(&run)[35..],
        ["1036: 500", "2001: 1050", "2002: 1050", "2003: 750", "2004: 150"]
    );
}

#[test]
fn published_weights_start_a_run_with_the_largest_cap_factor_at_1() {
    let weights =
        "date,index,code,weight 2025-07-01,topix-hd40,1002,20 2025-07-01,topix-hd40,1003,80";
    let sketch = Sketch::pair(2025).ruled(|rules| *rules = Rules::default());
    let run = sketch.with("published_weights", weights).run("2025-07-02");
    assert_eq!(holdings(&run), ["1002: 125", "1003: 500"]);
    assert!(run.reviews.is_empty());
}
