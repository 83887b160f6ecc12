//! Many rows of a column at once, for the fast path.

use std::ops::Range;

use chrono::NaiveDate;
use itertools::izip;

use super::{Meaning, Values, date_of};

/// Adding this rounds a float to a whole number, and leaves that in the low bits.
const WHOLE: f64 = (1u64 << 52) as f64;

/// Some rows that are converted a column at a time.
///
/// Each method sets one value for each row to what its cell reads as. It passes over a null. A cell
/// that does not read, or is of another type, makes its row odd.
pub(crate) struct Conversion {
    /// The rows' places in the columns.
    places: Range<usize>,
    /// The odd rows' places, in any order and with repeats.
    odd: Vec<usize>,
}

impl Conversion {
    pub(crate) fn new(places: Range<usize>) -> Self {
        Self { places, odd: Vec::new() }
    }

    /// The odd rows' places, in order.
    pub(crate) fn into_odd(mut self) -> Vec<usize> {
        self.odd.sort_unstable();
        self.odd.dedup();
        self.odd
    }

    /// Makes a row odd if its cell is null.
    pub(crate) fn require(&mut self, column: &Values) {
        if !column.is_decoded() || !column.levels.is_empty() {
            self.odd.extend(self.places.clone().filter(|&place| column.is_null(place)));
        }
    }

    /// `words` has what each of the column's [distinct texts](Values::new_words) reads as.
    pub(crate) fn words<T: Copy>(
        &mut self,
        column: &Values,
        words: &[Option<T>],
        values: &mut [T],
    ) {
        match column.meaning {
            Meaning::Text => {
                self.each(column, &column.indices, |at| *words.get(at as usize)?, values);
            }
            _ => self.refuse(column),
        }
    }

    /// Each day in Tokyo, if it `is_plain`.
    pub(crate) fn dates(
        &mut self,
        column: &Values,
        is_plain: impl Fn(&NaiveDate) -> bool,
        values: &mut [NaiveDate],
    ) {
        match column.meaning {
            Meaning::Time { per_day, offset } => {
                let date = |ticks| date_of(ticks, per_day, offset).filter(&is_plain);
                self.each_run(column, &column.integers, date, values);
            }
            Meaning::Day => {
                let date = |days| NaiveDate::from_epoch_days(days).filter(&is_plain);
                self.each_run(column, &column.indices, date, values);
            }
            _ => self.refuse(column),
        }
    }

    /// `number` gets the digits and scale of each [`text`](Values::text), where those are quick to
    /// find and not negative.
    pub(crate) fn numbers<T>(
        &mut self,
        column: &Values,
        number: impl Fn(u64, u32) -> Option<T>,
        values: &mut [T],
    ) {
        let Values { integers, floats, .. } = column;
        let double = |float| match double_digits(float, 1e2) {
            Some(hundredths) => number(hundredths, 2),
            None => {
                std::hint::cold_path();
                number(double_digits(float, 1e6)?, 6)
            }
        };
        match column.meaning {
            Meaning::Decimal { scale } => {
                self.each(column, integers, |it| number(it.try_into().ok()?, scale), values);
            }
            Meaning::Unsigned => self.each(column, integers, |it| number(it as u64, 0), values),
            Meaning::Double => self.each(column, floats, double, values),
            Meaning::Single => {
                self.each(column, floats, |it| number(single_tenths(it)?, 1), values)
            }
            _ => self.refuse(column),
        }
    }

    /// Sets each value to a hundred times its cell, several at once. Returns whether every cell is a
    /// float, and gave a whole number above 0 and below `u32::MAX`.
    #[inline(never)]
    pub(crate) fn hundredths(&self, column: &Values, values: &mut [u32]) -> bool {
        if column.meaning != Meaning::Double || !column.levels.is_empty() {
            return false;
        }
        let mut are_plain = true;
        for (value, &float) in values.iter_mut().zip(&column.floats[self.places.clone()]) {
            let shifted = float * 1e2 + WHOLE;
            let rounded = shifted - WHOLE;
            // As in `double_digits`, but with no branch.
            are_plain &= (rounded / 1e2 == float) & (rounded > 0.0) & (rounded < u32::MAX.into());
            *value = shifted.to_bits() as u32;
        }
        are_plain
    }

    fn refuse(&mut self, column: &Values) {
        if column.is_decoded() {
            self.odd.extend(self.places.clone().filter(|&place| !column.is_null(place)));
        }
    }

    /// [`each`](Self::each), for cells that mostly repeat the one before, as in a table in order of
    /// date.
    fn each_run<A: Copy + Eq, T: Copy>(
        &mut self,
        column: &Values,
        cells: &[A],
        read: impl Fn(A) -> Option<T>,
        values: &mut [T],
    ) {
        let mut same = cells[self.places.start];
        let mut value = read(same);
        let is_one_run =
            cells[self.places.clone()].iter().fold(true, |all, &it| all & (it == same));
        if let Some(value) = value.filter(|_| is_one_run && column.levels.is_empty()) {
            return values.fill(value);
        }
        let read_if_new = |cell| {
            if cell != same {
                same = cell;
                value = read(cell);
            }
            value
        };
        self.each(column, cells, read_if_new, values);
    }

    #[inline(never)]
    fn each<A: Copy, T>(
        &mut self,
        column: &Values,
        cells: &[A],
        mut read: impl FnMut(A) -> Option<T>,
        values: &mut [T],
    ) {
        let cells = &cells[self.places.clone()];
        let mut done = 0;
        // With nothing but plain cells, which is usual, the loop has nothing else to do.
        if column.levels.is_empty() {
            for (value, &cell) in values.iter_mut().zip(cells) {
                let Some(plain) = read(cell) else { break };
                *value = plain;
                done += 1;
            }
        }
        let places = self.places.start + done..;
        for (place, value, &cell) in izip!(places, &mut values[done..], &cells[done..]) {
            if !column.is_null(place) {
                match read(cell) {
                    Some(plain) => *value = plain,
                    None => self.odd.push(place),
                }
            }
        }
    }
}

/// What a float prints as, times `unit`, if that is whole. No two decimals of up to 15 digits are
/// the same `f64`, so one that gives the float back is the one.
#[inline(always)]
fn double_digits(float: f64, unit: f64) -> Option<u64> {
    let shifted = float * unit + WHOLE;
    let digits = shifted.to_bits().wrapping_sub(WHOLE.to_bits());
    (digits < 10u64.pow(15) && (shifted - WHOLE) / unit == float).then_some(digits)
}

/// The same for an `f32`, with up to 6 digits.
fn single_tenths(float: f64) -> Option<u64> {
    let digits = (float * 10.0 + 0.5) as i64;
    let is_exact = (0..1_000_000).contains(&digits) && digits as f32 / 10.0 == float as f32;
    is_exact.then_some(digits as u64)
}
