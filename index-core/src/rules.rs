use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::Error;

/// What one rule means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RuleNote {
    /// The rule's name, as `--set` takes it.
    pub name: &'static str,
    /// The lines of its doc comment, which cites its section or reading.
    pub meaning: &'static [&'static str],
}

impl RuleNote {
    /// The note on the rule of this name.
    pub const fn new(name: &'static str, meaning: &'static [&'static str]) -> Self {
        Self { name, meaning }
    }
}

/// The numbers of an index's rules. The default is the rulebook. [`rules!`](crate::rules!) makes one.
pub trait RuleSet: Serialize + DeserializeOwned + Default + Clone + PartialEq {
    /// Each rule's meaning, in the rulebook's order.
    const NOTES: &'static [RuleNote];

    /// Refuses a value that no index could be calculated with.
    ///
    /// # Errors
    ///
    /// Names the first such rule and the values that it may take.
    fn validate(&self) -> Result<(), Error>;
}

/// Declares a [`RuleSet`], so that each rule's meaning, default and range stand in one place.
///
/// ```
/// use index_core::{Decimal, RuleSet};
/// use rust_decimal::dec;
///
/// index_core::rules! {
///     /// The rules of a small index.
///     pub struct Rules {
///         /// How many stocks it holds.
///         count: usize = 30, within 1..=500;
///         /// The largest weight.
///         cap: Decimal = dec!(0.1), within dec!(0.01)..=dec!(1);
///     }
/// }
///
/// assert!(Rules { count: 0, ..Rules::default() }.validate().is_err());
/// ```
///
/// A rule whose type checks itself leaves the range out. `checked by FUNCTION;` after the struct
/// adds a check across rules. The calling crate must depend on `serde`.
#[macro_export]
macro_rules! rules {
    (
        $(#[$meta:meta])*
        pub struct $name:ident {
            $($(#[doc = $doc:literal])+ $rule:ident: $type:ty = $default:expr $(, within $range:expr)?;)+
        }
        $(checked by $check:path;)?
    ) => {
        $(#[$meta])*
        #[derive(Clone, Debug, PartialEq, ::serde::Serialize, ::serde::Deserialize)]
        #[serde(default, deny_unknown_fields)]
        #[non_exhaustive]
        pub struct $name {
            $($(#[doc = $doc])+ pub $rule: $type,)+
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($rule: $default,)+ }
            }
        }

        impl $crate::RuleSet for $name {
            const NOTES: &'static [$crate::RuleNote] =
                &[$($crate::RuleNote::new(stringify!($rule), &[$($doc),+])),+];

            fn validate(&self) -> Result<(), $crate::Error> {
                $($(
                    let range: ::std::ops::RangeInclusive<$type> = $range;
                    if !range.contains(&self.$rule) {
                        return Err($crate::Error::new(
                            format!("the rule `{}` cannot be {}", stringify!($rule), self.$rule),
                            format!("Give a value from {} to {}.", range.start(), range.end()),
                        ).of_rules(&[stringify!($rule)]));
                    }
                )?)+
                $($check(self)?;)?
                Ok(())
            }
        }
    };
}
