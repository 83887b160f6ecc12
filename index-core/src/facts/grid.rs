//! Dense integer columns by day and stock number, kept in pages so that gaps cost nothing.

#[cfg(test)]
mod tests;

use crate::TradedValue;
use crate::calendar::DayNumber;

const PAGE_DAYS: usize = 32;
/// The pages that lie side by side, so that one day of them all is one line of the processor's cache.
const SHEAF_PAGES: usize = 16;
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

/// Each page is one stock's days.
#[derive(Clone, Debug, Default)]
struct Pages<T> {
    sheaves: Vec<Sheaf<T>>,
    count: u32,
}

type Sheaf<T> = [[T; SHEAF_PAGES]; PAGE_DAYS];

static EMPTY: Block = Block {
    slots: Vec::new(),
    stocks: Vec::new(),
    narrow: Pages { sheaves: Vec::new(), count: 0 },
    wide: Pages { sheaves: Vec::new(), count: 0 },
};

/// One day's cells.
#[derive(Clone, Copy)]
pub(crate) struct GridRow<'a> {
    slots: &'a [u32],
    narrow: &'a [Sheaf<u32>],
    wide: &'a [Sheaf<u64>],
    day: DayNumber,
}

/// Where some stocks' narrow pages are. That is looked up again only when they move.
#[derive(Clone, Debug, Default)]
pub(crate) struct NarrowPlaces {
    /// The block's slots that `cells` follows from.
    slots: Vec<u32>,
    /// Each page's first cell among all the block's narrow ones, or [`NOBODY`].
    cells: Vec<u32>,
}

impl NarrowPlaces {
    /// Call this when the stocks change.
    pub(crate) fn forget(&mut self) {
        self.cells.clear();
    }
}

impl GridRow<'_> {
    #[inline]
    fn offset(self) -> usize {
        self.day as usize % PAGE_DAYS
    }

    /// Reads each stock's cell in units of [`NARROW_UNIT`], or 0 if it has no narrow page.
    pub(crate) fn read_narrow(self, stocks: &[u32], places: &mut NarrowPlaces, values: &mut [u32]) {
        if places.cells.is_empty() || places.slots != self.slots {
            self.slots.clone_into(&mut places.slots);
            let first_cell = |&stock: &u32| match self.slots.get(stock as usize) {
                Some(slot @ 1..WIDE) => {
                    let page = (slot - 1) as usize;
                    (page / SHEAF_PAGES * SHEAF_PAGES * PAGE_DAYS + page % SHEAF_PAGES) as u32
                }
                _ => NOBODY,
            };
            places.cells.clear();
            places.cells.extend(stocks.iter().map(first_cell));
        }
        if stocks.len() > self.narrow.len() {
            self.fetch();
        }
        let rows = self.narrow.as_flattened().get(self.offset()..).unwrap_or_default();
        let cells = rows.as_flattened();
        for (value, &place) in values.iter_mut().zip(&places.cells) {
            *value = cells.get(place as usize).copied().unwrap_or(0);
        }
    }

    /// Brings the row into the processor's cache. Asked for together, its parts arrive together.
    #[inline]
    fn fetch(self) {
        let parts = self.narrow.iter().map(|sheaf| &sheaf[self.offset()]);
        std::hint::black_box(parts.fold(0, |all, [first, .., last]| all | first | last));
    }

    #[inline]
    pub(crate) fn get(self, stock: u32) -> u64 {
        let slot = self.slots.get(stock as usize).copied().unwrap_or(0);
        match cell(self.narrow, slot.wrapping_sub(1), self.offset()) {
            Some(narrow) => u64::from(narrow) * NARROW_UNIT,
            None => {
                std::hint::cold_path();
                cell(self.wide, slot ^ WIDE, self.offset()).unwrap_or(0)
            }
        }
    }
}

#[inline(always)]
fn cell<T: Copy>(sheaves: &[Sheaf<T>], page: u32, offset: usize) -> Option<T> {
    let sheaf = sheaves.get(page as usize / SHEAF_PAGES)?;
    Some(sheaf[offset % PAGE_DAYS][page as usize % SHEAF_PAGES])
}

#[inline(always)]
fn cell_mut<T>(sheaves: &mut [Sheaf<T>], page: u32, offset: usize) -> Option<&mut T> {
    let sheaf = sheaves.get_mut(page as usize / SHEAF_PAGES)?;
    Some(&mut sheaf[offset % PAGE_DAYS][page as usize % SHEAF_PAGES])
}

impl<T: Copy + Default> Pages<T> {
    fn set(&mut self, page: u32, offset: usize, value: T) {
        self.sheaves[page as usize / SHEAF_PAGES][offset][page as usize % SHEAF_PAGES] = value;
    }

    /// Adds an empty page, and returns its place.
    fn add(&mut self) -> u32 {
        let page = self.count;
        if (page as usize).is_multiple_of(SHEAF_PAGES) {
            self.sheaves.push([[T::default(); SHEAF_PAGES]; PAGE_DAYS]);
        }
        self.count += 1;
        page
    }
}

