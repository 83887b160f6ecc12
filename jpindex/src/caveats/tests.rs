//! Takes away or spoils each table of the sample in turn. Either a headline stays as it was, or a
//! caveat that is new, or a refusal, names that table.

use std::collections::BTreeSet;

use index_core::facts::{Facts, PriceRow, PublishedLevel, PublishedWeight, ShareCount, Table};
use index_core::{Calendar, Code, Decimal, Market, NaiveDate, Price, Span, Variant, date};
use itertools::Itertools;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};
use rayon::prelude::*;

use super::Caveats;
use crate::{Dataset, Index};

const FIRST_PRICE: NaiveDate = date(2024, 5, 1);
const FROM: NaiveDate = date(2025, 9, 1);
const CUT: NaiveDate = date(2025, 12, 15);
const AS_OF: NaiveDate = date(2026, 6, 10);
const TO: NaiveDate = date(2026, 7, 31);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Spoil {
    /// The table has no rows.
    Remove,
    /// It was not updated after [`CUT`].
    EndEarly,
    /// It has nothing before [`CUT`].
    StartLate,
    /// It lacks half of the stocks, drawn at random.
    Halve,
    /// From [`CUT`], a tenth of the stocks have their amounts 100 times too large.
    Inflate,
}

struct Spoiler {
    spoil: Spoil,
    half: BTreeSet<Code>,
    tenth: BTreeSet<Code>,
}

impl Spoiler {
    fn new(spoil: Spoil, facts: &Facts) -> Self {
        let mut dice = ChaCha8Rng::seed_from_u64(13);
        let codes = facts.securities.iter().map(|row| row.code);
        let drawn = codes.sorted_by_cached_key(|_| dice.next_u64()).collect_vec();
        let share = |parts: usize| drawn[..drawn.len() / parts].iter().copied().collect();
        Self { spoil, half: share(2), tenth: share(10) }
    }

    fn keeps(&self, code: Option<Code>, day: NaiveDate) -> bool {
        match self.spoil {
            Spoil::Remove => false,
            Spoil::EndEarly => day <= CUT,
            Spoil::StartLate => day >= CUT,
            Spoil::Halve => code.is_none_or(|code| self.half.contains(&code)),
            Spoil::Inflate => true,
        }
    }

    fn scale(&self, code: Code, day: NaiveDate) -> Decimal {
        let is_hit = self.spoil == Spoil::Inflate && day >= CUT && self.tenth.contains(&code);
        if is_hit { Decimal::ONE_HUNDRED } else { Decimal::ONE }
    }

    fn apply(&self, table: Table, mut facts: Facts) -> Facts {
        macro_rules! spoil {
            ($rows:ident by $day:ident $(, $amount:ident)*) => {{
                facts.$rows.retain(|row| self.keeps(Some(row.code), row.$day));
                $(for row in &mut facts.$rows {
                    row.$amount = row.$amount.map(|it| it * self.scale(row.code, row.$day));
                })*
            }};
        }
        match table {
            Table::Prices => {
                return with_prices(facts, |mut row| {
                    row.price = Price::new(row.price?.yen() * self.scale(row.code, row.date));
                    self.keeps(Some(row.code), row.date).then_some(row)
                });
            }
            Table::Shares => spoil!(shares by date, listed_shares),
            Table::Memberships => spoil!(memberships by from),
            Table::Dividends => spoil!(dividends by ex_date, actual, forecast),
            Table::Forecasts => {
                spoil!(forecasts by date);
                facts
                    .forecasts
                    .iter_mut()
                    .for_each(|row| row.annual *= self.scale(row.code, row.date));
            }
            Table::Financials => spoil!(financials by announced, total_dividends),
            Table::Events => spoil!(events by date),
            Table::Overrides => spoil!(overrides by date),
            Table::PublishedWeights => spoil!(published_weights by date),
            Table::PublishedLevels => {
                facts.published_levels.retain(|row| self.keeps(None, row.date))
            }
            Table::TradableCaps => {
                facts.tradable_caps.retain(|row| self.keeps(Some(row.code), CUT))
            }
            Table::Securities => facts.securities.retain(|row| self.keeps(Some(row.code), CUT)),
            _ => {}
        }
        facts
    }
}

fn with_prices(mut facts: Facts, change: impl Fn(PriceRow) -> Option<PriceRow>) -> Facts {
    let mut prices = Facts::new(Calendar::tokyo()).prices;
    facts.prices.rows().filter_map(change).for_each(|row| prices.insert(row).unwrap());
    facts.prices = prices;
    facts
}

/// The sample's last two years, with HD40's own level and weights as the published ones of [`FROM`].
fn sound_facts(hd40: &Index) -> Facts {
    let is_kept = |row: &PriceRow| (FIRST_PRICE..=TO).contains(&row.date);
    let market =
        Market::new(with_prices(market_data::sample_facts(), |row| Some(row).filter(is_kept)));
    let market = market.unwrap();
    let run = hd40.calculator.backtest(&market, Span::default().to(FROM)).unwrap();
    let id = || hd40.profile.id.to_owned();
    let mut facts = market.into_facts();
    facts.published_levels.push(PublishedLevel::new(id(), Variant::Price, FROM, 2500.into()));
    for held in run.holdings {
        facts.published_weights.push(PublishedWeight::new(
            id(),
            FROM,
            held.stock.code(),
            held.weight,
        ));
    }
    facts
}

/// What a command would lead with, and the words that come with it.
struct Answer {
    question: String,
    /// `None` if it was refused.
    headline: Option<String>,
    words: BTreeSet<String>,
}

