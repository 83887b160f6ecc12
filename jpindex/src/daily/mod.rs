//! Publishes an evening's files, and keeps the state that they are made from.

mod files;
mod state;
mod store;

use std::path::PathBuf;

use index_core::{Close, Market, NaiveDate, Span, Text, Variant};
use itertools::Itertools;
use rayon::prelude::*;
use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};
pub(crate) use state::{State, Terms};
use store::Store;
pub(crate) use store::read;

use crate::error::{error, fail};
use crate::index::refuse_repeats;
use crate::serialise::Plain;
use crate::{Caveats, Dataset, Index, Result};

/// What to publish, and where.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DailyOptions {
    /// The day to publish, or a holiday after it. Missed days before it are caught up.
    pub date: NaiveDate,
    /// The result folder, which keeps the history.
    pub folder: PathBuf,
    /// The first day of a new history. Without one, it is the earliest that works.
    pub from: Option<NaiveDate>,
    /// Whether an index that lacks data and has no history is left out, with a caveat.
    pub may_leave_out: bool,
    /// Called if another run has the folder, before waiting for it.
    pub on_wait: fn(),
}

impl DailyOptions {
    /// Publishes that day in that folder.
    pub fn new(date: NaiveDate, folder: impl Into<PathBuf>) -> Self {
        Self { date, folder: folder.into(), from: None, may_leave_out: false, on_wait: || {} }
    }
}

/// The result of [`Dataset::daily`]. The tables are in the result folder.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Publication {
    /// The business day that was asked for.
    pub date: NaiveDate,
    /// Whether the market is the made-up sample.
    pub made_up_sample: bool,
    /// Each index that has a history.
    pub indices: Vec<PublishedIndex>,
    /// The ids of the other histories in the folder, which were not advanced.
    pub other_histories: Vec<String>,
    /// What they rest on.
    pub caveats: Caveats,
}

/// One index's part of a [`Publication`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PublishedIndex {
    /// The index's id.
    pub index: &'static str,
    /// The rules that differ from the rulebook, with their values.
    pub changed_rules: Map<String, Value>,
    /// The published close of the day.
    #[serde(serialize_with = "named_levels")]
    pub close: Option<Close>,
    /// How many days this run added. None, if the day was published already.
    pub new_days: usize,
    /// The last day of its history.
    pub last_day: NaiveDate,
    /// Which published days today's data would change, if no earlier evening has said so.
    pub corrections: Option<Text>,
}

/// A close with its levels by name, and as numbers. `state.json` keeps it in another form.
fn named_levels<S: Serializer>(close: &Option<Close>, to: S) -> Result<S::Ok, S::Error> {
    let Some(close) = close else { return to.serialize_none() };
    let mut fields = json!({ "date": close.date });
    for variant in Variant::ALL {
        fields[variant.name()] = json!(close.level(variant).map(|level| level.points()).plain());
    }
    fields["market_value"] = json!(close.market_value.plain());
    fields["members"] = json!(close.members);
    fields.serialize(to)
}

/// One index's evening, ready to publish.
struct Prepared {
    summary: PublishedIndex,
    state: State,
    /// The last day that was published before.
    published: Option<NaiveDate>,
}

