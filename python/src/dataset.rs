//! A market, and the questions about it. One with no tables or page answers in JSON.

#![allow(clippy::too_many_arguments, reason = "each method takes its command's flags")]

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;

use jpindex::index_core::{Code, Decimal};
use jpindex::market_data::{self, Acceptance, StandIn};
use jpindex::{
    DailyOptions, Every, FlowOptions, LiveOptions, RebalanceOptions, ReviewOptions, SweepPlan,
    Variation,
};
use pyo3::prelude::*;

use crate::answer::{Answer, Kind};
use crate::arguments::{self, date, number, one_of, optional_date, span, yen};
use crate::error::Outcome;
use crate::index::{Index, unwrapped};
use crate::language::json;
use crate::work::{self, calculate};
use crate::{frames, live};

#[pyclass(frozen, module = "jpindex._native")]
pub(crate) struct Dataset(jpindex::Dataset);

#[pymethods]
impl Dataset {
    #[staticmethod]
    fn open(py: Python, folder: PathBuf) -> Outcome<Self> {
        calculate(py, move || Ok(Self(jpindex::Dataset::open(folder)?)))
    }

    #[staticmethod]
    fn sample(py: Python) -> Outcome<Self> {
        calculate(py, || Ok(Self(jpindex::Dataset::sample())))
    }

    #[staticmethod]
    fn from_frames(py: Python, tables: Vec<(String, Bound<PyAny>)>) -> Outcome<Self> {
        let frames = tables.iter().map(|(name, table)| frames::frame(name, table));
        let frames = frames.collect::<Outcome<Vec<_>>>()?;
        work::whole(py, move || Ok(Self(jpindex::Dataset::from_frames(frames)?)))
    }

    /// The first and last priced day, and the number of stocks.
    fn extent(&self) -> (String, String, usize) {
        let market = self.0.market();
        let (first, last) = market.facts().prices.span().unwrap_or_default();
        (first.to_string(), last.to_string(), market.stocks().len())
    }

    fn write(&self, py: Python, folder: PathBuf) -> Outcome<()> {
        work::whole(py, || Ok(market_data::write_folder(self.0.market().facts(), folder)?))
    }

    fn with_stand_ins(&self, py: Python, names: Vec<String>) -> Outcome<Self> {
        let named = names.iter().map(|name| one_of("stand_in", name, StandIn::ALL, StandIn::name));
        let stand_ins = named.collect::<Outcome<Vec<_>>>()?;
        let data = self.0.clone();
        calculate(py, move || Ok(Self(data.with_stand_ins(&stand_ins)?)))
    }

    fn on_terms(&self, accept: Vec<String>, strict: bool) -> Outcome<Self> {
        let mut acceptances = Vec::new();
        for case in &accept {
            let acceptance = case.parse::<Acceptance>();
            acceptances.push(acceptance.map_err(|form| arguments::mistake("accept", case, form))?);
        }
        Ok(Self(self.0.clone().accepting(&acceptances).strict(strict)))
    }

    fn backtest(
        &self,
        py: Python,
        indices: Vec<Index>,
        may_leave_out: bool,
        start: Option<&str>,
        end: Option<&str>,
        cost: Option<&str>,
        benchmark: Option<Index>,
        holdings_every: Option<&str>,
    ) -> Outcome<Answer> {
        let data = self.0.clone();
        let indices = unwrapped(indices);
        let span = span(start, end)?;
        let cost = cost.map(|cost| number("cost", cost)).transpose()?;
        let period =
            |word| one_of("holdings_every", word, &[Every::Day, Every::Month], Every::name);
        let every = holdings_every.map(period).transpose()?;
        calculate(py, move || {
            let mut backtest = if may_leave_out {
                data.backtest_available(&indices, span)?
            } else {
                data.backtest(&indices, span)?
            };
            if let Some(every) = every {
                backtest = backtest.with_holdings_every(every);
            }
            if let Some(cost) = cost {
                backtest = backtest.with_cost(cost)?;
            }
            if let Some(benchmark) = benchmark {
                backtest = backtest.against(&benchmark.0)?;
            }
            Ok(Answer(Kind::Backtest(backtest)))
        })
    }

    fn review(
        &self,
        py: Python,
        index: Index,
        as_of: Option<&str>,
        next: bool,
        paths: Option<u32>,
        seed: u64,
        fund_size: Option<&str>,
    ) -> Outcome<Answer> {
        let data = self.0.clone();
        let mut options = ReviewOptions::default();
        options.as_of = optional_date("as_of", as_of)?;
        options.next = next;
        options.paths = paths;
        options.seed = seed;
        options.fund_size = fund_size.map(|size| yen("fund_size", size)).transpose()?;
        calculate(py, move || Ok(Answer(Kind::Review(data.review(&index.0, &options)?))))
    }

    fn flows(
        &self,
        py: Python,
        assets: Vec<(Index, String)>,
        as_of: Option<&str>,
        paths: Option<u32>,
        seed: u64,
    ) -> Outcome<Answer> {
        let data = self.0.clone();
        let assets =
            assets.into_iter().map(|(index, amount)| Ok((index.0, yen("assets", &amount)?)));
        let assets = assets.collect::<Outcome<Vec<_>>>()?;
        let mut options = FlowOptions::default();
        options.as_of = optional_date("as_of", as_of)?;
        options.paths = paths;
        options.seed = seed;
        calculate(py, move || Ok(Answer(Kind::Flows(data.flows(&assets, &options)?))))
    }

