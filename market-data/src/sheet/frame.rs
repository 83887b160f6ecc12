//! A dataframe, as Arrow's batches of columns.

use arrow_array::{RecordBatch, RecordBatchReader};
use arrow_schema::SchemaRef;
use index_core::{Text, text};

use super::{Columns, Record, Slice, Values, Visit};
use crate::Error;

/// A table of Arrow columns. It shares their memory, and copies nothing until it is read.
#[derive(Clone, Debug)]
pub struct Frame {
    pub(crate) name: String,
    schema: SchemaRef,
    batches: Vec<RecordBatch>,
}

// Its columns never change. Without these, the feature would take both traits from `Loader`.
impl std::panic::UnwindSafe for Frame {}
impl std::panic::RefUnwindSafe for Frame {}

impl Frame {
    /// Takes all of a stream's batches. `name` is the table's, such as `prices`.
    ///
    /// # Errors
    ///
    /// If the stream fails.
    pub fn new(name: &str, stream: impl RecordBatchReader) -> Result<Self, Error> {
        let schema = stream.schema();
        let batches = stream.collect::<Result<_, _>>();
        let batches = batches.map_err(|cause| Error::undecodable(name, cause))?;
        Ok(Self { name: name.to_owned(), schema, batches })
    }

    pub(super) fn header(&self) -> Record {
        let cells = self.schema.fields().iter().map(|field| field.name().clone()).collect();
        Record { line: 0, cells }
    }

    fn unreadable(&self, cell: usize) -> Error {
        let field = self.schema.field(cell);
        let problem = text!(
            "has the column `{name}` of the type `{kind}`, which jpindex cannot read",
            "列 `{name}` の型（`{kind}`）は読み込めません",
            name = field.name(),
            kind = field.extension_type_name().map_or(field.data_type().to_string(), str::to_owned),
        );
        let remedy = Text::fixed(
            "Make it a column of text, numbers or dates.",
            "文字列、数値、日付のいずれかの列に変換してください。",
        );
        Error::file(&self.name, problem, remedy)
    }
}

impl Columns for Frame {
    fn first_line(&self) -> u64 {
        0
    }

    fn slices(&self) -> Vec<Slice> {
        Slice::of_groups(self.batches.iter().map(RecordBatch::num_rows))
    }

    fn decode(
        &self,
        slice: &Slice,
        wanted: &[usize],
        columns: &mut Vec<Values>,
        visit: Visit,
    ) -> Result<(), Error> {
        let batch = self.batches[slice.group].slice(slice.rows.start, slice.rows.len());
        columns.resize_with(batch.num_columns(), Values::default);
        for (cell, values) in columns.iter_mut().enumerate() {
            values.clear();
            if !wanted.contains(&cell) {
                continue;
            }
            // Such a type, as pandas' period is, gives its stored numbers another meaning.
            let is_extension = self.schema.field(cell).extension_type_name().is_some();
            if is_extension || values.copy(batch.column(cell)).is_none() {
                return Err(self.unreadable(cell));
            }
        }
        visit(columns, 0..slice.rows.len());
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use arrow_array::types::Int8Type;
    use arrow_array::*;
    use index_core::{Code, Market, date};
    use rust_decimal::dec;

    use super::*;

    /// 2025-06-30 as days since 1970.
    const DAY: i32 = 20_269;

    fn prices(
        dates: impl Array + 'static,
        codes: impl Array + 'static,
        closes: impl Array + 'static,
    ) -> Result<Market, Error> {
        let columns: [(_, ArrayRef); 3] =
            [("date", Arc::new(dates)), ("code", Arc::new(codes)), ("close", Arc::new(closes))];
        let batch = RecordBatch::try_from_iter(columns).unwrap();
        let stream = RecordBatchIterator::new([Ok(batch.clone())], batch.schema());
        crate::from_frames([Frame::new("prices", stream)?])
    }

    #[test]
    fn every_type_of_column_gives_the_same_price() {
        let day = || Date32Array::from(vec![DAY]);
        let code = || StringArray::from(vec!["1301"]);
        let close = || Float64Array::from(vec![450.1]);
        let midnight = i64::from(DAY) * 86_400;
        let decimal = Decimal128Array::from(vec![45_010]).with_precision_and_scale(9, 2).unwrap();
        let markets = [
            prices(day(), code(), close()),
            prices(StringViewArray::from(vec!["2025/6/30"]), code(), close()),
            prices(Int32Array::from(vec![20_250_630]), code(), close()),
            prices(Date64Array::from(vec![midnight * 1000]), code(), close()),
            prices(TimestampSecondArray::from(vec![midnight + 20 * 3600]), code(), close()),
            // 15:00 UTC on the 29th is midnight in Tokyo.
            prices(
                TimestampSecondArray::from(vec![midnight - 9 * 3600]).with_timezone("UTC"),
                code(),
                close(),
            ),
            prices(day(), UInt16Array::from(vec![1301]), close()),
            prices(day(), Float64Array::from(vec![1301.0]), close()),
            prices(day(), LargeStringArray::from(vec!["1301.T"]), close()),
            prices(day(), DictionaryArray::<Int8Type>::from_iter(["13010"]), close()),
            prices(day(), code(), Float32Array::from(vec![450.1])),
            prices(day(), code(), decimal),
        ];
        for market in markets {
            let market = market.unwrap();
            let stock = market.stock(Code::new("1301").unwrap()).unwrap();
            assert_eq!(market.facts().prices.span(), Some((date(2025, 6, 30), date(2025, 6, 30))));
            assert_eq!(market.view(date(2025, 6, 30)).price(stock), Some(dec!(450.1)));
        }
    }

    #[test]
    fn nan_is_empty_and_a_bad_cell_is_found_by_its_position() {
        let days = Date32Array::from(vec![DAY; 4]);
        let codes = StringArray::from(vec![Some("1301"), Some("1302"), Some("1303"), None]);
        let closes = Float64Array::from(vec![1.0, f64::NAN, -5.0, 1.0]);
        let error = prices(days, codes, closes).unwrap_err().to_string();
        assert!(error.contains("prices, row 2, column `close`: `-5.0`"), "{error}");
        assert!(error.contains("prices, row 3, column `code`"), "{error}");
        assert!(!error.contains("row 1"), "{error}");
    }

    #[test]
    fn codes_in_any_order_keep_their_own_prices() {
        let codes = [1301, 1302, 1303, 1301, 1302, 1302, 1301, 1303, 1302, 1304];
        let days = Date32Array::from_iter_values([0, 0, 0, 1, 1, 2, 2, 2, 3, 3].map(|it| DAY + it));
        let texts = StringViewArray::from_iter_values(codes.map(|code| code.to_string()));
        let market = prices(days, texts, Int32Array::from_iter_values(codes)).unwrap();
        let view = market.view(date(2025, 7, 3));
        assert_eq!(market.stocks().len(), 4);
        for stock in market.stocks() {
            assert_eq!(view.price(stock).unwrap().to_string(), stock.code().to_string());
        }
    }

    #[test]
    fn a_type_with_no_meaning_here_is_refused() {
        let lengths = DurationSecondArray::from(vec![1]);
        let error = prices(lengths, StringArray::from(vec!["1301"]), Int8Array::from(vec![1]));
        assert!(error.unwrap_err().to_string().contains("the column `date` of the type `Duration"));
    }
}
