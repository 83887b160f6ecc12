use std::str::FromStr;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use anyhow::{Result, bail};
use chrono::NaiveDate;
use index_core::{Decimal, Span, Variant};
use itertools::{Itertools, chain};
use rayon::prelude::*;
use serde_json::{Map, Value, json};

use crate::answer::{Answer, Form};
use crate::catalog::{Entry, IndexName};
use crate::caveats::{Caveats, sources};
use crate::input::Input;
use crate::output::{Cell, Destination, Table, tables};
use crate::performance::Record;
use crate::progress;
use crate::report::Page;
use crate::settings::{Changes, Index, Setting};
use crate::terminal::percent;
use crate::usage::{self, Usage};

const MAX_COMBINATIONS: usize = 10_000;
const FIGURES: [&str; 6] =
    ["return", "volatility", "drawdown", "yield", "turnover", "tracking_error"];

/// Run an index under each combination of some rules' values
#[derive(Debug, clap::Args)]
pub(crate) struct Sweep {
    #[arg(value_parser = IndexName)]
    index: Entry,

    #[command(flatten)]
    input: Input,

    /// A rule and the values to try, as in count=30,40,50. Repeat it to vary several
    #[arg(long, value_name = "RULE=A,B,C", required = true)]
    vary: Vec<Varied>,

    /// The day of the first level [default: the earliest on which every combination works]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    from: Option<NaiveDate>,

    /// The day of the last level [default: the latest on which every combination works]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    to: Option<NaiveDate>,

    #[command(flatten)]
    destination: Destination,

    #[command(flatten)]
    form: Form,
}

/// One `--vary`: the rule, and each value as it was typed and as a setting.
#[derive(Clone, Debug)]
struct Varied {
    rule: String,
    values: Vec<(String, Setting)>,
}

impl FromStr for Varied {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (rule, values) =
            text.split_once('=').ok_or("write it as RULE=A,B,C, such as count=30,40,50")?;
        // A comma inside brackets belongs to a list.
        let mut depth = 0;
        let values = values.split(|c| {
            depth += i32::from(matches!(c, '[' | '{')) - i32::from(matches!(c, ']' | '}'));
            c == ',' && depth == 0
        });
        let values = values
            .map(str::trim)
            .unique()
            .map(|value| Ok((value.to_owned(), format!("{rule}={value}").parse()?)));
        Ok(Self { rule: rule.trim().to_owned(), values: values.collect::<Result<_, String>>()? })
    }
}

/// The rulebook's version, which has no values, or one combination.
struct Trial<'a> {
    values: Vec<&'a (String, Setting)>,
    /// Its figures, in the order of [`FIGURES`], or why it could not run.
    outcome: Result<[Option<f64>; 6], String>,
}

impl Trial<'_> {
    fn figures(&self) -> [Option<f64>; 6] {
        self.outcome.clone().unwrap_or_default()
    }
}

