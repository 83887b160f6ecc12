//! Takes the place of `parquet/` when the `parquet` feature is off.
//!
//! Opening a file always fails, so no [`Parquet`] can exist and its other methods never run. They
//! are here so that the scanner needs no `cfg`.

use std::borrow::Cow;

use index_core::Text;

use super::{Cells, Columns, Record, Slice, Source, Visit, needs_feature};
use crate::Error;

pub(crate) enum Parquet {}

pub(crate) enum Values {}

impl Parquet {
    pub(super) fn open(source: &Source) -> Result<(Self, Record), Error> {
        Err(needs_feature(source, Text::fixed("a Parquet file", "Parquet ファイル"), "parquet"))
    }
}

impl Columns for Parquet {
    fn first_line(&self) -> u64 {
        match *self {}
    }

    fn slices(&self) -> Vec<Slice> {
        match *self {}
    }

    fn decode(&self, _: &Slice, _: &[usize], _: &mut Vec<Values>, _: Visit) -> Result<(), Error> {
        match *self {}
    }
}

pub(crate) struct RowOf<'a>(pub(crate) &'a [Values], pub(crate) usize);

impl Cells for RowOf<'_> {
    fn count(&self) -> usize {
        0
    }

    fn text(&self, _: usize) -> Cow<'_, str> {
        "".into()
    }
}
