//! Dense integer columns by day and stock number, kept in pages so that gaps cost nothing.

mod sheaf;
#[cfg(test)]
mod tests;

pub(super) use self::sheaf::SHEAF_PAGES;
use self::sheaf::{PAGE_DAYS, Pages};
use crate::TradedValue;
use crate::calendar::DayNumber;

/// A value that is a multiple of this, as nearly every price is, fits a page of half the size.
pub(crate) const NARROW_UNIT: u64 = 10_000_000;
/// Marks the slot of a wide page.
const WIDE: u32 = 1 << 31;
const NOBODY: u32 = u32::MAX;

/// A table of positive integers, where 0 is an empty cell.
#[derive(Clone, Debug, Default)]
pub(super) struct Grid {
    blocks: Vec<Block>,
}

/// The pages of one run of [`PAGE_DAYS`] days.
#[derive(Clone, Debug, Default)]
struct Block {
    /// For each stock: 0 if it has no page, else 1 + its place in `narrow`, or its place in `wide`
    /// with the [`WIDE`] bit.
    slots: Vec<u32>,
    /// The stock of each narrow page, or [`NOBODY`] once a wide one has replaced it.
    stocks: Vec<u32>,
    narrow: Pages<u32>,
    wide: Pages<u64>,
}

static EMPTY: Block =
    Block { slots: Vec::new(), stocks: Vec::new(), narrow: Pages::NONE, wide: Pages::NONE };

/// One day's cells.
#[derive(Clone, Copy)]
pub(crate) struct GridRow<'a> {
    block: &'a Block,
    /// The day's place on a page.
    offset: usize,
}

/// Reads the same stocks day after day. It looks up their narrow pages again only when those move.
#[derive(Clone, Debug, Default)]
pub(crate) struct RowReader {
    /// The block's slots that `pages` follows from.
    slots: Vec<u32>,
    /// Each stock's narrow page, or a number past the last one.
    pages: Vec<u32>,
    /// One day's cell of every page.
    cells: Vec<u32>,
}

impl RowReader {
    /// Call this when the stocks change.
    pub(crate) fn forget(&mut self) {
        self.pages.clear();
    }

    /// Reads each stock's cell in units of [`NARROW_UNIT`], or 0 if it has no narrow page.
    #[inline(never)]
    pub(crate) fn read_narrow(&mut self, row: GridRow, stocks: &[u32], values: &mut [u32]) {
        let GridRow { block, offset } = row;
        let page_of = |&stock: &u32| block.slot(stock).wrapping_sub(1);
        if stocks.len() * SHEAF_PAGES < block.stocks.len() {
            for (value, stock) in values.iter_mut().zip(stocks) {
                *value = block.narrow.cell(page_of(stock), offset).unwrap_or(0);
            }
            return;
        }
        // Most lines are needed. Asked for together, they arrive from memory together.
        block.narrow.copy_day(offset, &mut self.cells);
        block.wide.fetch(offset);
        if self.pages.is_empty() || self.slots != block.slots {
            self.slots.clone_from(&block.slots);
            self.pages.clear();
            self.pages.extend(stocks.iter().map(page_of));
        }
        let cells = self.cells.as_slice();
        for (value, &page) in values.iter_mut().zip(&self.pages) {
            *value = cells.get(page as usize).copied().unwrap_or_else(|| {
                std::hint::cold_path();
                0
            });
        }
    }
}

impl GridRow<'_> {
    #[inline]
    pub(crate) fn get(self, stock: u32) -> u64 {
        let Self { block, offset } = self;
        let slot = block.slot(stock);
        match block.narrow.cell(slot.wrapping_sub(1), offset) {
            Some(narrow) => u64::from(narrow) * NARROW_UNIT,
            None => {
                std::hint::cold_path();
                block.wide.cell(slot ^ WIDE, offset).unwrap_or(0)
            }
        }
    }
}

/// One day of some successive narrow pages. Places count from the first of them.
pub(super) struct PagesAfter<'a> {
    /// Each page's stock.
    pub(super) stocks: &'a [u32],
    pages: &'a mut Pages<u32>,
    first: usize,
    offset: usize,
}

impl PagesAfter<'_> {
    /// The cells from a place to the end of its sheaf, where there may be more cells than pages.
    #[inline(always)]
    pub(super) fn cells_from(&mut self, at: usize) -> &mut [u32] {
        let page = self.first + at;
        match self.pages.line_mut(page, self.offset) {
            Some(line) => &mut line[page % SHEAF_PAGES..],
            None => &mut [],
        }
    }
}