impl Sweep {
    pub(crate) fn run(self) -> Result<()> {
        let (base, rulebook) =
            (self.input.index(self.index)?, Changes::default().index(self.index)?);
        let (combinations, indices) = self.combinations()?;
        let mut reader = self.input.index(self.index)?;
        let runnable = chain!([&rulebook], indices.iter().flatten());
        reader.profile.traded_values_since =
            runnable.filter_map(|index| index.profile.traded_values_since).min();
        let data = self.input.market(&[reader])?;

        let span = Span::default().from(self.from).to(self.to);
        let findings = market_data::findings(&data.market);
        let reference = rulebook.calculator.backtest(&data.market, span);
        let reference = reference.map_err(|error| data.failure(&rulebook, error))?;

        let done = AtomicU64::new(0);
        // The runs share most of their caveats, so each is merged as soon as it is known.
        let caveats = Mutex::new(data.caveats_of_run(&rulebook, &reference, &findings));
        let record = |index: &Result<Index, String>| {
            let index = index.as_ref()?;
            let run = index.calculator.backtest(&data.market, span);
            done.fetch_add(1, Relaxed);
            let run = run.map_err(|error| error.to_string())?;
            let own = data.caveats_of_run(index, &run, &findings);
            let mut all = caveats.lock().unwrap_or_else(PoisonError::into_inner);
            *all = Caveats::join([&*all, &own]);
            Ok(Record::of(&run))
        };
        let records: Vec<_> = progress::measured(
            "Sweeping",
            indices.len() as u64,
            || done.load(Relaxed),
            || indices.par_iter().map(record).collect(),
        );
        let benchmark = Record::of(&reference);
        let records = chain!([Ok(benchmark.clone())], records).collect_vec();
        let (from, to) = records
            .iter()
            .flatten()
            .map(Record::span)
            .reduce(|a, b| (a.0.max(b.0), a.1.min(b.1)))
            .unwrap_or_default();
        if from >= to {
            bail!(
                "the combinations have no two days in common.\n  Give a longer span, or fewer values."
            );
        }
        let benchmark = benchmark.within(from, to);
        let trials = chain!([Vec::new()], combinations).zip(records);
        let trials = trials
            .map(|(values, record)| Trial {
                values,
                outcome: record.map(|it| figures(&it.within(from, to), &benchmark)),
            })
            .collect_vec();

        let mut caveats = caveats.into_inner().unwrap_or_else(PoisonError::into_inner);
        let outcomes =
            trials[1..].iter().filter_map(|trial| trial.outcome.as_ref().ok()).collect_vec();
        if outcomes.len() > 1 && outcomes.iter().all_equal() {
            let idle =
                Caveats::new(Some(base.profile.id), [sources::NO_EFFECT.on(from)], &data.accepted);
            caveats = Caveats::join([&caveats, &idle]);
        }
        let caveats = self.input.vetted(&data, &caveats)?;
        let mut answer = Answer::new(
            &format!("{} combinations, {from} to {to}", indices.len()),
            &base,
            &data,
            &caveats,
        );
        answer.field("from", json!(from));
        answer.field("to", json!(to));
        self.tabulate(&mut answer, &trials, benchmark.years() >= 1.0);
        self.destination.write(
            &tables::marked(self.table(&trials), &base, &caveats),
            &format!("{}/sweep.html", self.index.id),
            || Page::of_sweep(&data, &base, &caveats, self.comparison(&trials, &benchmark)),
        )?;
        answer.print(&self.form);
        Ok(())
    }

    /// Each combination's values, and its index or why there can be none. A value that is
    /// impossible in every combination is a mistake, and is refused.
    #[allow(clippy::type_complexity)]
    fn combinations(&self) -> Result<(Vec<Vec<&(String, Setting)>>, Vec<Result<Index, String>>)> {
        if let Some(rule) = self.vary.iter().map(|varied| &varied.rule).duplicates().next() {
            bail!(Usage(format!("--vary has `{rule}` twice. Give all its values in one.")));
        } else if self
            .vary
            .iter()
            .fold(1, |count, varied| varied.values.len().saturating_mul(count))
            > MAX_COMBINATIONS
        {
            bail!(Usage(format!(
                "that is over {MAX_COMBINATIONS} combinations. Give fewer values."
            )));
        }
        let combinations =
            self.vary.iter().map(|varied| &varied.values).multi_cartesian_product().collect_vec();
        let changes = self.input.changes().read()?;
        let build = |values: &Vec<&(String, Setting)>| {
            let changes = changes.with(values.iter().map(|(_, setting)| setting.clone()));
            changes.index(self.index).map_err(|error| error.to_string())
        };
        let indices = combinations.iter().map(build).collect_vec();
        for value in self.vary.iter().flat_map(|varied| &varied.values) {
            let uses = combinations
                .iter()
                .zip(&indices)
                .filter(|(values, _)| values.iter().any(|used| std::ptr::eq(*used, value)));
            if let Some(errors) =
                uses.map(|(_, index)| index.as_ref().err()).collect::<Option<Vec<_>>>()
            {
                bail!(Usage(errors[0].clone()));
            }
        }
        Ok((combinations, indices))
    }

