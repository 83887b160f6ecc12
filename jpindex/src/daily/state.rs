//! All that has been published for one index.

use std::collections::BTreeMap;

use index_core::{Carry, Close, Evening, FirstMembers, NaiveDate, Run, Span, Text, Variant, text};
use itertools::Itertools;
use market_data::Acceptance;
use serde::{Deserialize, Serialize};

use super::files;
use crate::error::fail;
use crate::output::tables;
use crate::{Caveats, Dataset, Index, Result, wording};

/// Fields may be added within a version, with a default. `tests/compatibility` has each version.
pub(super) const FORMAT_VERSION: u64 = 1;

#[derive(Serialize, Deserialize)]
pub(crate) struct State {
    format_version: u64,
    pub(super) index: String,
    terms: Terms,
    /// Every published close, in order.
    pub(super) history: Vec<Close>,
    /// The days whose levels a backtest gave otherwise, when the last day was published.
    recalculated: Vec<Close>,
    pub(crate) carry: Carry,
    /// Each case that the user has let pass, as `--accept` takes it. It holds on later evenings.
    #[serde(default)]
    accepted: Vec<String>,
    /// Whether the first members came from a review. If not, any published weights of the first day
    /// gave them, even under changed rules, and the history goes on as it began.
    #[serde(default)]
    began_with_review: bool,
    /// The text of each CSV file, by name.
    pub(super) files: BTreeMap<String, String>,
}

/// What must stay the same for a history to be of one index.
#[derive(PartialEq, Serialize, Deserialize)]
pub(crate) struct Terms {
    made_up_sample: bool,
    changed_rules: Vec<String>,
    stand_ins: Vec<String>,
    /// An index file's keys that have a value, as it is written. Its names and comments may change.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    file: BTreeMap<String, String>,
}

impl Terms {
    pub(crate) fn new(data: &Dataset, index: &Index) -> Self {
        let rules = index.changed.iter().map(|(rule, value)| format!("{rule}={value}"));
        let mut file = BTreeMap::new();
        for (key, value) in index.defaults.as_object().into_iter().flatten() {
            if index.is_file && !value.is_null() {
                file.insert(key.clone(), value.to_string());
            }
        }
        Self {
            file,
            made_up_sample: data.is_sample(),
            changed_rules: rules.sorted().collect(),
            stand_ins: data
                .stand_ins
                .iter()
                .map(|it| it.name().to_owned())
                .sorted()
                .dedup()
                .collect(),
        }
    }

    /// Each key of the index file that differs from `earlier`'s.
    fn changes_to_file(&self, earlier: &Self) -> Vec<Text> {
        const NOT_SET: Text = Text::fixed("not set", "未設定");
        let mut changes = Vec::new();
        for key in earlier.file.keys().merge(self.file.keys()).dedup() {
            let then = earlier.file.get(key).map_or(NOT_SET, Text::of);
            let now = self.file.get(key).map_or(NOT_SET, Text::of);
            if then != now {
                changes.push(text!(
                    "`{key}` was {then}, and is now {now}.",
                    "`{key}` が {then} から {now} に変わっています。"
                ));
            }
        }
        changes
    }

    fn describe(&self) -> Text {
        let list = |items: &[String]| {
            if items.is_empty() { text!("none", "なし") } else { Text::list(items) }
        };
        let data = if self.made_up_sample {
            text!("the sample", "サンプル")
        } else {
            Text::of("--data")
        };
        let rules = list(&self.changed_rules);
        let stand_ins = list(&self.stand_ins);
        text!(
            "{data}; changed rules: {rules}; stand-ins: {stand_ins}",
            "{data}、ルールの変更: {rules}、代用値: {stand_ins}"
        )
    }
}

/// A published close, and the same day in a backtest on today's data.
pub(super) type Difference<'a> = (&'a Close, &'a Close);

impl State {
    /// The state after `evening`. `run` is a backtest of the whole history on today's data.
    pub(crate) fn after(
        earlier: Option<Self>,
        evening: &Evening,
        data: &Dataset,
        index: &Index,
        run: &Run,
        caveats: &Caveats,
    ) -> Self {
        let mut history = earlier.map(|state| state.history).unwrap_or_default();
        history.extend_from_slice(&evening.closes);
        let differences = differences(&history, run).collect_vec();
        let mut files = BTreeMap::new();
        for table in
            files::of(data.market(), &index.profile, evening, &history, &differences, caveats)
        {
            let table = tables::marked(table, index, caveats);
            files.insert(format!("{}.csv", table.path), table.to_csv());
        }
        let accepted = caveats.iter().filter(|caveat| caveat.is_accepted);
        Self {
            format_version: FORMAT_VERSION,
            index: index.profile.id.to_owned(),
            terms: Terms::new(data, index),
            recalculated: differences.iter().map(|(_, now)| (*now).clone()).collect(),
            history,
            carry: evening.carry.clone(),
            accepted: accepted.map(|caveat| Acceptance::of(&caveat.warning).to_string()).collect(),
            began_with_review: run.first_members == FirstMembers::Review,
            files,
        }
    }

