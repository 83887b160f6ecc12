//! Stable sorts for code that is generic over the tables' rows.
//!
//! The standard sort is compiled anew for each type and each comparison. With a dozen tables, that
//! was a quarter of this crate's machine code. These sort the rows' places, with one copy of it.

use std::cmp::Ordering;

pub(super) fn sort<T: Ord>(items: &mut [T]) {
    sort_by(items, T::cmp);
}

pub(super) fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<_> = items.collect();
    sort(&mut items);
    items
}

pub(super) fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let sources = sorted_places(items.len(), &|a, b| compare(&items[a], &items[b]));
    rearrange(sources, &mut |a, b| items.swap(a, b));
}

/// Each key is worked out once.
pub(super) fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    let keys: Vec<_> = items.iter().map(key).collect();
    let sources = sorted_places(items.len(), &|a, b| keys[a].cmp(&keys[b]));
    rearrange(sources, &mut |a, b| items.swap(a, b));
}

fn sorted_places(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut places: Vec<_> = (0..count).collect();
    places.sort_by(|&a, &b| compare(a, b));
    places
}

/// Brings the item at `sources[at]` to each place `at`, one cycle at a time.
fn rearrange(mut sources: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..sources.len() {
        let mut at = start;
        while sources[at] != start {
            let source = std::mem::replace(&mut sources[at], at);
            swap(at, source);
            at = source;
        }
        sources[at] = at;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn it_sorts_as_the_standard_stable_sort_does(mut pairs: Vec<(u8, u8)>) {
            let mut expected = pairs.clone();
            expected.sort_by_key(|pair| pair.0 % 8);
            super::sort_by_key(&mut pairs, |pair| pair.0 % 8);
            prop_assert_eq!(pairs, expected);
        }
    }
}
