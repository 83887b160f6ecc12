//! Takes the place of `parquet/` when the `parquet` feature is off.
//!
//! Opening a file always fails, so no [`Parquet`] can exist and its other methods never run. They
//! are here so that the scanner needs no `cfg`.

use std::borrow::Cow;
use std::ops::Range;

use index_core::{NaiveDate, Text, Warning};

use super::{Cells, Record, Source, needs_feature};
use crate::Error;

pub(crate) enum Parquet {}

pub(crate) enum Values {}

pub(crate) struct Slice {
    pub(crate) rows: Range<usize>,
}

impl Parquet {
    pub(super) fn open(source: &Source) -> Result<(Self, Record), Error> {
        Err(needs_feature(source, Text::fixed("a Parquet file", "Parquet ファイル"), "parquet"))
    }

    pub(crate) fn slices(&self) -> std::iter::Empty<Slice> {
        match *self {}
    }

    pub(crate) fn size_of(&self, _: &Slice) -> u64 {
        match *self {}
    }

    pub(crate) fn last_date(&self, _: &Slice, _: usize) -> Option<NaiveDate> {
        match *self {}
    }

    pub(crate) fn decode(&self, _: &Slice, _: &[usize], _: &mut Vec<Values>) -> Result<(), Error> {
        match *self {}
    }

    pub(crate) fn doubtful_time(&self) -> Option<Warning> {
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
