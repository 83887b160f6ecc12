//! An Arrow column as [`Values`].

use std::hash::Hash;

use arrow_array::cast::AsArray;
use arrow_array::types::*;
use arrow_array::{Array, ArrowPrimitiveType};
use arrow_schema::{DataType, TimeUnit};
use bytes::Bytes;
use rustc_hash::FxHashMap;

use super::{Meaning, Values, decimal_text, time};

const WHOLE: Meaning = Meaning::Decimal { scale: 0 };

impl Values {
    /// Copies a column in. Returns `None` if it is not of text, numbers or dates.
    pub(crate) fn copy(&mut self, array: &dyn Array) -> Option<()> {
        self.has_new_words = true;
        self.levels.clear();
        if let Some(nulls) = array.logical_nulls().filter(|nulls| nulls.null_count() > 0) {
            self.levels.extend(nulls.iter().map(i16::from));
        }
        match array.data_type() {
            DataType::Null => self.meaning = Meaning::Nothing,
            DataType::Boolean => {
                // As words, so that true is no price of 1.
                self.meaning = Meaning::Text;
                self.words = vec!["false".into(), "true".into()];
                self.indices = array.as_boolean().values().iter().map(i32::from).collect();
            }
            DataType::Int8 => self.integers::<Int8Type>(array, WHOLE),
            DataType::Int16 => self.integers::<Int16Type>(array, WHOLE),
            DataType::Int32 => self.integers::<Int32Type>(array, WHOLE),
            DataType::Int64 => self.integers::<Int64Type>(array, WHOLE),
            DataType::UInt8 => self.integers::<UInt8Type>(array, WHOLE),
            DataType::UInt16 => self.integers::<UInt16Type>(array, WHOLE),
            DataType::UInt32 => self.integers::<UInt32Type>(array, WHOLE),
            DataType::UInt64 => {
                self.meaning = Meaning::Unsigned;
                let numbers = array.as_primitive::<UInt64Type>().values();
                self.integers = numbers.iter().map(|number| number.cast_signed()).collect();
            }
            DataType::Float32 => self.floats::<Float32Type>(array, Meaning::Single),
            DataType::Float64 => self.floats::<Float64Type>(array, Meaning::Double),
            DataType::Decimal128(_, scale) => {
                let scale = u32::try_from(*scale).ok()?;
                let digits = array.as_primitive::<Decimal128Type>().values();
                self.meaning = Meaning::Text;
                self.indices = (0..digits.len() as i32).collect();
                self.words = digits.iter().map(|&it| decimal_text(it, scale).into()).collect();
            }
            DataType::Date32 => {
                self.integers::<Date32Type>(array, Meaning::Time { per_day: 1, offset: 0 });
            }
            DataType::Date64 => self.integers::<Date64Type>(array, time(1_000, false)),
            DataType::Timestamp(unit, zone) => self.times(array, *unit, zone.is_some()),
            DataType::Utf8 => self.texts(array.as_string::<i32>().iter(), |_, text| text),
            DataType::LargeUtf8 => self.texts(array.as_string::<i64>().iter(), |_, text| text),
            DataType::Utf8View => {
                // A view holds a short text whole, so one comparison tells two codes apart.
                let texts = array.as_string_view();
                let text_at = |row, _| texts.is_valid(row).then(|| texts.value(row));
                self.texts(texts.views().iter().copied(), text_at);
            }
            DataType::Dictionary(..) => self.categories(array)?,
            _ => return None,
        }
        Some(())
    }

    fn integers<T: ArrowPrimitiveType<Native: Into<i64>>>(
        &mut self,
        array: &dyn Array,
        meaning: Meaning,
    ) {
        self.meaning = meaning;
        self.integers.clear();
        self.integers.extend(array.as_primitive::<T>().values().iter().map(|&it| it.into()));
    }

    /// NaN is how pandas leaves a number out.
    fn floats<T: ArrowPrimitiveType<Native: Into<f64>>>(
        &mut self,
        array: &dyn Array,
        meaning: Meaning,
    ) {
        self.meaning = meaning;
        self.floats.clear();
        self.floats.extend(array.as_primitive::<T>().values().iter().map(|&it| it.into()));
        for (row, _) in self.floats.iter().enumerate().filter(|(_, float)| float.is_nan()) {
            self.levels.resize(array.len(), 1);
            self.levels[row] = 0;
        }
    }

    fn times(&mut self, array: &dyn Array, unit: TimeUnit, is_utc: bool) {
        match unit {
            TimeUnit::Second => self.integers::<TimestampSecondType>(array, time(1, is_utc)),
            TimeUnit::Millisecond => {
                self.integers::<TimestampMillisecondType>(array, time(1_000, is_utc))
            }
            TimeUnit::Microsecond => {
                self.integers::<TimestampMicrosecondType>(array, time(1_000_000, is_utc))
            }
            TimeUnit::Nanosecond => {
                self.integers::<TimestampNanosecondType>(array, time(1_000_000_000, is_utc))
            }
        }
    }

    /// Numbers the distinct texts, so that each is parsed once. Rows with one key have one text.
    fn texts<'a, K: Copy + Eq + Hash>(
        &mut self,
        keys: impl Iterator<Item = K>,
        text_at: impl Fn(usize, K) -> Option<&'a str>,
    ) {
        self.meaning = Meaning::Text;
        self.indices.clear();
        self.words.clear();
        let mut places = FxHashMap::default();
        let mut distinct = Vec::new();
        let mut place = 0;
        for (row, key) in keys.enumerate() {
            // A table in order of date or of code has the next text, or the same one again.
            if distinct.get(place + 1) == Some(&key) {
                place += 1;
            } else if distinct.get(place) != Some(&key) {
                place = *places.entry(key).or_insert(distinct.len());
                if place == distinct.len() {
                    distinct.push(key);
                    self.words.push(Bytes::new());
                }
            }
            // A null may share its key with a text, and come first.
            if self.words[place].is_empty() {
                let text = text_at(row, key).unwrap_or_default();
                self.words[place] = Bytes::copy_from_slice(text.as_bytes());
            }
            self.indices.push(place as i32);
        }
    }

    fn categories(&mut self, array: &dyn Array) -> Option<()> {
        let dictionary = array.as_any_dictionary();
        let count = dictionary.values().len();
        if count == 0 {
            self.meaning = Meaning::Nothing;
            return Some(());
        }
        let mut categories = Self::default();
        categories.copy(dictionary.values())?;
        self.meaning = Meaning::Text;
        self.words = (0..count).map(|at| categories.text(at).into_owned().into()).collect();
        self.indices = dictionary.normalized_keys().into_iter().map(|key| key as i32).collect();
        Some(())
    }
}