impl Grid {
    #[inline]
    pub(super) fn row(&self, day: DayNumber) -> GridRow<'_> {
        let block = self.blocks.get(day as usize / PAGE_DAYS).unwrap_or(&EMPTY);
        block.row(day)
    }

    /// The stocks whose narrow pages follow this stock's, and their cells of `day`, a sheaf at a time.
    #[inline]
    pub(super) fn rest_of_row(
        &mut self,
        day: DayNumber,
        stock: u32,
    ) -> (&[u32], impl Iterator<Item = &mut [u32]>) {
        let block = &mut self.blocks[day as usize / PAGE_DAYS];
        // A narrow page's slot is the place of the next one.
        let next = (block.slot(stock) as usize).min(block.stocks.len());
        if next == 1 {
            block.row(day).fetch();
        }
        let mut passed = next % SHEAF_PAGES;
        let sheaves = block.narrow.sheaves[next / SHEAF_PAGES..].iter_mut();
        let cells = sheaves
            .map(move |sheaf| &mut sheaf[day as usize % PAGE_DAYS][std::mem::take(&mut passed)..]);
        (&block.stocks[next..], cells)
    }

    /// The cells that follow `day` on the stock's page, if that is narrow.
    #[inline]
    pub(super) fn rest_of_page(
        &mut self,
        day: DayNumber,
        stock: u32,
    ) -> impl Iterator<Item = &mut u32> {
        let block = &mut self.blocks[day as usize / PAGE_DAYS];
        let page = block.slot(stock).wrapping_sub(1) as usize;
        let sheaf = block.narrow.sheaves.get_mut(page / SHEAF_PAGES);
        let days = sheaf.map(|sheaf| &mut sheaf[day as usize % PAGE_DAYS + 1..]);
        days.unwrap_or_default().iter_mut().map(move |row| &mut row[page % SHEAF_PAGES])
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
            let mut next = Block::default();
            next.slots.reserve_exact(last.slots.len());
            next.stocks.reserve_exact(last.stocks.len());
            next.narrow.sheaves.reserve_exact(last.narrow.sheaves.len());
            next.wide.sheaves.reserve_exact(last.wide.sheaves.len());
            self.blocks.resize_with(block, Block::default);
            self.blocks.push(next);
        }
        let block = &mut self.blocks[block];
        let narrow = narrow(value);
        let mut slot = block.slot(stock);
        if slot == 0 || (slot < WIDE && narrow.is_none()) {
            slot = block.make_page(stock, narrow.is_none());
        }
        match narrow {
            Some(narrow) if slot < WIDE => block.narrow.set(slot - 1, offset, narrow),
            _ => block.wide.set(slot - WIDE, offset, value),
        }
    }

    /// Each filled cell that is over 7/5 or under 5/7 of its stock's last one, as a stock and a day.
    pub(super) fn jumps(&self) -> Vec<(u32, DayNumber)> {
        let mut lasts = Vec::new();
        let mut jumps = Vec::new();
        for (block, first) in self.blocks.iter().zip((0..).step_by(PAGE_DAYS)) {
            lasts.resize(lasts.len().max(block.slots.len()), 0);
            let calm: Vec<_> = block.narrow.sheaves.iter().flat_map(calm_pages).collect();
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

/// A quick test that most pages pass: every cell is filled, and within a quarter of the one before.
fn calm_pages(sheaf: &Sheaf<u32>) -> [bool; SHEAF_PAGES] {
    let mut leaps = [0u32; SHEAF_PAGES];
    for (before, after) in sheaf.iter().zip(&sheaf[1..]) {
        for (leaps, &from, &to) in itertools::izip!(&mut leaps, before, after) {
            *leaps |= u32::from(from.abs_diff(to) >= from / 4);
        }
    }
    leaps.map(|leaps| leaps == 0)
}

/// The value in units of [`NARROW_UNIT`], if that is whole and fits.
#[inline(always)]
fn narrow(value: u64) -> Option<u32> {
    // The unit is 5^7 × 2^7. Multiplying by the inverse of 5^7 and rotating by 7 bits divides any
    // multiple of it, and makes any other value far too large (Hacker's Delight, section 10-17).
    const INVERSE: u64 = 0xe5032477ae8d46a5;
    const _: () = assert!(INVERSE.wrapping_mul(NARROW_UNIT >> 7) == 1);
    u32::try_from(value.wrapping_mul(INVERSE).rotate_right(7)).ok()
}

/// Fills a narrow cell, if it is empty and the value fits. Returns whether it did.
#[inline(always)]
pub(super) fn fill_narrow(cell: &mut u32, value: u64) -> bool {
    let Some(narrow) = narrow(value).filter(|_| *cell == 0) else { return false };
    *cell = narrow;
    true
}

impl Block {
    #[inline]
    fn row(&self, day: DayNumber) -> GridRow<'_> {
        GridRow { slots: &self.slots, narrow: &self.narrow.sheaves, wide: &self.wide.sheaves, day }
    }

    /// Fills the cell, if it is empty and has a page that the value fits. Returns whether it did.
    #[inline(always)]
    fn try_fill(&mut self, offset: usize, stock: u32, value: u64) -> bool {
        // A slot of the other width, or none, is past the end of either list of pages.
        let slot = self.slot(stock);
        if let Some(cell) = cell_mut(&mut self.narrow.sheaves, slot.wrapping_sub(1), offset) {
            return fill_narrow(cell, value);
        } else if let Some(cell @ 0) = cell_mut(&mut self.wide.sheaves, slot ^ WIDE, offset) {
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
                    self.wide.set(page, offset, self.row(offset as DayNumber).get(stock));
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
