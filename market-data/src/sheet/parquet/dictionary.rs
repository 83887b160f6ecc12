//! Reads a dictionary-encoded column of text as numbers into its dictionary.
//!
//! The `parquet` crate would hand out a counted reference for every row, which takes longer than
//! all the other columns together. So the dictionary is set aside, and the crate is given the
//! dictionary 0, 1, 2, … in its place.

use std::sync::{Arc, Mutex};

use bytes::{Buf, Bytes};
use parquet::basic::{Encoding, Repetition, Type as Physical};
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::schema::types::{ColumnDescPtr, ColumnDescriptor, Type};

use crate::scan::lock;

/// Where a dictionary waits, from when its page is read until it is taken.
pub(super) type Dictionary = Arc<Mutex<Option<Vec<Bytes>>>>;

pub(super) struct Numbered {
    pages: Box<dyn PageReader>,
    /// `None` once it has been filled.
    dictionary: Option<Dictionary>,
}

impl Numbered {
    /// Reading fails at a page that does not use the dictionary.
    pub(super) fn new(pages: Box<dyn PageReader>, dictionary: Dictionary) -> Self {
        Self { pages, dictionary: Some(dictionary) }
    }

    /// `column`, as a column of such numbers.
    pub(super) fn describe(column: &ColumnDescriptor) -> Result<ColumnDescPtr> {
        let numbers = Type::primitive_type_builder(column.name(), Physical::INT32)
            .with_repetition(Repetition::OPTIONAL);
        Ok(Arc::new(ColumnDescriptor::new(
            Arc::new(numbers.build()?),
            column.max_def_level(),
            0,
            column.path().clone(),
        )))
    }
}

impl PageReader for Numbered {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        // No user sees this: from here on, the column is read plainly.
        let unsuited = || ParquetError::General("unsuited".to_owned());
        match self.pages.get_next_page()? {
            Some(Page::DictionaryPage { mut buf, num_values, encoding, .. }) => {
                let next_word = |_| {
                    let length = buf.try_get_u32_le().ok()? as usize;
                    (length <= buf.len()).then(|| buf.split_to(length))
                };
                let words =
                    (0..num_values).map(next_word).collect::<Option<_>>().ok_or_else(unsuited)?;
                let dictionary = self.dictionary.take().ok_or_else(unsuited)?;
                *lock(&dictionary) = Some(words);
                let buf = (0..num_values).flat_map(u32::to_le_bytes).collect();
                Ok(Some(Page::DictionaryPage { buf, num_values, encoding, is_sorted: false }))
            }
            Some(page)
                if !matches!(
                    page.encoding(),
                    Encoding::RLE_DICTIONARY | Encoding::PLAIN_DICTIONARY
                ) =>
            {
                Err(unsuited())
            }
            page => Ok(page),
        }
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.pages.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.pages.skip_next_page()
    }
}

impl Iterator for Numbered {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}