impl Grid {
    #[inline]
    pub(super) fn row(&self, day: DayNumber) -> GridRow<'_> {
        let block = self.blocks.get(day as usize / PAGE_DAYS).unwrap_or(&EMPTY);
        block.row(day)
    }

    /// The narrow pages that follow the one that has this stock's `day`.
    #[inline(always)]
    pub(super) fn pages_after(&mut self, day: DayNumber, stock: u32) -> PagesAfter<'_> {
        let block = &mut self.blocks[day as usize / PAGE_DAYS];
        // A narrow page's slot is the number of the next one.
        let first = block.slot(stock) as usize;
        let stocks = block.stocks.get(first..).unwrap_or_default();
        PagesAfter { stocks, pages: &mut block.narrow, first, offset: day as usize % PAGE_DAYS }
    }

    /// The cells that follow this stock's `day` on its page, if that is narrow.
    #[inline(always)]
    pub(super) fn days_after(
        &mut self,
        day: DayNumber,
        stock: u32,
    ) -> impl Iterator<Item = &mut u32> {
        let block = &mut self.blocks[day as usize / PAGE_DAYS];
        let page = block.slot(stock).wrapping_sub(1) as usize;
        block.narrow.down(page, day as usize % PAGE_DAYS + 1)
    }

    /// [Fills](Self::fill) cells with the values that are not zero, until one holds another value.
    /// Returns how many values it passed.
    #[inline]
    pub(super) fn fill_each(
        &mut self,
        cells: impl Iterator<Item = (DayNumber, u32)>,
        values: &[TradedValue],
    ) -> usize {
        if values.iter().fold(0, |all, value| all | value.units()) == 0 {
            return values.len();
        }
        let mut units = values.iter().map(|value| value.units()).zip(cells);
        let refused = units
            .position(|(units, (day, stock))| units != 0 && self.fill(day, stock, units).is_some());
        refused.unwrap_or(values.len())
    }

    /// Fills an empty cell. If it holds another value, that stays, and is returned.
    #[inline(always)]
    pub(super) fn fill(&mut self, day: DayNumber, stock: u32, value: u64) -> Option<u64> {
        let block = self.blocks.get_mut(day as usize / PAGE_DAYS);
        if block.is_some_and(|block| block.try_fill(day as usize % PAGE_DAYS, stock, value)) {
            return None;
        }
        self.fill_slowly(day, stock, value)
    }

    #[cold]
    fn fill_slowly(&mut self, day: DayNumber, stock: u32, value: u64) -> Option<u64> {
        match self.row(day).get(stock) {
            0 => self.set(day, stock, value),
            old if old != value => return Some(old),
            _ => {}
        }
        None
    }

    pub(super) fn set(&mut self, day: DayNumber, stock: u32, value: u64) {
        let block = day as usize / PAGE_DAYS;
        let offset = day as usize % PAGE_DAYS;
        if block >= self.blocks.len() {
            // The next days are likely to have as many pages as the last.
            let last = self.blocks.last().unwrap_or(&EMPTY);
            let next = Block {
                slots: Vec::with_capacity(last.slots.len()),
                stocks: Vec::with_capacity(last.stocks.len()),
                ..Block::default()
            };
            self.blocks.resize_with(block, Block::default);
            self.blocks.push(next);
        }
        let block = &mut self.blocks[block];
        let narrow = narrow(value);
        let mut slot = block.slot(stock);
        if slot == 0 || (slot < WIDE && narrow.is_none()) {
            slot = block.make_page(stock, narrow.is_none());
        }
        if let Some(cell) = block.narrow.cell_mut(slot - 1, offset) {
            *cell = narrow.unwrap_or_default();
        } else if let Some(cell) = block.wide.cell_mut(slot ^ WIDE, offset) {
            *cell = value;
        }
    }

    /// Each filled cell that is over 7/5 or under 5/7 of its stock's last one, as a stock and a day.
    pub(super) fn jumps(&self) -> Vec<(u32, DayNumber)> {
        let mut lasts = Vec::new();
        let mut jumps = Vec::new();
        for (block, first) in self.blocks.iter().zip((0..).step_by(PAGE_DAYS)) {
            lasts.resize(lasts.len().max(block.slots.len()), 0);
            let calm = block.narrow.calm();
            for (stock, &slot, last) in itertools::izip!(0.., &block.slots, &mut lasts) {
                let on = |offset| block.row(offset as DayNumber).get(stock);
                if slot == 0 {
                    continue;
                } else if calm.get(slot as usize - 1) == Some(&true) && !is_jump(*last, on(0)) {
                    *last = on(PAGE_DAYS - 1);
                    continue;
                }
                let page = (first..).zip((0..PAGE_DAYS).map(on));
                for (day, cell) in page.filter(|(_, cell)| *cell != 0) {
                    if is_jump(*last, cell) && *last != 0 {
                        jumps.push((stock, day));
                    }
                    *last = cell;
                }
            }
        }
        jumps
    }

    /// The stock's filled cells up to `last`, in order of days. It can be read from either end.
    pub(super) fn column(
        &self,
        stock: u32,
        last: DayNumber,
    ) -> impl DoubleEndedIterator<Item = (DayNumber, u64)> {
        let blocks = self.blocks.iter().enumerate().take(last as usize / PAGE_DAYS + 1);
        blocks.filter(move |(_, block)| block.slot(stock) != 0).flat_map(move |(at, block)| {
            let first = (at * PAGE_DAYS) as DayNumber;
            (first..(first + PAGE_DAYS as DayNumber).min(last + 1))
                .map(move |day| (day, block.row(day).get(stock)))
                .filter(|(_, value)| *value != 0)
        })
    }
}

