//! Takes the place of `workbook.rs` when the `workbooks` feature is off.

use index_core::Text;

pub(super) use self::open_xlsx as open_xls;
use super::{Sheet, Source, needs_feature};
use crate::Error;

pub(super) fn open_xlsx(source: &Source) -> Result<Vec<Sheet>, Error> {
    Err(needs_feature(source, Text::fixed("an Excel workbook", "Excel ブック"), "workbooks"))
}
