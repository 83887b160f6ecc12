//! How stocks move with an index and with each other, from past prices.
//!
//! A search always finds the model's mistakes, and so looks better by that model than it is. Every
//! third week is therefore kept out of the model, and a tracking error is measured on those weeks.

use chrono::Datelike;
use index_core::{Calendar, NaiveDate, Stock, View};
use itertools::{Itertools, izip};
use nalgebra::DMatrix;
use rayon::prelude::*;

/// The business days that are read: about two years.
const HISTORY_DAYS: u32 = 490;
/// A day this many business days ago counts half as much as today.
const HALF_LIFE: f64 = 125.0;
/// A day is used if stocks with this much of the index's weight have a return.
const COVERAGE: f64 = 0.8;
/// A larger daily return counts as this much. It is as likely a fault in the data as a risk.
const LARGEST_RETURN: f64 = 0.25;
/// The fewest unseen days that give a tracking error.
const MIN_UNSEEN_DAYS: usize = 15;

/// Each estimate starts from a typical value, which counts as much as this many days of returns.
const PRIOR_DAYS: f64 = 20.0;
const TYPICAL_INDEX_VARIANCE: f64 = 0.18 * 0.18 / Calendar::BUSINESS_DAYS_A_YEAR;
const TYPICAL_OWN_VARIANCE: f64 = 0.25 * 0.25 / Calendar::BUSINESS_DAYS_A_YEAR;
/// How much is believed of two stocks' past co-movement beyond the index, in one sector or in two.
const BELIEF_IN_A_SECTOR: f64 = 0.6;
const BELIEF_ACROSS_SECTORS: f64 = 0.3;
/// The search counts the risk of holding cash this many times more. Otherwise it would lean on
/// uncertain betas to leave cash idle, which also costs return.
const CASH_AVERSION: f64 = 3.0;

/// The risk of some stocks against an index of them.
#[derive(Clone, Debug)]
pub struct RiskModel {
    /// The annual covariance of the stocks' returns, as the search counts it.
    pub(crate) covariance: DMatrix<f64>,
    /// Their weights in the index.
    pub(crate) target: Vec<f64>,
    exposures: Vec<Exposure>,
    /// The days that the model has not seen.
    unseen: Vec<Day>,
}

#[derive(Clone, Debug)]
pub(crate) struct Day {
    date: NaiveDate,
    /// How much it counts, from 1 for the latest.
    weight: f64,
    index_return: f64,
    returns: Vec<Option<f64>>,
}

#[derive(Clone, Copy, Debug)]
struct Exposure {
    beta: f64,
    /// The daily variance that the index does not explain.
    own_variance: f64,
}

impl RiskModel {
    /// Estimates it from the prices in `view`. `target` has each stock with its weight in the index,
    /// which is 0 for one that is only held. Its order is that of every list that follows.
    pub fn estimate(view: &View, target: &[(Stock, f64)]) -> Self {
        let calendar = view.calendar();
        let dates = calendar.days(calendar.before(view.date(), HISTORY_DAYS - 1), view.date());
        let day = |(age, &date): (usize, &NaiveDate)| {
            let returns = target.iter().map(|&(stock, _)| daily_return(&view.on(date), stock));
            Day::new(date, age, returns.collect(), target.iter().map(|(_, weight)| *weight))
        };
        let days = dates.par_iter().rev().enumerate().filter_map(day).collect();
        let sectors = target.iter().map(|&(stock, _)| view.sector(stock)).collect_vec();
        Self::fit(days, target.iter().map(|(_, weight)| *weight).collect(), &sectors)
    }

    pub(crate) fn fit(days: Vec<Day>, target: Vec<f64>, sectors: &[Option<&str>]) -> Self {
        let (unseen, seen): (Vec<_>, Vec<_>) = days.into_iter().partition(Day::is_unseen);
        let squares = seen.iter().map(|day| (day.weight, day.index_return.powi(2)));
        let index_variance = shrunk_mean(squares, TYPICAL_INDEX_VARIANCE);
        let exposures = (0..target.len()).map(|at| Exposure::of(&seen, at, index_variance));
        let exposures = exposures.collect_vec();

        let total_weight = PRIOR_DAYS + seen.iter().map(|day| day.weight).sum::<f64>();
        let residuals = DMatrix::from_fn(target.len(), seen.len(), |stock, day| {
            let day = &seen[day];
            let residual = exposures[stock].residual(day, stock).unwrap_or(0.0);
            residual * (day.weight / total_weight).sqrt()
        });
        let mut covariance = &residuals * residuals.transpose();
        let groups = sectors.iter().map(|own| sectors.iter().position(|other| other == own));
        let groups = groups.collect_vec();
        for (b, mut column) in covariance.column_iter_mut().enumerate() {
            for (a, cell) in column.iter_mut().enumerate() {
                let beyond_the_index = if a == b {
                    exposures[a].own_variance
                } else if groups[a] == groups[b] && sectors[a].is_some() {
                    BELIEF_IN_A_SECTOR * *cell
                } else {
                    BELIEF_ACROSS_SECTORS * *cell
                };
                let betas = exposures[a].beta * exposures[b].beta;
                let with_the_index = (betas + CASH_AVERSION) * index_variance;
                *cell = (with_the_index + beyond_the_index) * Calendar::BUSINESS_DAYS_A_YEAR;
            }
        }
        Self { covariance, target, exposures, unseen }
    }

