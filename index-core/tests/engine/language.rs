//! What the engine says, in Japanese.

use index_core::facts::{Event, EventKind, Facts, Membership};
use index_core::{
    Calendar, Code, Language, Market, Profile, RuleSet, Step, Text, Weighting, Withholding, date,
};
use serde::Deserialize;
use serde::de::value::StrDeserializer;
use test_kit::assert_japanese;

index_core::rules! {
    /// One rule with a translation, and one without.
    pub struct Rules {
        /// How many stocks
        /// it holds.
        #[ja = "構成銘柄の数。"]
        count: usize = 30, within 1..=500;
        /// The buffer.
        buffer: usize = 40;
    }
}

#[test]
fn a_rule_s_meaning_falls_back_on_its_english() {
    let meanings: Vec<_> = Rules::NOTES.iter().map(|note| note.meaning_text()).collect();
    let count = Text::fixed("How many stocks it holds.", "構成銘柄の数。");
    assert_eq!(meanings, [count, Text::of("The buffer.")]);
}

#[test]
fn a_rule_out_of_range_is_refused_in_japanese() {
    let error = Rules { count: 0, ..Rules::default() }.validate().unwrap_err();
    assert_eq!(
        Language::Japanese.write(|| error.to_string()),
        "ルール `count` に 0 は指定できません。1から500までの値を指定してください。"
    );
}

#[test]
fn each_fault_has_both_languages() {
    let code = Code::new("1301").unwrap();
    let mut merger = Event::new(code, date(1800, 1, 1), EventKind::Merger);
    merger.other_code = Some(code);
    let mut membership = Membership::new("topix".to_owned(), code, date(2025, 2, 3));
    membership.to = Some(date(2025, 1, 6));
    let mut facts = Facts::new(Calendar::tokyo());
    facts.events.push(merger);
    facts.memberships.push(membership);

    let faults = Market::new(facts).err().unwrap();
    assert_eq!(faults.len(), 5);
    for fault in faults {
        assert_eq!(fault.problem_text().english(), fault.problem);
        assert_eq!(fault.remedy_text().english(), fault.remedy);
        assert_japanese(fault.problem_text());
        assert_japanese(fault.remedy_text());
    }
}

#[test]
fn a_step_cites_a_reading_in_its_own_language() {
    let step = Step::without_data("reading 22");
    let expected =
        Text::fixed("no price or share count [reading 22]", "株価または株式数がない [解釈22]");
    assert_eq!(Text::of(step), expected);
}

#[test]
fn what_is_provisional_keeps_its_translation_when_the_list_is_replaced() {
    let mut profile = Profile::new("mine", "Mine", Weighting::Factor);
    profile.set_provisional(&["share counts"], &["株式数"]);
    profile.provisional = &["scores", "share counts"];
    let expected = [Text::of("scores"), Text::fixed("share counts", "株式数")];
    assert_eq!(profile.provisional_text(), expected);
}

#[test]
fn a_bad_tax_rate_is_refused_in_the_language_that_is_being_written() {
    for (rate, english) in
        [("high", "a rate such as 0.2"), ("1.5", "each rate must be from 0 to 1")]
    {
        let refusal = Text::written(|| {
            let rate = StrDeserializer::<serde::de::value::Error>::new(rate);
            Withholding::deserialize(rate).unwrap_err().to_string()
        });
        assert!(refusal.english().starts_with(english), "{refusal}");
        assert_japanese(refusal);
    }
}
