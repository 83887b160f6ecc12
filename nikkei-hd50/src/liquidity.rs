//! 4(4)②: liquidity, which scales a weight factor and breaks a tie in the ranking.

use index_core::measures::yearly_traded_value;
use index_core::{NaiveDate, View};

use crate::{List, Rules};

/// Sorts the whole universe with the most traded first, and gives each the factor of its band.
pub(crate) fn rank_by_liquidity(rules: &Rules, view: &View, base: NaiveDate, list: &mut List) {
    let stocks = list.stocks();
    let traded_values = view.measured_once(|view| {
        stocks.iter().map(|&stock| yearly_traded_value(view, stock, base)).collect::<Vec<_>>()
    });
    for (figures, &traded_value) in list.figures_mut().zip(traded_values.iter()) {
        figures.traded_value = Some(traded_value);
    }
    list.break_ties_by(|_, figures| figures.traded_value);

    let factors = &rules.liquidity_factors;
    for (at, figures) in list.figures_mut().enumerate() {
        let band = at / rules.liquidity_band;
        figures.liquidity_rank = Some(at + 1);
        figures.liquidity_factor = factors.get(band).or(factors.last()).copied();
    }
}
