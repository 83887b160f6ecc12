use index_core::{Market, Span, Variant, backtest, date};
use index_file::{EXAMPLES, IndexFile};
use test_kit::{assert_japanese, bilingual};

#[test]
fn every_example_runs_on_the_sample_with_all_its_places_filled() {
    let market = market_data::sample();
    for example in EXAMPLES {
        let index = IndexFile::parse(example.with_id("mine").english()).unwrap();
        let run = bilingual(backtest(&market, index, Span::default().from(date(2026, 3, 2))))
            .expect(example.name);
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
    let file = bilingual(backtest(
        &market,
        IndexFile::parse(example.text.english()).unwrap(),
        Span::default(),
    ))
    .unwrap();
    let hd40 = topix_hd40::Hd40::new(Default::default()).unwrap();
    let built_in = bilingual(backtest(&market, hd40, Span::default())).unwrap();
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

#[test]
fn an_example_in_japanese_differs_only_in_its_remarks() {
    // A key that is commented out is no remark.
    let is_remark = |line: &&str| {
        let words: Vec<_> = line.split(' ').collect();
        matches!(words[..], ["#", first, ..] if first != "[[screen]]") && words.get(2) != Some(&"=")
    };
    for example in EXAMPLES {
        let (_, english): (Vec<_>, Vec<_>) = example.text.english().lines().partition(is_remark);
        let (remarks, rest): (Vec<_>, Vec<_>) =
            example.text.japanese().lines().partition(is_remark);
        assert_eq!(english, rest, "{}", example.name);
        remarks.into_iter().for_each(assert_japanese);
        assert_japanese(&example.purpose);
        for key in IndexFile::parse(example.text.japanese()).unwrap().keys() {
            assert_japanese(key.meaning);
        }
    }
}