    fn tabulate(&self, answer: &mut Answer, trials: &[Trial], is_annual: bool) {
        let rules = self.vary.iter().map(|varied| format!(">{}", varied.rule));
        let headers = chain!(rules, FIGURES.map(|figure| format!(">{}", figure.replace('_', " "))))
            .collect_vec();
        let rows = trials.iter().map(|trial| {
            let values = trial
                .values
                .iter()
                .map(|(typed, _)| typed.clone())
                .pad_using(self.vary.len(), |_| "rulebook".to_owned());
            chain!(values, trial.figures().map(|figure| percent(figure, 2))).collect()
        });
        let period = if is_annual { "a year" } else { "over the whole span" };
        let caption = format!(
            "Total return, yield and turnover are {period}. Tracking error is against the rulebook."
        );
        answer.table(&caption, &headers.iter().map(String::as_str).collect_vec(), rows);
        let failures = trials.iter().filter_map(|trial| trial.outcome.as_ref().err());
        failures.unique().for_each(|failure| {
            answer.say(format!("A row of dashes is a combination that could not run: {failure}"))
        });
        let json = |trial: &Trial| {
            let rules: Map<_, _> = self
                .vary
                .iter()
                .zip(&trial.values)
                .map(|(varied, value)| (varied.rule.clone(), value.1.value().clone()))
                .collect();
            let figures = FIGURES.into_iter().zip(trial.figures().map(Value::from));
            chain!(
                [("rules", rules.into())],
                figures,
                [("error", json!(trial.outcome.as_ref().err()))]
            )
            .collect::<Value>()
        };
        answer.field("rulebook", json(&trials[0]));
        answer.field("combinations", trials[1..].iter().map(json).collect::<Value>());
    }

    /// The trials as the report's page reads them.
    fn comparison(&self, trials: &[Trial], benchmark: &Record) -> Value {
        let trial = |trial: &Trial| {
            let values = trial.values.iter().map(|(typed, _)| typed).collect_vec();
            json!({ "values": values, "figures": trial.figures(), "error": trial.outcome.as_ref().err() })
        };
        json!({
            "span": benchmark.span(),
            "isAnnual": benchmark.years() >= 1.0,
            "rules": self.vary.iter().map(|varied| &varied.rule).collect_vec(),
            "trials": trials.iter().map(trial).collect_vec(),
        })
    }

    fn table<'a>(&'a self, trials: &'a [Trial]) -> Table<'a> {
        Table::new(
            format!("{}/sweep", self.index.id),
            chain!(["rules"], FIGURES, ["error"]),
            trials,
            |trial: &Trial| {
                let rules = self
                    .vary
                    .iter()
                    .zip(&trial.values)
                    .map(|(varied, (typed, _))| format!("{}={typed}", varied.rule))
                    .join(" ");
                let figures = trial
                    .figures()
                    .map(|figure| Cell::rounded(figure.and_then(Decimal::from_f64_retain), 8));
                chain!(
                    [if rules.is_empty() { "rulebook".into() } else { rules.into() }],
                    figures,
                    [trial.outcome.clone().err().into()]
                )
            },
        )
    }
}

fn figures(record: &Record, benchmark: &Record) -> [Option<f64>; 6] {
    let total = record.performance(Variant::Total);
    [
        total.map(|it| it.annual_return.unwrap_or(it.total_return)),
        total.and_then(|it| it.volatility),
        total.map(|it| it.drawdown),
        Some(record.dividend_yield()),
        Some(record.turnover()),
        record.tracking_error(benchmark),
    ]
}
