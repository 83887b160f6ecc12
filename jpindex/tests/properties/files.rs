//! Random index files see no further than the built-in indices do.

use index_core::facts::{Facts, PriceRow, Score, Security};
use index_core::{
    Calendar, Decimal, Market, NaiveDate, Price, Run, Span, TradedValue, backtest, date,
};
use itertools::Itertools;
use jpindex::index_file::{IndexFile, measures};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};

use crate::indices::{FROM, verdicts};
use crate::invariants::known_by;
use crate::plot::{COMPANIES, FIRST_DAY, code, day, plots};
use crate::seeded;

fn measure_names() -> Vec<String> {
    measures().iter().map(|note| note.name.replace("NAME", "x")).collect()
}

/// Every file has a review in May 2024, which starts the run, and some in later months.
fn files() -> impl Strategy<Value = String> {
    let measure = || select(measure_names());
    let screen =
        (measure(), select(&["drop_lowest = 0.15", "drop_highest = '15%'", "max = 1e18"][..]))
            .prop_map(|(measure, test)| format!("{{ measure = '{measure}', {test} }}"));
    let ranking = (subsequence(measure_names(), 1..=3), select(&["highest", "lowest"][..]))
        .prop_map(|(measures, order)| match &measures[..] {
            [one] => format!("by = '{one}', order = '{order}'"),
            _ => {
                format!("by = {{ {} }}", measures.iter().map(|it| format!("'{it}' = 1")).join(", "))
            }
        });
    let weights = select(&["equal", "float_cap", "market_cap", "traded_value", "scores.x"][..]);
    let caps = select(&["", ", cap = 0.3", ", sector_cap = 0.7"][..]);
    let months = subsequence(vec![1, 2, 3, 4, 6, 9, 10, 11, 12], 2..6);
    (vec(screen, 0..3), ranking, weights, caps, months, 0..12).prop_map(
        |(screens, ranking, weights, caps, months, buffer)| {
            format!(
                "id = 'random'
                 schedule.base_months = [5, {}]
                 universe.list = 'topix500'
                 screen = [{}]
                 rank = {{ {ranking}, count = 7, buffer = {buffer} }}
                 weights = {{ by = '{weights}'{caps} }}",
                months.iter().join(", "),
                screens.join(", "),
            )
        },
    )
}

/// Adds what only index files read: sectors, scores that change, and a price from a year before.
fn with_more(mut facts: Facts) -> Facts {
    let calendar = Calendar::tokyo();
    for company in 0..COMPANIES {
        let mut security = Security::new(code(company));
        security.sector = Some(format!("sector {}", company % 4));
        facts.securities.push(security);
        for (at, &date) in calendar.days(FIRST_DAY, date(2025, 7, 15)).iter().enumerate() {
            let mut score = Score::new(code(company), "x".to_owned(), date);
            score.value = Some(Decimal::from(1 + (at * 7 + company * company) % 23));
            facts.scores.push(score);
        }
        let price = Price::new(Decimal::from(1000 + company));
        let row = PriceRow::new(date(2023, 5, 1), code(company), price, TradedValue::default());
        facts.prices.insert(row).unwrap();
    }
    facts
}

fn run(file: &str, facts: Facts) -> Run {
    let market = Market::new(facts).expect("the market is sound");
    backtest(&market, IndexFile::parse(file).expect(file), Span::default().from(FROM)).expect(file)
}

/// The run on the facts of `today` agrees with the run on all of them, as far as it goes.
fn check_hindsight(file: &str, facts: Facts, today: NaiveDate) -> Result<(), TestCaseError> {
    let then = run(file, known_by(facts.clone(), today));
    let now = run(file, facts);
    prop_assert_eq!(then.to(), today);
    prop_assert_eq!(&then.closes[..], &now.closes[..then.closes.len()]);
    let decided = now.reviews.iter().filter(|review| review.dates.base <= today);
    prop_assert_eq!(verdicts(&then.reviews), verdicts(decided));
    Ok(())
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn later_facts_change_no_level_or_review_of_a_random_file(
        plot in plots(),
        file in files(),
        today in (70..275usize).prop_map(day),
    ) {
        check_hindsight(&file, with_more(plot.facts()), today)?;
    }
}

proptest! {
    #![proptest_config(seeded(2))]

    /// The facts end on a base date, so that even the next day's would show.
    #[test]
    fn no_measure_sees_past_the_base_date(plot in plots()) {
        let all = measure_names().iter().map(|name| format!("'{name}' = 1")).join(", ");
        let file = format!(
            "id = 'all'
             schedule.base_months = [3, 4, 5, 10]
             universe.list = 'topix500'
             rank = {{ by = {{ {all} }}, count = 7 }}
             weights.by = 'equal'"
        );
        for base in [date(2024, 10, 31), date(2025, 3, 31), date(2025, 4, 30), date(2025, 5, 30)] {
            check_hindsight(&file, with_more(plot.facts()), base)?;
        }
    }
}
