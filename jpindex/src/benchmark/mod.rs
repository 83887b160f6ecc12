//! An index against a benchmark. `docs/results.md` defines each figure.

mod effects;

use std::collections::BTreeMap;

use index_core::{Calendar, Decimal, Market, NaiveDate, Run, Text, Variant};
use itertools::{Itertools, izip};
use serde::Serialize;
use statrs::statistics::Statistics;

pub use self::effects::{Effect, EffectKind};
use crate::error::fail;
use crate::holdings::Members;
use crate::output::tables::{self, FRACTION};
use crate::performance::{Record, daily_returns, float};
use crate::{Cell, Column, IndexRun, Result, Table};

/// An index's total return against a benchmark's, over the days that both have. Rates are fractions.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Relative {
    /// The benchmark's id.
    pub benchmark: &'static str,
    /// The first day.
    pub from: NaiveDate,
    /// The last day.
    pub to: NaiveDate,
    /// The index's return over those days, less the benchmark's.
    pub excess_return: f64,
    /// The same for their returns a year. `None` for under a year.
    pub annual_excess_return: Option<f64>,
    /// The annual standard deviation of the daily differences.
    pub tracking_error: Option<f64>,
    /// The annual mean of the daily differences, over the tracking error.
    pub information_ratio: Option<f64>,
    /// The slope of the index's daily returns on the benchmark's.
    pub beta: Option<f64>,
    /// Half the sum of the differences in weight, on the last day.
    pub active_share: f64,
    /// The parts of `excess_return`, which add up to it.
    #[serde(skip)]
    pub attribution: Vec<Effect>,
    #[serde(skip)]
    pub(crate) name: Text,
}

impl Relative {
    pub(crate) fn of(
        market: &Market,
        index: &IndexRun,
        benchmark: &Run,
        benchmark_record: &Record,
    ) -> Result<Self> {
        let run = &index.run;
        let from = run.from().max(benchmark.from());
        let to = run.to().min(benchmark.to());
        if from >= to {
            fail!(
                CannotRun,
                "{id} and its benchmark {other} have no two days in common.\n  Give a longer span, or another benchmark.",
                "{id} とベンチマークの {other} に、共通する日が2日以上ありません。\n  期間を延ばすか、別のベンチマークを指定してください。",
                id = run.profile.id,
                other = benchmark.profile.id
            );
        }
        let own = index.record.within(from, to);
        let other = benchmark_record.within(from, to);
        let returns = |record: &Record| {
            daily_returns(&record.levels(Variant::Total).unwrap_or_default()).collect_vec()
        };
        let own_returns = returns(&own);
        let other_returns = returns(&other);
        let figures = own.performance(Variant::Total).zip(other.performance(Variant::Total));
        let tracking_error = own.tracking_error(&other);
        let mean_excess = izip!(&own_returns, &other_returns).map(|(a, b)| a - b).mean();
        let beta =
            own_returns.iter().covariance(other_returns.iter()) / other_returns.iter().variance();
        Ok(Self {
            benchmark: benchmark.profile.id,
            from,
            to,
            excess_return: figures.map_or(f64::NAN, |(a, b)| a.total_return - b.total_return),
            annual_excess_return: figures
                .and_then(|(a, b)| Some(a.annual_return? - b.annual_return?)),
            tracking_error,
            information_ratio: tracking_error
                .filter(|&error| error > 0.0)
                .map(|error| mean_excess * Calendar::BUSINESS_DAYS_A_YEAR / error),
            beta: beta.is_finite().then_some(beta),
            active_share: active_share(market, run, benchmark, to),
            attribution: effects::linked(market, run, benchmark, from, to),
            name: benchmark.profile.name.clone(),
        })
    }

    pub(crate) fn table<'a>(&'a self, path: String, market: &'a Market) -> Table<'a> {
        let columns = [
            Column::text("sector"),
            Column::text("code"),
            Column::text("kind"),
            Column::weight("effect"),
            Column::text("name"),
        ];
        Table::new(path, columns, &self.attribution, |row: &Effect| {
            [
                row.sector.clone().into(),
                row.code.into(),
                row.kind.name().into(),
                Cell::rounded(Decimal::from_f64_retain(row.effect), FRACTION),
                row.code.map(|code| tables::name(market, code)).into(),
            ]
        })
    }
}

fn active_share(market: &Market, run: &Run, benchmark: &Run, date: NaiveDate) -> f64 {
    let view = market.view(date);
    let mut differences = BTreeMap::<_, f64>::new();
    for (run, sign) in [(run, 1.0), (benchmark, -1.0)] {
        let value = run.close(date).map_or(f64::NAN, |close| float(close.market_value));
        for (&stock, shares) in Members::of(run).on(date) {
            let held = float(shares.count()) * float(view.price(stock).unwrap_or_default());
            *differences.entry(stock).or_default() += sign * held / value;
        }
    }
    differences.values().map(|difference| difference.abs()).sum::<f64>() / 2.0
}
