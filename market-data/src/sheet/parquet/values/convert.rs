//! Many rows of a column at once, for the fast path.

use chrono::NaiveDate;

use super::{Meaning, Values, date_of};

/// Rows that are filled in a column at a time.
///
/// Each method calls `set` with a row and what its cell reads as. It passes over a null. A cell that
/// does not read, or is of another type, makes its row odd.
pub(crate) struct Conversion<'a, R> {
    /// The first row's place in the columns.
    pub(crate) first: usize,
    pub(crate) rows: &'a mut [R],
    /// The odd rows' places in the columns, in any order and with repeats.
    pub(crate) odd: &'a mut Vec<usize>,
}

impl<R> Conversion<'_, R> {
    /// Makes a row odd if its cell is null.
    pub(crate) fn require(&mut self, column: &Values) {
        if column.meaning == Meaning::Nothing || !column.levels.is_empty() {
            let places = self.first..self.first + self.rows.len();
            self.odd.extend(places.filter(|&place| column.is_null(place)));
        }
    }

    /// `words` has what each of the column's [`words`](Values::words) reads as.
    pub(crate) fn words<T: Copy>(
        &mut self,
        column: &Values,
        words: &[Option<T>],
        set: impl Fn(&mut R, T),
    ) {
        match column.meaning {
            Meaning::Text => self.each(column, &column.indices, |at| *words.get(at as usize)?, set),
            _ => self.refuse(column),
        }
    }

    /// Each day in Tokyo, if it `is_plain`.
    pub(crate) fn dates(
        &mut self,
        column: &Values,
        is_plain: impl Fn(&NaiveDate) -> bool,
        set: impl Fn(&mut R, NaiveDate),
    ) {
        match column.meaning {
            Meaning::Time { per_day, offset } => {
                let date = |ticks| date_of(ticks, per_day, offset).filter(&is_plain);
                self.each(column, &column.integers, once_a_run(date), set);
            }
            Meaning::Day => {
                let date = |days| NaiveDate::from_epoch_days(days).filter(&is_plain);
                self.each(column, &column.indices, once_a_run(date), set);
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
        set: impl Fn(&mut R, T),
    ) {
        let Values { integers, floats, .. } = column;
        let double = |float| match double_digits(float, 1e2) {
            Some(hundredths) => number(hundredths, 2),
            None => number(double_digits(float, 1e6)?, 6),
        };
        match column.meaning {
            Meaning::Decimal { scale } => {
                self.each(column, integers, |it| number(it.try_into().ok()?, scale), set);
            }
            Meaning::Unsigned => self.each(column, integers, |it| number(it as u64, 0), set),
            Meaning::Double => self.each(column, floats, double, set),
            Meaning::Single => self.each(column, floats, |it| number(single_tenths(it)?, 1), set),
            _ => self.refuse(column),
        }
    }

    fn refuse(&mut self, column: &Values) {
        if column.meaning != Meaning::Nothing {
            let places = self.first..self.first + self.rows.len();
            self.odd.extend(places.filter(|&place| !column.is_null(place)));
        }
    }

    #[inline(never)]
    fn each<A: Copy, T>(
        &mut self,
        column: &Values,
        cells: &[A],
        mut read: impl FnMut(A) -> Option<T>,
        set: impl Fn(&mut R, T),
    ) {
        let levels = column.levels.get(self.first..).unwrap_or_default();
        for (at, (row, &cell)) in self.rows.iter_mut().zip(&cells[self.first..]).enumerate() {
            if levels.get(at) == Some(&0) {
                continue;
            }
            match read(cell) {
                Some(value) => set(row, value),
                None => {
                    std::hint::cold_path();
                    self.odd.push(self.first + at);
                }
            }
        }
    }
}

/// `read`, for cells that mostly repeat the one before, as in a table in order of date.
fn once_a_run<A: Copy + Default + Eq, T: Copy>(read: impl Fn(A) -> T) -> impl FnMut(A) -> T {
    let mut last = (A::default(), read(A::default()));
    move |cell| {
        if cell != last.0 {
            last = (cell, read(cell));
        }
        last.1
    }
}

/// What a float prints as, times `unit`, if that is whole. No two decimals of up to 15 digits are
/// the same `f64`, so one that gives the float back is the one.
#[inline(always)]
fn double_digits(float: f64, unit: f64) -> Option<u64> {
    // Adding 2^52 rounds to a whole number, and leaves that in the low bits.
    const WHOLE: f64 = (1u64 << 52) as f64;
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
