//! An index against its benchmark, with the effects summed by sector and by stock.

use std::collections::BTreeMap;

use itertools::Itertools;
use serde::Serialize;

use super::{Both, short};
use crate::Relative;

/// Allocation, selection and dividends.
type Effects = [f64; 3];

#[derive(Serialize)]
pub(super) struct BenchmarkPanel<'a> {
    name: Both,
    figures: &'a Relative,
    /// The best first. The rounding of levels has no name.
    sectors: Vec<(String, Effects)>,
    /// The largest first, of either sign.
    stocks: Vec<(String, Effects)>,
}

impl<'a> BenchmarkPanel<'a> {
    pub(super) fn of(relative: &'a Relative) -> Self {
        let mut sectors = BTreeMap::<String, Effects>::new();
        let mut stocks = BTreeMap::<String, Effects>::new();
        for row in &relative.attribution {
            let sector = row.sector.clone().unwrap_or_default();
            sectors.entry(sector).or_default()[row.kind as usize] += row.effect;
            if let Some(code) = row.code {
                stocks.entry(code.to_string()).or_default()[row.kind as usize] += row.effect;
            }
        }
        let largest_first = |sums: BTreeMap<String, Effects>, size: fn(f64) -> f64| {
            let size = |(_, effects): &(String, Effects)| size(effects.iter().sum());
            let rows = sums.into_iter().map(|(name, effects)| (name, effects.map(short)));
            rows.sorted_by(|a, b| size(b).total_cmp(&size(a))).collect()
        };
        Self {
            name: Both::of(&relative.name),
            figures: relative,
            sectors: largest_first(sectors, |sum| sum),
            stocks: largest_first(stocks, f64::abs),
        }
    }
}
