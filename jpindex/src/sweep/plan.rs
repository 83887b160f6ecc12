//! The combinations that a sweep runs.

use std::str::FromStr;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use index_core::{Decimal, NaiveDate};
use itertools::{Itertools, chain};
use serde_json::Value;

use crate::error::fail;
use crate::rules::Setting;
use crate::{Error, ErrorKind, Index, Result, RuleChanges, Text, rule_changes};

const MAX_COMBINATIONS: usize = 10_000;

/// A rule and the values to try, which is parsed from text such as `count=30,40,50`.
#[derive(Clone, Debug)]
pub struct Variation {
    rule: String,
    choices: Vec<Choice>,
}

/// One value of one rule.
#[derive(Clone, Debug)]
pub(super) struct Choice {
    pub(super) typed: String,
    pub(super) setting: Setting,
}

impl Variation {
    /// A rule and its values, each as [`RuleChanges::set_to`] takes it.
    ///
    /// # Errors
    ///
    /// If there is no value, or the rule names an unknown index.
    pub fn new(rule: &str, values: &[Value]) -> Result<Self> {
        if values.is_empty() {
            fail!(
                Usage,
                "`{rule}` has no value to try.\n  Give one or more.",
                "`{rule}` に試す値がありません。\n  1つ以上指定してください。"
            );
        }
        let mut choices = Vec::new();
        for value in values.iter().unique() {
            let typed = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
            choices.push(Choice { typed, setting: rule_changes::setting_to(rule, value)? });
        }
        Ok(Self { rule: rule.trim().to_owned(), choices })
    }
}

impl FromStr for Variation {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let Some((rule, values)) = text.split_once('=') else {
            fail!(
                Usage,
                "write it as RULE=A,B,C, such as count=30,40,50",
                "count=30,40,50 のように、RULE=A,B,C の形で指定してください"
            );
        };
        // A comma inside brackets belongs to a list.
        let mut depth = 0;
        let values = values.split(|c| {
            depth += i32::from(matches!(c, '[' | '{')) - i32::from(matches!(c, ']' | '}'));
            c == ',' && depth == 0
        });
        let mut choices = Vec::new();
        for typed in values.map(str::trim).unique() {
            let setting = rule_changes::setting(&format!("{rule}={typed}"))?;
            choices.push(Choice { typed: typed.to_owned(), setting });
        }
        Ok(Self { rule: rule.trim().to_owned(), choices })
    }
}

/// The combinations that a [sweep](crate::Dataset::sweep) will run. Making it needs no data.
#[derive(Debug)]
pub struct SweepPlan {
    pub(super) base: Index,
    pub(super) rulebook: Index,
    pub(super) rules: Vec<String>,
    pub(super) combinations: Vec<Combination>,
    pub(super) split: Option<NaiveDate>,
    pub(super) cost: Option<Decimal>,
    pub(super) done: AtomicU64,
    pub(super) is_stopped: AtomicBool,
}

#[derive(Debug)]
pub(super) struct Combination {
    pub(super) choices: Vec<Choice>,
    /// The index under those rules, or why there can be none.
    pub(super) index: Result<Index, Text>,
}

impl SweepPlan {
    /// Every combination of the variations, each on top of any rules that `index` has changed.
    ///
    /// # Errors
    ///
    /// If a rule is varied twice, there are over 10,000 combinations, or a value is impossible in
    /// every one.
    pub fn new(index: &Index, variations: &[Variation]) -> Result<Self> {
        let rules = variations.iter().map(|variation| variation.rule.clone()).collect_vec();
        let count = variations.iter().fold(1, |count, it| it.choices.len().saturating_mul(count));
        if variations.is_empty() {
            fail!(
                Usage,
                "a sweep needs a rule to vary.\n  Give one in --vary.",
                "比較には、値を変えるルールが必要です。\n  --vary に1つ以上指定してください。"
            );
        } else if let Some(rule) = rules.iter().duplicates().next() {
            fail!(
                Usage,
                "--vary has `{rule}` twice. Give all its values in one.",
                "--vary に `{rule}` が2回あります。値はまとめて指定してください。"
            );
        } else if count > MAX_COMBINATIONS {
            fail!(
                Usage,
                "that is over {MAX_COMBINATIONS} combinations. Give fewer values.",
                "組み合わせが{MAX_COMBINATIONS}通りを超えています。値を減らしてください。"
            );
        }
        let mut combinations = Vec::new();
        for choices in variations.iter().map(|it| it.choices.clone()).multi_cartesian_product() {
            let settings = chain!(&index.settings, choices.iter().map(|choice| &choice.setting));
            let changed = RuleChanges { settings: settings.cloned().collect() }.apply(index);
            combinations.push(Combination { choices, index: changed.map_err(Text::of) });
        }
        for (at, variation) in variations.iter().enumerate() {
            for choice in &variation.choices {
                let uses = combinations.iter().filter(|it| it.choices[at].typed == choice.typed);
                if let Some(errors) =
                    uses.map(|it| it.index.as_ref().err()).collect::<Option<Vec<_>>>()
                {
                    return Err(Error::new(ErrorKind::Usage, Text::of(errors[0])));
                }
            }
        }
        let rulebook = RuleChanges::default().apply(index)?;
        Ok(Self {
            base: index.clone(),
            rulebook,
            rules,
            combinations,
            split: None,
            cost: None,
            done: AtomicU64::new(0),
            is_stopped: AtomicBool::new(false),
        })
    }

    /// This plan, with each combination also measured and ranked up to that day's close, and from it.
    #[must_use]
    pub fn split(self, date: impl Into<Option<NaiveDate>>) -> Self {
        Self { split: date.into(), ..self }
    }

    /// This plan, with each return also given after paying these basis points on each purchase and sale.
    #[must_use]
    pub fn cost(self, cost: impl Into<Option<Decimal>>) -> Self {
        Self { cost: cost.into(), ..self }
    }

    /// Every index that it will run, as [`Folder::only_for`](crate::Folder::only_for) takes them.
    pub fn indices(&self) -> Vec<Index> {
        let combinations = self.combinations.iter().flat_map(|it| &it.index);
        chain!([&self.rulebook], combinations).cloned().collect()
    }

    /// Makes its sweep fail before the next combination. Another thread can call this.
    pub fn stop(&self) {
        self.is_stopped.store(true, Relaxed);
    }

    /// How many combinations have run, and of how many. Another thread can watch this.
    pub fn progress(&self) -> (u64, u64) {
        (self.done.load(Relaxed), self.combinations.len() as u64)
    }
}
