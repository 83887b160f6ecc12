//! Stores figures as text, with every digit: `#[serde(with = "exact")]`. A float would lose some.

use rust_decimal::Decimal;
use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Code, Level, Shares};
use crate::text;

pub(crate) trait Exact: Sized {
    type Text: Serialize + DeserializeOwned;

    fn write(&self) -> Self::Text;
    fn read(text: Self::Text) -> Option<Self>;
}

pub(crate) fn serialize<T: Exact, S: Serializer>(value: &T, to: S) -> Result<S::Ok, S::Error> {
    value.write().serialize(to)
}

pub(crate) fn deserialize<'de, T: Exact, D: Deserializer<'de>>(from: D) -> Result<T, D::Error> {
    T::read(T::Text::deserialize(from)?)
        .ok_or_else(|| D::Error::custom(text!("an impossible value", "ありえない値です")))
}

macro_rules! as_text {
    ($($type:ty: $write:expr, $read:expr;)+) => {
        $(impl Exact for $type {
            type Text = String;

            fn write(&self) -> String {
                $write(*self).to_string()
            }

            fn read(text: String) -> Option<Self> {
                $read(text)
            }
        })+
    };
}

as_text! {
    Code: Code::from, Code::new;
    Decimal: Decimal::from, |text: String| Decimal::from_str_exact(&text).ok();
    Level: Level::points, |text| Decimal::read(text).map(Level::new);
    Shares: Shares::count, |text| Decimal::read(text).and_then(Shares::new);
}

impl<T: Exact> Exact for Option<T> {
    type Text = Option<T::Text>;

    fn write(&self) -> Self::Text {
        self.as_ref().map(T::write)
    }

    fn read(text: Self::Text) -> Option<Self> {
        text.map_or(Some(None), |text| T::read(text).map(Some))
    }
}

impl<T: Exact> Exact for [T; 3] {
    type Text = [T::Text; 3];

    fn write(&self) -> Self::Text {
        self.each_ref().map(T::write)
    }

    fn read([a, b, c]: Self::Text) -> Option<Self> {
        Some([T::read(a)?, T::read(b)?, T::read(c)?])
    }
}