/// A price is at most 10^18 units, so neither product overflows.
fn is_jump(from: u64, to: u64) -> bool {
    to * 5 > from * 7 || from * 5 > to * 7
}

/// The value in units of [`NARROW_UNIT`], if that is whole and fits.
#[inline(always)]
pub(super) fn narrow(value: u64) -> Option<u32> {
    // The unit is 5^7 × 2^7. Multiplying by the inverse of 5^7 and rotating by 7 bits divides any
    // multiple of it, and makes any other value far too large (Hacker's Delight, section 10-17).
    const INVERSE: u64 = 0xe5032477ae8d46a5;
    const _: () = assert!(INVERSE.wrapping_mul(NARROW_UNIT >> 7) == 1);
    u32::try_from(value.wrapping_mul(INVERSE).rotate_right(7)).ok()
}

/// Fills a narrow cell, if it is empty and the value fits. Returns whether it did.
#[inline(always)]
fn fill_narrow(cell: &mut u32, value: u64) -> bool {
    if let Some(narrow) = narrow(value)
        && *cell == 0
    {
        *cell = narrow;
        return true;
    }
    std::hint::cold_path();
    false
}

impl Block {
    #[inline]
    fn row(&self, day: DayNumber) -> GridRow<'_> {
        GridRow { block: self, offset: day as usize % PAGE_DAYS }
    }

    /// Fills the cell, if it is empty and has a page that the value fits. Returns whether it did.
    #[inline(always)]
    fn try_fill(&mut self, offset: usize, stock: u32, value: u64) -> bool {
        // A slot of the other width, or none, is past the end of either list of pages.
        let slot = self.slot(stock);
        if let Some(cell) = self.narrow.cell_mut(slot.wrapping_sub(1), offset) {
            return fill_narrow(cell, value);
        } else if let Some(cell @ 0) = self.wide.cell_mut(slot ^ WIDE, offset) {
            *cell = value;
            return true;
        }
        false
    }

    #[inline]
    fn slot(&self, stock: u32) -> u32 {
        self.slots.get(stock as usize).copied().unwrap_or(0)
    }

    /// Gives the stock a first page, or a wide copy of its narrow one, and returns its slot.
    #[inline(never)]
    fn make_page(&mut self, stock: u32, wide: bool) -> u32 {
        let slot = if wide {
            let page = self.wide.add();
            if self.slot(stock) != 0 {
                for offset in 0..PAGE_DAYS {
                    let value = self.row(offset as DayNumber).get(stock);
                    *self.wide.cell_mut(page, offset).expect("the page was just added") = value;
                }
                let replaced = self.slot(stock) - 1;
                self.stocks[replaced as usize] = NOBODY;
            }
            WIDE + page
        } else {
            self.stocks.push(stock);
            self.narrow.add() + 1
        };
        if stock as usize >= self.slots.len() {
            self.slots.resize(stock as usize + 1, 0);
        }
        self.slots[stock as usize] = slot;
        slot
    }
}