    /// The annual tracking error to expect of these weights. What they leave of 1 is cash. `None`
    /// if there are too few days of prices: it takes about two months.
    pub fn tracking_error(&self, weights: &[f64]) -> Option<f64> {
        if self.unseen.len() < MIN_UNSEEN_DAYS {
            return None;
        }
        let mut squares = 0.0;
        let mut total_weight = 0.0;
        for day in &self.unseen {
            let mut difference = 0.0;
            let mut unobserved = 0.0;
            for (held, wanted, exposure, change) in
                izip!(weights, &self.target, &self.exposures, &day.returns)
            {
                let active = held - wanted;
                difference += active * change.unwrap_or(exposure.beta * day.index_return);
                if change.is_none() {
                    unobserved += active * active * exposure.own_variance;
                }
            }
            squares += day.weight * (difference * difference + unobserved);
            total_weight += day.weight;
        }
        Some((squares / total_weight * Calendar::BUSINESS_DAYS_A_YEAR).sqrt())
    }
}

impl Day {
    /// `None` if too little of the index has a return, or no price moved.
    pub(crate) fn new(
        date: NaiveDate,
        age: usize,
        returns: Vec<Option<f64>>,
        weights: impl IntoIterator<Item = f64>,
    ) -> Option<Self> {
        let mut covered = 0.0;
        let mut sum = 0.0;
        for (change, weight) in returns.iter().zip(weights) {
            if let Some(change) = change {
                covered += weight;
                sum += weight * change;
            }
        }
        if covered < COVERAGE || returns.iter().flatten().all(|&change| change == 0.0) {
            return None;
        }
        let weight = 0.5_f64.powf(age as f64 / HALF_LIFE);
        Some(Self { date, weight, index_return: sum / covered, returns })
    }

    /// Weeks are counted from a fixed day, so no later run shows the model a week that judged it.
    fn is_unseen(&self) -> bool {
        let week = (self.date.num_days_from_ce() - 1) / 7;
        week % 3 == 0
    }
}

impl Exposure {
    fn of(days: &[Day], stock: usize, index_variance: f64) -> Self {
        let mut products = PRIOR_DAYS * index_variance;
        let mut squares = PRIOR_DAYS * index_variance;
        for day in days {
            if let Some(change) = day.returns[stock] {
                products += day.weight * change * day.index_return;
                squares += day.weight * day.index_return.powi(2);
            }
        }
        let mut exposure = Self { beta: products / squares, own_variance: 0.0 };
        let square = |day: &Day| Some((day.weight, exposure.residual(day, stock)?.powi(2)));
        let own_variance = shrunk_mean(days.iter().filter_map(square), TYPICAL_OWN_VARIANCE);
        exposure.own_variance = own_variance;
        exposure
    }

    fn residual(&self, day: &Day, stock: usize) -> Option<f64> {
        Some(day.returns[stock]? - self.beta * day.index_return)
    }
}

/// The mean of some weighted values, drawn towards a typical one.
fn shrunk_mean(values: impl Iterator<Item = (f64, f64)>, typical: f64) -> f64 {
    let mut sum = PRIOR_DAYS * typical;
    let mut total_weight = PRIOR_DAYS;
    for (weight, value) in values {
        sum += weight * value;
        total_weight += weight;
    }
    sum / total_weight
}

/// It is measured from the base price, so a split is no return.
fn daily_return(day: &View, stock: Stock) -> Option<f64> {
    let base_price = day.at_open().price(stock)?.as_f64();
    let change = day.price(stock)?.as_f64() / base_price - 1.0;
    change.is_finite().then(|| change.clamp(-LARGEST_RETURN, LARGEST_RETURN))
}