    pub(crate) fn first(&self) -> NaiveDate {
        self.history.first().map_or(self.last(), |close| close.date)
    }

    /// How a run must start to repeat the history.
    pub(crate) fn span(&self) -> Span {
        let span = Span::default().from(self.first());
        if self.began_with_review { span } else { span.on_published_basket() }
    }

    pub(crate) fn accepted(&self) -> impl Iterator<Item = Acceptance> {
        self.accepted.iter().filter_map(|case| case.parse().ok())
    }

    pub(crate) fn last(&self) -> NaiveDate {
        self.carry.close().date
    }

    pub(crate) fn close(&self, date: NaiveDate) -> Option<&Close> {
        on(&self.history, date)
    }

    /// Refuses arguments that would make the history one of another index.
    pub(crate) fn check(&self, terms: &Terms, from: Option<NaiveDate>) -> Result<()> {
        let index = &self.index;
        let first = self.first();
        let changes = terms.changes_to_file(&self.terms);
        if !changes.is_empty() {
            fail!(
                Usage,
                "the file of {index} has changed since its history began.\n  {changes}\n  \
                 Change it back, or start another history under a new `id` or in another folder.",
                "{index} の指数ファイルが、履歴の開始後に変更されています。\n  {changes}\n  元に戻すか、別の `id` または別のフォルダで新しい履歴を始めてください。",
                changes = Text::join(changes, "\n  ")
            );
        }
        let problem = if let Some(from) = from.filter(|&from| from != first) {
            text!(
                "the history of {index} starts on {first}, but --from means {from}.",
                "{index} の履歴は {first} から始まりますが、--from の指定は {from} です。"
            )
        } else if *terms != self.terms {
            let then = self.terms.describe();
            let now = terms.describe();
            text!(
                "{index} was published on other terms.\n  Then: {then}\n  Now:  {now}",
                "{index} は別の条件で公表されています。\n  前回: {then}\n  今回: {now}"
            )
        } else {
            return Ok(());
        };
        fail!(
            Usage,
            "{problem}\n  Give the same arguments as before, or start a history in another folder.",
            "{problem}\n  前回と同じ引数を指定するか、別のフォルダで履歴を始めてください。"
        )
    }

    /// Says which published days `run` gives otherwise, unless an earlier evening has said so.
    pub(crate) fn news_of_corrections(&self, run: &Run) -> Option<Text> {
        let is_told =
            |now: &Close| on(&self.recalculated, now.date).is_some_and(|it| agree(it, now));
        let new = differences(&self.history, run).filter(|(_, now)| !is_told(now)).collect_vec();
        let cases = new.iter().take(3).map(|&difference| {
            let levels = files::changed_levels(difference).map(|(variant, then, now)| {
                text!(
                    "{variant} {then} would be {now}",
                    "{variant} {then} → {now}",
                    variant = wording::variant(variant)
                )
            });
            Text::of(format_args!("\n  {}: {}", difference.0.date, Text::list(levels)))
        });
        let index = &self.index;
        let count = new.len();
        let cases = Text::join(cases, "");
        (count > 0).then(|| {
            text!("today's data would change {count} of the published days of {index}{cases}\n  \
                 They stay as published. Each new day's differences.csv lists them all.", "現在のデータで計算し直すと、{index} の公表済みの{count}日分が変わります{cases}\n  公表済みの値は変更しません。全件は、以後の各日の differences.csv にあります。")
        })
    }
}

fn differences<'a>(history: &'a [Close], run: &'a Run) -> impl Iterator<Item = Difference<'a>> {
    let pairs = history.iter().filter_map(|then| Some((then, run.close(then.date)?)));
    pairs.filter(|(then, now)| !agree(then, now))
}

fn agree(a: &Close, b: &Close) -> bool {
    Variant::ALL.into_iter().all(|variant| a.level(variant) == b.level(variant))
}

fn on(closes: &[Close], date: NaiveDate) -> Option<&Close> {
    closes.binary_search_by_key(&date, |close| close.date).ok().map(|at| &closes[at])
}
