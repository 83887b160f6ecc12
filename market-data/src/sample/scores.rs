//! A made-up score, as a user might keep one.

use index_core::Decimal;
use index_core::facts::{Financials, Score};

use super::dice::Dice;

/// The score has its own dice, so that it changes no other table.
const SEED: u64 = 2;

/// A `quality` from 0 to 100 on the day of each year's results. It is pure chance.
pub(super) fn quality(financials: &[Financials]) -> Vec<Score> {
    let mut dice = Dice::new(SEED);
    let days: std::collections::BTreeSet<_> =
        financials.iter().map(|row| (row.code, row.announced)).collect();
    let mut scores = Vec::new();
    for (code, date) in days {
        let mut score = Score::new(code, "quality".to_owned(), date);
        score.value = Some(Decimal::new(dice.below(1001) as i64, 1));
        scores.push(score);
    }
    scores
}
