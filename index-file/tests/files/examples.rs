use index_core::{Market, Span, Variant, backtest, date};
use index_file::{EXAMPLES, IndexFile};

#[test]
fn every_example_runs_on_the_sample_with_all_its_places_filled() {
    let market = market_data::sample();
    for example in EXAMPLES {
        let index = IndexFile::parse(&example.with_id("mine")).unwrap();
        let run =
            backtest(&market, index, Span::default().from(date(2026, 3, 2))).expect(example.name);
        assert_eq!(run.profile.name.english(), "mine");
        let picks = run.reviews[0].verdicts.iter().filter(|verdict| verdict.is_selected()).count();
        assert!(picks >= run.profile.count.unwrap_or(500), "{}: {picks}", example.name);
    }
}

#[test]
fn hd40_as_a_file_has_the_levels_and_decisions_of_its_crate() {
    // The sample's overrides name only the built-in index.
    let mut facts = market_data::sample_facts();
    facts.overrides.clear();
    let market = Market::new(facts).unwrap();
    let example = EXAMPLES.iter().find(|example| example.name == "topix-hd40").unwrap();
    let file = backtest(&market, IndexFile::parse(example.text).unwrap(), Span::default()).unwrap();
    let hd40 = topix_hd40::Hd40::new(Default::default()).unwrap();
    let built_in = backtest(&market, hd40, Span::default()).unwrap();
    let [ours, theirs] = [&file, &built_in].map(|run| {
        let levels: Vec<_> = run.closes.iter().map(|close| close.level(Variant::Total)).collect();
        let verdicts = run.reviews.iter().flat_map(|review| &review.verdicts);
        let verdicts: Vec<_> =
            verdicts.map(|it| (it.stock, it.decision, it.rank, it.weight)).collect();
        (levels, verdicts)
    });
    assert!(ours.0.len() > 2500);
    assert_eq!(ours, theirs);
}
