//! A cap on each stock and one on each sector, which hold at once.

use std::collections::{BTreeMap, BTreeSet};

use rust_decimal::Decimal;

use crate::capping::cap_factors;
use crate::{Basket, View, Weighting, settle};

/// The largest weight of a stock and of a sector. A stock with no sector has only the first.
///
/// What a cap takes off goes to the stocks that no cap holds, in proportion to their weights. Within
/// a capped sector, the stocks keep their proportions as far as their own cap allows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Caps {
    /// For one stock.
    pub stock: Option<Decimal>,
    /// For one sector of `securities`.
    pub sector: Option<Decimal>,
}

/// Why the weights cannot add up to 100% within the [`Caps`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each field is a number that its variant names")]
pub enum UnmetCap {
    /// So few stocks make at most this weight.
    Stock { stocks: usize, most: Decimal },
    /// So few sectors make at most this weight.
    Sector { sectors: usize, most: Decimal },
}

/// One stock of a basket.
struct Member<'a> {
    value: Decimal,
    sector: Option<&'a str>,
}

impl Caps {
    /// Both caps. `None` is no cap.
    pub fn new(stock: Option<Decimal>, sector: Option<Decimal>) -> Self {
        Self { stock, sector }
    }

    /// Multiplies each holding's factor so that both caps hold at the view's prices. A stock that
    /// neither cap touches keeps its factor (reading 6).
    ///
    /// # Errors
    ///
    /// If they cannot both be met. The basket is then left as it was.
    pub fn apply(
        self,
        view: &View,
        weighting: Weighting,
        basket: &mut Basket,
    ) -> Result<(), UnmetCap> {
        // On made-up prices only the picks are asked for, and no cap changes those.
        if self == Self::default() || view.is_made_up() {
            return Ok(());
        }
        let mut members = Vec::new();
        for (&stock, &holding) in basket.iter() {
            let value = weighting.value(view, stock, holding).unwrap_or_default();
            members.push(Member { value, sector: view.sector(stock) });
        }
        for (holding, factor) in basket.values_mut().zip(self.factors(&members)?) {
            holding.factor = weighting.rounded(holding.factor * factor);
        }
        Ok(())
    }

    fn factors(self, members: &[Member]) -> Result<Vec<Decimal>, UnmetCap> {
        let cap = self.stock.unwrap_or(Decimal::ONE);
        let values: Vec<_> = members.iter().map(|member| member.value).collect();
        let stocks = values.iter().filter(|value| !value.is_zero()).count();
        let too_few = UnmetCap::Stock { stocks, most: cap.saturating_mul(stocks.into()) };
        let by_stock = cap_factors(&values, cap).ok_or(too_few)?;
        let Some(sector_cap) = self.sector else { return Ok(by_stock) };

        let room = room(members, cap, sector_cap);
        let weights = weights(members, cap, sector_cap).ok_or(room)?;
        let rates: Vec<_> = weights
            .iter()
            .zip(&values)
            .map(|(weight, value)| rate(*weight, *value, &values))
            .collect();
        let uncapped = rates.iter().flatten().copied().max().ok_or(room)?;
        let factor = |rate: Option<Decimal>| {
            let factor = rate.and_then(|rate| rate.checked_div(uncapped));
            factor.filter(|&factor| settle(factor) != Decimal::ONE).unwrap_or(Decimal::ONE)
        };
        Ok(rates.into_iter().map(factor).collect())
    }
}

/// A stock's weight over its value. The largest value sets the scale, so that no digit is lost.
fn rate(weight: Decimal, value: Decimal, values: &[Decimal]) -> Option<Decimal> {
    weight.checked_mul(*values.iter().max()?)?.checked_div(value)
}

/// How much the members could weigh at most.
fn room(members: &[Member], cap: Decimal, sector_cap: Decimal) -> UnmetCap {
    let mut by_sector = BTreeMap::<_, Decimal>::new();
    for member in members.iter().filter(|member| !member.value.is_zero()) {
        *by_sector.entry(member.sector).or_default() += cap;
    }
    let unsectored = by_sector.remove(&None).unwrap_or_default();
    let most = by_sector.values().map(|&most| most.min(sector_cap)).sum::<Decimal>();
    UnmetCap::Sector { sectors: by_sector.len(), most: most + unsectored }
}

/// Holding one sector at its cap raises the others, so it repeats until none is over.
fn weights(members: &[Member], cap: Decimal, sector_cap: Decimal) -> Option<Vec<Decimal>> {
    let mut weights = vec![Decimal::ZERO; members.len()];
    let mut held = BTreeSet::new();
    loop {
        let is_free = |member: &Member| member.sector.is_none_or(|sector| !held.contains(sector));
        let left = Decimal::ONE - sector_cap * Decimal::from(held.len());
        share_out(left, cap, members, is_free, &mut weights)?;

        let mut totals = BTreeMap::<&str, Decimal>::new();
        for (member, weight) in members.iter().zip(&weights) {
            if let Some(sector) = member.sector {
                *totals.entry(sector).or_default() += weight;
            }
        }
        totals.retain(|sector, total| !held.contains(sector) && settle(*total) > sector_cap);
        if totals.is_empty() {
            return Some(weights);
        }
        for sector in totals.into_keys() {
            share_out(sector_cap, cap, members, |it| it.sector == Some(sector), &mut weights)?;
            held.insert(sector);
        }
    }
}