    fn rebalance(
        &self,
        py: Python,
        index: Index,
        holdings: Option<Bound<PyAny>>,
        cash: &str,
        as_of: Option<&str>,
        after_review: bool,
        keep: Vec<String>,
        exclude: Vec<String>,
        lot: u32,
        cost: &str,
        min_order: &str,
        max_stocks: Option<usize>,
        tax: &str,
    ) -> Outcome<Answer> {
        let data = self.0.clone();
        let mut options = RebalanceOptions::default();
        options.holdings = holdings.map(|it| read_holdings(&it)).transpose()?.unwrap_or_default();
        options.cash = yen("cash", cash)?;
        options.as_of = optional_date("as_of", as_of)?;
        options.after_review = after_review;
        options.keep = codes("keep", &keep)?;
        options.exclude = codes("exclude", &exclude)?;
        options.limits.lot = lot;
        options.limits.cost = number("cost", cost)?;
        options.limits.min_order = yen("min_order", min_order)?;
        options.limits.max_stocks = max_stocks;
        options.tax_rate = number("tax", tax)? / Decimal::ONE_HUNDRED;
        calculate(py, move || Ok(Answer(Kind::Orders(data.rebalance(&index.0, &options)?))))
    }

    /// Each of `vary` is a rule, and its values as JSON.
    fn sweep(
        &self,
        py: Python,
        index: Index,
        vary: Vec<(String, Vec<String>)>,
        start: Option<&str>,
        end: Option<&str>,
        split: Option<&str>,
        cost: Option<&str>,
    ) -> Outcome<Answer> {
        let data = self.0.clone();
        let span = span(start, end)?;
        let split = optional_date("split", split)?;
        let cost = cost.map(|cost| number("cost", cost)).transpose()?;
        let plan = calculate(py, move || {
            let mut variations = Vec::new();
            for (rule, values) in vary {
                let values = values.iter().map(|value| arguments::json(value));
                variations.push(Variation::new(&rule, &values.collect::<Outcome<Vec<_>>>()?)?);
            }
            Ok(Arc::new(SweepPlan::new(&index.0, &variations)?.split(split).cost(cost)))
        })?;
        let running = Arc::clone(&plan);
        let sweep = move || Ok(Answer(Kind::Sweep(data.sweep(&running, span)?)));
        work::until_stopped(py, sweep, move || plan.stop())
    }

    fn explain(
        &self,
        py: Python,
        index: Index,
        day: &str,
        code: Option<&str>,
        start: Option<&str>,
    ) -> Outcome<String> {
        let data = self.0.clone();
        let day = date("date", day)?;
        let code = code.map(|code| arguments::code("code", code)).transpose()?;
        let start = optional_date("start", start)?;
        calculate(py, move || match code {
            Some(code) => json(&data.explain_stock(&index.0, code, day, start)?),
            None => json(&data.explain_day(&index.0, day, start)?),
        })
    }

    fn compare(
        &self,
        py: Python,
        index: Index,
        start: Option<&str>,
        end: Option<&str>,
        tolerance: f64,
    ) -> Outcome<String> {
        let data = self.0.clone();
        let span = span(start, end)?;
        calculate(py, move || json(&data.compare(&index.0, span, tolerance)?))
    }

    fn check(&self, py: Python, indices: Vec<Index>) -> Outcome<String> {
        let data = self.0.clone();
        calculate(py, move || json(&data.check(&unwrapped(indices))?))
    }

    fn daily(
        &self,
        py: Python,
        indices: Vec<Index>,
        may_leave_out: bool,
        day: &str,
        out: PathBuf,
        start: Option<&str>,
    ) -> Outcome<String> {
        let mut options = DailyOptions::new(date("date", day)?, out);
        options.from = optional_date("start", start)?;
        options.may_leave_out = may_leave_out;
        work::whole(py, || json(&self.0.daily(&unwrapped(indices), &options)?))
    }

    fn live(
        &self,
        py: Python,
        index: Index,
        day: &str,
        start: Option<&str>,
        history: Option<PathBuf>,
    ) -> Outcome<live::Live> {
        let data = self.0.clone();
        let mut options = LiveOptions::new(date("date", day)?);
        options.from = optional_date("start", start)?;
        options.history = history;
        calculate(py, move || Ok(live::Live::new(data.live(&index.0, &options)?)))
    }
}

fn codes(name: &str, texts: &[String]) -> Outcome<BTreeSet<Code>> {
    texts.iter().map(|text| arguments::code(name, text)).collect()
}

/// From a file's path, or a table.
fn read_holdings(holdings: &Bound<PyAny>) -> Outcome<BTreeMap<Code, u64>> {
    if let Ok(file) = holdings.extract::<PathBuf>() {
        return work::whole(holdings.py(), || Ok(market_data::read_holdings(file)?));
    }
    let frame = frames::frame("holdings", holdings)?;
    work::whole(holdings.py(), || Ok(market_data::holdings_from_frame(frame)?))
}
