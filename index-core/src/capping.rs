use rust_decimal::Decimal;

use crate::{Basket, Category, Concern, Error, View, Warning, Weighting, settle, show, text};

static UNREACHABLE: Concern = Concern::new(
    "cap-not-applied",
    [
        "reviews had too few stocks for the weight cap, and applied none",
        "銘柄数が少なく、ウエイト上限を適用できなかった定期入替があります",
    ],
    [
        "Add the missing stocks' data, or raise the rule `cap`.",
        "不足する銘柄のデータを追加するか、ルール `cap` を引き上げてください。",
    ],
)
.of(Category::Assumption);

/// Checks a pair of rules: `count` stocks must be able to make a whole at `cap` each.
///
/// # Errors
///
/// If they cannot.
pub fn check_cap(count: usize, cap: Decimal) -> Result<(), Error> {
    if cap.saturating_mul(count.into()) >= Decimal::ONE {
        return Ok(());
    }
    let problem = text!(
        "{count} stocks cannot each weigh {cap} or less",
        "{count}銘柄では、すべてのウエイトを{cap}以下にできません",
        cap = show::percent(cap)
    );
    Err(Error::stated(
        problem,
        text!("Raise the rule `cap` or `count`.", "ルール `cap` か `count` を大きくしてください。"),
    )
    .of_rules(&["cap", "count"]))
}

/// Multiplies each holding's factor so that no weight is over `cap` at the view's prices (reading 6).
///
/// # Errors
///
/// A warning, if the basket has too few stocks to meet the cap. It is then left as it was.
pub fn cap_basket(
    view: &View,
    weighting: Weighting,
    basket: &mut Basket,
    cap: Decimal,
) -> Result<(), Warning> {
    let value = |(&stock, &holding)| weighting.value(view, stock, holding).unwrap_or_default();
    let values: Vec<_> = basket.iter().map(value).collect();
    let factors = cap_factors(&values, cap).ok_or_else(|| {
        UNREACHABLE.on(view.date()).saying(text!(
            "{count} stocks, cap {cap}",
            "{count}銘柄、ウエイト上限{cap}",
            count = basket.len(),
            cap = show::percent(cap)
        ))
    })?;
    for (holding, factor) in basket.values_mut().zip(factors) {
        holding.factor = weighting.rounded(holding.factor * factor);
    }
    Ok(())
}

/// The factor for each of `values` that brings its weight within `cap` (reading 6).
///
/// Capping one name raises the others' weights, so it repeats until none is over. A name that is
/// never capped keeps the factor 1. Returns `None` if there are too few positive values for any
/// factors to meet the cap.
pub(crate) fn cap_factors(values: &[Decimal], cap: Decimal) -> Option<Vec<Decimal>> {
    let mut largest_first: Vec<_> = values.iter().filter(|v| **v > Decimal::ZERO).collect();
    largest_first.sort_unstable_by(|a, b| b.cmp(a));
    // Summed from the small end, so that no small value is lost in a subtraction.
    let mut tails = vec![Decimal::ZERO; largest_first.len() + 1];
    for (at, value) in largest_first.iter().enumerate().rev() {
        tails[at] = tails[at + 1].checked_add(**value)?;
    }
    for (capped, &&largest) in largest_first.iter().enumerate() {
        let weight_left = Decimal::ONE - cap.checked_mul(capped.into())?;
        let limit = cap.checked_div(weight_left)?.checked_mul(tails[capped])?;
        if settle(largest) <= settle(limit) {
            let factor = |&value| if value > largest { limit / value } else { Decimal::ONE };
            return Some(values.iter().map(factor).collect());
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;
    use rust_decimal::dec;

    use super::*;

    fn weights(values: &[Decimal], cap: Decimal) -> Vec<Decimal> {
        let factors = cap_factors(values, cap).unwrap();
        let capped: Vec<_> = values.iter().zip(factors).map(|(v, f)| v * f).collect();
        let total: Decimal = capped.iter().sum();
        capped.iter().map(|value| settle(value / total)).collect()
    }

    #[test]
    fn capping_repeats_when_the_first_cut_pushes_another_over() {
        // Cutting 50 to 30% lifts 28 to 39.2%. With both at 30%, 12 and 10 share the other 40%.
        let found = weights(&[dec!(50), dec!(28), dec!(12), dec!(10)], dec!(0.3));
        let share = |value: Decimal| settle(dec!(0.4) * value / dec!(22));
        assert_eq!(found, [dec!(0.3), dec!(0.3), share(dec!(12)), share(dec!(10))]);
    }

    #[test]
    fn just_enough_names_get_equal_weights_and_too_few_get_none() {
        assert_eq!(weights(&[dec!(7), dec!(5), dec!(3), dec!(1)], dec!(0.25)), [dec!(0.25); 4]);
        assert_eq!(cap_factors(&[dec!(7), dec!(5), dec!(3), dec!(0)], dec!(0.25)), None);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn capped_weights_sum_to_one_and_none_is_over(
            sizes in prop::collection::vec(1u64..5000, 20..60),
        ) {
            let values: Vec<_> = sizes.iter().map(|size| Decimal::from(size.pow(4))).collect();
            let weights = weights(&values, dec!(0.05));
            prop_assert!((weights.iter().sum::<Decimal>() - dec!(1)).abs() < dec!(1e-17));
            for (weight, factor) in weights.iter().zip(cap_factors(&values, dec!(0.05)).unwrap()) {
                prop_assert!(*weight <= dec!(0.05));
                prop_assert!(factor == dec!(1) || *weight == dec!(0.05));
            }
        }
    }
}