/// Shares `total` among some members by value, with none over `cap`. `None` if they are too few.
fn share_out(
    total: Decimal,
    cap: Decimal,
    members: &[Member],
    takes_part: impl Fn(&Member) -> bool,
    weights: &mut [Decimal],
) -> Option<()> {
    let places: Vec<_> = (0..members.len()).filter(|&at| takes_part(&members[at])).collect();
    let values: Vec<_> = places.iter().map(|&at| members[at].value).collect();
    let factors = cap_factors(&values, cap.checked_div(total)?.min(Decimal::ONE))?;
    let capped: Vec<_> = values.iter().zip(factors).map(|(value, factor)| value * factor).collect();
    let sum: Decimal = capped.iter().sum();
    for (at, value) in places.into_iter().zip(capped) {
        weights[at] = value.checked_div(sum)? * total;
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;
    use rust_decimal::dec;

    use super::*;

    fn capped(caps: Caps, stocks: &[(&'static str, u64)]) -> Result<Vec<Decimal>, UnmetCap> {
        let member = |&(sector, value): &(&'static str, u64)| Member {
            value: value.into(),
            sector: Some(sector).filter(|sector| !sector.is_empty()),
        };
        let members: Vec<_> = stocks.iter().map(member).collect();
        let factors = caps.factors(&members)?;
        let values: Vec<_> =
            members.iter().zip(factors).map(|(it, factor)| it.value * factor).collect();
        let total: Decimal = values.iter().sum();
        Ok(values.iter().map(|value| settle(value / total)).collect())
    }

    #[test]
    fn a_capped_sector_keeps_its_proportions_and_can_push_another_over() {
        // Banks go from 60% to 40%, which lifts steel from 30% to 45%. With both at 40%, food has 20%.
        let stocks = [("bank", 45), ("bank", 15), ("steel", 30), ("food", 10)];
        let weights = capped(Caps::new(None, Some(dec!(0.4))), &stocks);
        assert_eq!(weights.unwrap(), [dec!(0.3), dec!(0.1), dec!(0.4), dec!(0.2)]);
    }

    #[test]
    fn a_stocks_cap_holds_inside_a_capped_sector() {
        // Banks have 40%, of which the larger may have only 25%. The other three share 60%.
        let stocks = [("bank", 54), ("bank", 16), ("steel", 10), ("food", 10), ("", 10)];
        let weights = capped(Caps::new(Some(dec!(0.25)), Some(dec!(0.4))), &stocks);
        assert_eq!(weights.unwrap(), [dec!(0.25), dec!(0.15), dec!(0.2), dec!(0.2), dec!(0.2)]);
    }

    #[test]
    fn caps_that_leave_too_little_room_say_how_much() {
        // Each cap alone could be met, but together they allow 50% + 30%.
        let stocks = [("bank", 5), ("bank", 4), ("bank", 3), ("steel", 2)];
        let unmet = capped(Caps::new(Some(dec!(0.3)), Some(dec!(0.5))), &stocks);
        assert_eq!(unmet, Err(UnmetCap::Sector { sectors: 2, most: dec!(0.8) }));
        let unmet = capped(Caps::new(Some(dec!(0.2)), None), &stocks);
        assert_eq!(unmet, Err(UnmetCap::Stock { stocks: 4, most: dec!(0.8) }));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn both_caps_hold_whenever_there_is_room(
            drawn in prop::collection::vec((0usize..7, 1u64..3000), 10..40),
            percent in 3i64..20,
            sector_percent in 12i64..40,
        ) {
            let names = ["a", "b", "c", "d", "e", "f", "g"];
            let stocks: Vec<_> = drawn.iter().map(|&(at, size)| (names[at], size.pow(4))).collect();
            let cap = Decimal::new(percent, 2);
            let sector_cap = Decimal::new(sector_percent, 2);
            let count = |name| Decimal::from(stocks.iter().filter(|it| it.0 == name).count());
            let room: Decimal = names.iter().map(|&name| (count(name) * cap).min(sector_cap)).sum();

            let outcome = capped(Caps::new(Some(cap), Some(sector_cap)), &stocks);
            prop_assert_eq!(outcome.is_ok(), room >= Decimal::ONE);
            let weights = outcome.unwrap_or_default();
            prop_assert!(weights.iter().all(|weight| *weight <= cap + dec!(1e-12)));
            for name in names {
                let of_sector = stocks.iter().zip(&weights).filter(|(it, _)| it.0 == name);
                prop_assert!(of_sector.map(|(_, weight)| weight).sum::<Decimal>() <= sector_cap + dec!(1e-12));
            }
        }
    }
}