impl Dataset {
    /// Publishes a day's close, the next day's opening basket, and what is known of later days.
    /// A published day is final, and a second call for it changes nothing.
    ///
    /// ```
    /// use jpindex::index_core::date;
    /// use jpindex::{DailyOptions, Dataset, Index};
    ///
    /// # let folder = tempfile::tempdir().unwrap();
    /// let data = Dataset::sample();
    /// let indices = [Index::named("topix-hd40")?];
    /// let mut options = DailyOptions::new(date(2026, 3, 3), folder.path());
    /// options.from = Some(date(2026, 3, 2));
    /// assert_eq!(data.daily(&indices, &options)?.indices[0].new_days, 2);
    /// assert_eq!(data.daily(&indices, &options)?.indices[0].new_days, 0);
    /// # Ok::<(), jpindex::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the day's prices are missing or incomplete, or the history was begun on other terms.
    /// Nothing is then published.
    pub fn daily(&self, indices: &[Index], options: &DailyOptions) -> Result<Publication> {
        refuse_repeats(indices)?;
        indices.iter().try_for_each(|index| self.admit(index))?;
        let date = self.market.calendar().roll_back(options.date);
        let prices = &self.market.facts().prices;
        if let Some((_, last)) = prices.span().filter(|_| !prices.reaches(date)) {
            fail!(
                CannotRun,
                "there are no prices for {date} yet: they end on {last}.\n  \
                 Nothing was published. Add that day's prices, and run this again.",
                "{date} の株価がまだありません（{last} まで）。\n  何も公表していません。その日の株価を追加して、もう一度実行してください。"
            );
        }
        let (known, _) = rayon::join(|| self.market.as_known_on(date), || self.findings());
        let known = known?;

        let store = Store::lock(&options.folder, options.on_wait)?;
        let outcomes: Vec<_> =
            indices.par_iter().map(|index| self.prepare(index, date, &known, options)).collect();
        let mut evenings = Vec::new();
        let mut all = Vec::new();
        let mut of_new_days = Vec::new();
        for outcome in outcomes {
            let (evening, caveats) = outcome?;
            if let Some(evening) = evening {
                of_new_days
                    .push(caveats.filtered(|caveat| Some(caveat.warning.date) > evening.published));
                evenings.push(evening);
            }
            all.push(caveats);
        }
        Caveats::join(&of_new_days).refuse_incomplete_days()?;
        let caveats = Caveats::join(&all);
        if evenings.is_empty() {
            let error = error!(
                CannotRun,
                "no index can run on {date}.\n  `jpindex check` says what each one lacks.",
                "{date} に計算できる指数がありません。\n  不足するデータは `jpindex check` で確認できます。"
            );
            return Err(error.because_of(caveats));
        }
        let caveats = self.vetted(&caveats)?;
        for evening in &evenings {
            if evening.summary.new_days > 0 {
                store.publish(&evening.state)?;
            }
            store.write_files(&evening.state)?;
        }
        let mut other_histories = store.histories();
        other_histories.retain(|id| indices.iter().all(|index| index.id() != id));
        Ok(Publication {
            other_histories,
            made_up_sample: self.is_sample(),
            date,
            indices: evenings.into_iter().map(|it| it.summary).collect(),
            caveats,
        })
    }

    /// `known` is the market as it was known on `date`. An index that is left out has only a caveat.
    fn prepare(
        &self,
        index: &Index,
        date: NaiveDate,
        known: &Market,
        options: &DailyOptions,
    ) -> Result<(Option<Prepared>, Caveats)> {
        let market = self.market();
        let terms = Terms::new(self, index);
        let earlier = read(&options.folder, index.id())?;
        let mut span = Span::default().from(options.from).to(date);
        if let Some(state) = &earlier {
            state.check(&terms, options.from.map(|from| market.calendar().roll_forward(from)))?;
            if date < state.first() {
                fail!(
                    Usage,
                    "the history of {id} starts on {first}. Give a later --date.",
                    "{id} の履歴は {first} から始まります。--date にそれ以降の日を指定してください。",
                    id = index.id(),
                    first = state.first()
                );
            }
            span = state.span().to(date);
        }

        let published = earlier.as_ref().map(State::last);
        let outcome = if published >= Some(date) {
            index.calculator.backtest(market, span).map(|run| (run, None))
        } else {
            let carry = earlier.as_ref().map(|state| &state.carry);
            index
                .calculator
                .evening(market, known, span, carry)
                .map(|(run, evening)| (run, Some(evening)))
        };
        let (run, evening) = match outcome {
            Ok(outcome) => outcome,
            Err(error) if options.may_leave_out && earlier.is_none() && error.lacks().is_some() => {
                return Ok((None, self.left_out(index, error)));
            }
            Err(error) => return Err(self.failure(index, error)),
        };

        let accepted = earlier.iter().flat_map(State::accepted).collect_vec();
        let caveats = self.caveats_of_run(index, &run).accepting(&accepted);
        let corrections = earlier.as_ref().and_then(|state| state.news_of_corrections(&run));
        let new_days = evening.as_ref().map_or(0, |evening| evening.closes.len());
        let state = match evening {
            Some(evening) => Some(State::after(earlier, &evening, self, index, &run, &caveats)),
            None => earlier,
        };
        let prepared = state.map(|state| {
            let close = state.close(date).cloned();
            let summary = PublishedIndex {
                index: index.id(),
                changed_rules: index.changed.clone(),
                close,
                new_days,
                last_day: state.last(),
                corrections,
            };
            Prepared { summary, state, published }
        });
        Ok((prepared, caveats))
    }
}