/// Every command's figures come from a run or from a coming review.
fn answers(facts: Facts, indices: &[Index]) -> Vec<Answer> {
    let data = Dataset::new(Market::new(facts).unwrap());
    let mut answers = Vec::new();
    for index in indices {
        let run = index.calculator.backtest(&data.market, Span::default().from(FROM).to(TO));
        let run = run.map(|run| {
            let close = run.closes.last().unwrap();
            let levels = Variant::ALL.map(|variant| close.level(variant));
            (format!("{levels:?}"), data.caveats_of_run(index, &run))
        });
        let outlook = index.calculator.outlook(&data.market, Some(AS_OF)).map(|outlook| {
            let verdicts = outlook.review.verdicts.iter();
            let changes = verdicts.filter(|it| it.decision != index_core::Decision::Out);
            let changes = changes.map(|it| format!("{} {}", it.decision.name(), it.stock));
            (changes.format(" ").to_string(), data.caveats_of_outlook(index, &outlook))
        });
        for (command, outcome) in [("backtest", run), ("review", outlook)] {
            let question = format!("{command} {}", index.profile.id);
            answers.push(match outcome {
                Ok((headline, caveats)) => {
                    Answer { question, headline: Some(headline), words: words(&caveats) }
                }
                Err(error) => {
                    Answer { question, headline: None, words: [error.to_string()].into() }
                }
            });
        }
    }
    answers
}

fn words(caveats: &Caveats) -> BTreeSet<String> {
    let sentence = |caveat: &super::Caveat| {
        let concern = caveat.warning.concern;
        format!("{} {} {}", concern.message(), caveat.case(), concern.remedy())
    };
    caveats.iter().map(sentence).collect()
}

#[test]
fn a_spoilt_table_changes_no_headline_unless_it_is_named() {
    let mut indices = Index::all();
    indices.retain(|index| index.profile.id != "topix-listed-cap");
    let facts = sound_facts(indices.iter().find(|it| it.profile.id == "topix-hd40").unwrap());
    let sound = answers(facts.clone(), &indices);
    assert!(sound.iter().all(|answer| answer.headline.is_some()));

    let spoils = [Spoil::Remove, Spoil::EndEarly, Spoil::StartLate, Spoil::Halve, Spoil::Inflate];
    let trials = itertools::iproduct!(Table::ALL.iter().copied(), spoils).collect_vec();
    let trial = |&(table, spoil): &(Table, Spoil)| {
        let spoilt = answers(Spoiler::new(spoil, &facts).apply(table, facts.clone()), &indices);
        let mut changed = Vec::new();
        for (before, after) in sound.iter().zip(spoilt).filter(|(a, b)| a.headline != b.headline) {
            let is_named =
                after.words.difference(&before.words).any(|it| it.contains(table.name()));
            changed.push((format!("{spoil:?} {}: {}", table.name(), after.question), is_named));
        }
        changed
    };
    let changed: Vec<_> = trials.par_iter().flat_map_iter(trial).collect();
    assert!(changed.len() > 100, "only {} headlines changed", changed.len());
    let unnamed = changed.into_iter().filter(|(_, is_named)| !is_named).map(|(trial, _)| trial);
    assert_eq!(unnamed.collect_vec(), [""; 0]);
}

#[test]
fn a_fault_across_part_of_a_table_has_its_own_caveat() {
    let index = Index::named("topix-hd-growth").unwrap();
    let sound = sound_facts(&Index::named("topix-hd40").unwrap());
    let names = |facts: Facts| -> BTreeSet<&str> {
        let data = Dataset::new(Market::new(facts).unwrap());
        let (_, caveats) = data.run(&index, Span::default().from(date(2026, 3, 2)).to(TO)).unwrap();
        caveats.iter().map(|caveat| caveat.warning.concern.name()).collect()
    };
    let half = Spoiler::new(Spoil::Halve, &sound).half;
    let eve = date(2026, 7, 30);
    let on_eve: Vec<_> = sound.prices.rows().filter(|row| row.date == eve).collect();
    let edited = |edit: &dyn Fn(&mut Facts)| {
        let mut facts = sound.clone();
        edit(&mut facts);
        facts
    };

    let mut copied = with_prices(sound.clone(), |row| Some(row).filter(|row| row.date < TO));
    for mut row in on_eve {
        row.date = TO;
        copied.prices.insert(row).unwrap();
    }
    let stopped = with_prices(sound.clone(), |row| {
        Some(row).filter(|row| row.date < CUT || half.contains(&row.code))
    });
    let unpaid = edited(&|facts| {
        facts.dividends.retain(|row| row.ex_date < CUT || half.contains(&row.code))
    });
    let unreported = edited(&|facts| facts.financials.retain(|row| half.contains(&row.code)));
    let paid_twice = edited(&|facts| {
        let mut copies = facts.dividends.clone();
        copies.iter_mut().for_each(|row| row.ex_date = row.ex_date.pred_opt().unwrap());
        facts.dividends.extend(copies);
    });
    let in_other_unit = edited(&|facts| {
        for &code in &half {
            let mut row = ShareCount::new(code, date(2026, 4, 2));
            row.listed_shares = Some(Decimal::from(10_000_000_000_000_u64));
            facts.shares.push(row);
        }
    });

    let before = names(sound.clone());
    for (name, facts) in [
        ("day-copied", copied),
        ("prices-stop", stopped),
        ("dividends-missing", unpaid),
        ("candidates-without-results", unreported),
        ("duplicate-dividend", paid_twice),
        ("share-count-jump", in_other_unit),
    ] {
        assert!(!before.contains(name) && names(facts).contains(name), "{name}");
    }
}
