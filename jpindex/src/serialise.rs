//! How the engine's values are written in JSON.

use index_core::facts::{EventKind, Table};
use index_core::{Cause, Code, Decimal, Decision, Variant, round};
use market_data::StandIn;
use serde::{Serialize, Serializer};

/// A value that JSON shows in a simpler form.
pub(crate) trait Plain {
    fn plain(&self) -> impl Serialize;
}

/// For `#[serde(serialize_with = "plain")]`.
pub(crate) fn plain<S: Serializer>(value: &impl Plain, to: S) -> Result<S::Ok, S::Error> {
    value.plain().serialize(to)
}

/// The digits that a JSON reader can keep.
impl Plain for Decimal {
    fn plain(&self) -> impl Serialize {
        round(*self, 12).to_string().parse::<f64>().ok()
    }
}

impl Plain for Code {
    fn plain(&self) -> impl Serialize {
        self.to_string()
    }
}

impl<T: Plain> Plain for Option<T> {
    fn plain(&self) -> impl Serialize {
        self.as_ref().map(T::plain)
    }
}

impl<T: Plain> Plain for Vec<T> {
    fn plain(&self) -> impl Serialize {
        self.iter().map(T::plain).collect::<Vec<_>>()
    }
}

macro_rules! by_name {
    ($($kind:ty),+) => {
        $(impl Plain for $kind {
            fn plain(&self) -> impl Serialize {
                self.name()
            }
        })+
    };
}

by_name!(Cause, Decision, EventKind, StandIn, Table, Variant);

/// A review's figures, as an object with a field for each.
pub(crate) fn figures<S: Serializer>(
    figures: &[index_core::Figure],
    to: S,
) -> Result<S::Ok, S::Error> {
    to.collect_map(figures.iter().map(|figure| (figure.name, figure.value.plain())))
}
