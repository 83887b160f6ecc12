use itertools::Itertools;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Error, Text};

/// What one rule means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RuleNote {
    /// The rule's name, as `--set` takes it.
    pub name: &'static str,
    /// The lines of its doc comment, which cites its section or reading.
    pub meaning: &'static [&'static str],
    translation: Option<&'static str>,
}

impl RuleNote {
    /// The note on the rule of this name.
    pub const fn new(name: &'static str, meaning: &'static [&'static str]) -> Self {
        Self { name, meaning, translation: None }
    }

    /// This note, with its meaning in Japanese.
    #[must_use]
    pub const fn translated(self, japanese: &'static str) -> Self {
        Self { translation: Some(japanese), ..self }
    }

    /// Its meaning on one line, in both languages. With no translation, both are English.
    pub fn meaning_text(&self) -> Text {
        let english = self.meaning.iter().map(|line| line.trim()).join(" ");
        Text::new(&english, self.translation.unwrap_or(&english))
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
///         #[ja = "構成銘柄の数。"]
///         count: usize = 30, within 1..=500;
///         /// The largest weight.
///         cap: Decimal = dec!(0.1), within dec!(0.01)..=dec!(1);
///     }
/// }
///
/// assert!(Rules { count: 0, ..Rules::default() }.validate().is_err());
/// ```
///
/// A rule's meaning in Japanese, `#[ja = "…"]`, is optional. A rule whose type checks itself leaves
/// the range out. `checked by FUNCTION;` after the struct adds a check across rules. The calling
/// crate must depend on `serde`.
#[macro_export]
macro_rules! rules {
    (
        $(#[$meta:meta])*
        pub struct $name:ident {
            $(
                $(#[doc = $doc:literal])+
                $(#[ja = $japanese:literal])?
                $rule:ident: $type:ty = $default:expr $(, within $range:expr)?;
            )+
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
                &[$($crate::RuleNote::new(stringify!($rule), &[$($doc),+])$(.translated($japanese))?),+];

            fn validate(&self) -> Result<(), $crate::Error> {
                $($(
                    let range: ::std::ops::RangeInclusive<$type> = $range;
                    if !range.contains(&self.$rule) {
                        let problem = $crate::text!(
                            "the rule `{rule}` cannot be {value}",
                            "ルール `{rule}` に {value} は指定できません",
                            rule = stringify!($rule),
                            value = self.$rule,
                        );
                        let remedy = $crate::text!(
                            "Give a value from {least} to {most}.",
                            "{least}から{most}までの値を指定してください。",
                            least = range.start(),
                            most = range.end(),
                        );
                        let error = $crate::Error::stated(problem, remedy);
                        return Err(error.of_rules(&[stringify!($rule)]));
                    }
                )?)+
                $($check(self)?;)?
                Ok(())
            }
        }
    };
}
