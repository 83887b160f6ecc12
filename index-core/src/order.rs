//! Sorting for long tables that have few distinct keys, such as codes or days.

use std::hash::Hash;

use itertools::Itertools;
use rustc_hash::FxHashMap;

/// The places of `keys`, in the order that a stable sort would put them in.
pub(crate) fn stable_order<K: Copy + Ord + Hash>(keys: impl Iterator<Item = K>) -> Vec<usize> {
    let mut groups = FxHashMap::<K, Vec<usize>>::default();
    for (at, key) in keys.enumerate() {
        groups.entry(key).or_default().push(at);
    }
    let groups = groups.into_iter().sorted_unstable_by_key(|(key, _)| *key);
    groups.map(|(_, places)| places).collect_vec().concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_keys_keep_their_order() {
        assert_eq!(stable_order([7, 3, 7, 1, 3].into_iter()), [3, 1, 4, 0, 2]);
    }
}
