//! Dense integer columns by day and stock number, kept in pages so that gaps cost nothing.

use crate::calendar::DayNumber;

const PAGE_DAYS: usize = 32;
/// The pages that lie side by side, so that one day of them all is one line of the processor's cache.
const SHEAF_PAGES: usize = 16;
/// A value that is a multiple of this, as nearly every price is, fits a page of half the size.
const NARROW_UNIT: u64 = 10_000_000;
/// Marks the slot of a wide page.
const WIDE: u32 = 1 << 31;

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
    narrow: Pages { sheaves: Vec::new(), count: 0 },
    wide: Pages { sheaves: Vec::new(), count: 0 },
};

/// One day's cells.
#[derive(Clone, Copy)]
pub(crate) struct GridRow<'a> {
    slots: &'a [u32],
    narrow: &'a [Sheaf<u32>],
    wide: &'a [Sheaf<u64>],
    offset: usize,
}

/// The same, to fill in.
pub(super) struct GridRowMut<'a> {
    slots: &'a [u32],
    narrow: &'a mut [Sheaf<u32>],
    wide: &'a mut [Sheaf<u64>],
    offset: usize,
}

impl GridRowMut<'_> {
    /// Fills the cell, if it is empty and has a page that the value fits. Returns whether it did.
    #[inline(always)]
    pub(super) fn try_fill(&mut self, stock: u32, value: u64) -> bool {
        // A slot of the other width, or none, is past the end of either list of pages.
        let slot = self.slots.get(stock as usize).copied().unwrap_or(0);
        if let Some(cell) = cell_mut(self.narrow, slot.wrapping_sub(1), self.offset) {
            if let (0, Some(narrow)) = (*cell, narrow(value)) {
                *cell = narrow;
                return true;
            }
        } else if let Some(cell @ 0) = cell_mut(self.wide, slot ^ WIDE, self.offset) {
            *cell = value;
            return true;
        }
        false
    }
}

impl GridRow<'_> {
    /// Brings the row into the processor's cache, if `reads` are to come that make it worth while.
    /// Asked for together, its parts arrive together.
    #[inline]
    pub(crate) fn fetch_for(self, reads: usize) {
        if reads > self.narrow.len() {
            let parts = self.narrow.iter().map(|sheaf| &sheaf[self.offset % PAGE_DAYS]);
            std::hint::black_box(parts.fold(0, |all, [first, .., last]| all | first | last));
        }
    }

    #[inline]
    pub(crate) fn get(self, stock: u32) -> u64 {
        let slot = self.slots.get(stock as usize).copied().unwrap_or(0);
        match cell(self.narrow, slot.wrapping_sub(1), self.offset) {
            Some(narrow) => u64::from(narrow) * NARROW_UNIT,
            None => {
                std::hint::cold_path();
                cell(self.wide, slot ^ WIDE, self.offset).unwrap_or(0)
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
        block.row(day as usize % PAGE_DAYS)
    }

    #[inline(always)]
    pub(super) fn row_mut(&mut self, day: DayNumber) -> GridRowMut<'_> {
        let offset = day as usize % PAGE_DAYS;
        match self.blocks.get_mut(day as usize / PAGE_DAYS) {
            Some(Block { slots, narrow, wide }) => {
                GridRowMut { slots, narrow: &mut narrow.sheaves, wide: &mut wide.sheaves, offset }
            }
            None => GridRowMut { slots: &[], narrow: &mut [], wide: &mut [], offset },
        }
    }

    /// Fills an empty cell. If it holds another value, that stays, and is returned.
    #[inline(always)]
    pub(super) fn fill(&mut self, day: DayNumber, stock: u32, value: u64) -> Option<u64> {
        if self.row_mut(day).try_fill(stock, value) {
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
                let on = |offset| block.row(offset).get(stock);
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
            let first = at * PAGE_DAYS;
            (0..PAGE_DAYS.min(last as usize + 1 - first))
                .map(move |offset| ((first + offset) as DayNumber, block.row(offset).get(stock)))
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

#[inline(always)]
fn narrow(value: u64) -> Option<u32> {
    u32::try_from(value / NARROW_UNIT)
        .ok()
        .filter(|&narrow| u64::from(narrow) * NARROW_UNIT == value)
}

impl Block {
    #[inline]
    fn row(&self, offset: usize) -> GridRow<'_> {
        GridRow {
            slots: &self.slots,
            narrow: &self.narrow.sheaves,
            wide: &self.wide.sheaves,
            offset,
        }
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
                    self.wide.set(page, offset, self.row(offset).get(stock));
                }
            }
            WIDE + page
        } else {
            self.narrow.add() + 1
        };
        if stock as usize >= self.slots.len() {
            self.slots.resize(stock as usize + 1, 0);
        }
        self.slots[stock as usize] = slot;
        slot
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_page_widens_without_losing_its_cells() {
        let mut grid = Grid::default();
        assert_eq!(grid.fill(40, 3, 5 * NARROW_UNIT), None);
        assert_eq!(grid.fill(41, 3, 123), None);
        assert_eq!(grid.fill(42, 3, u64::MAX), None);
        assert_eq!(grid.fill(40, 3, 6 * NARROW_UNIT), Some(5 * NARROW_UNIT));
        let column: Vec<_> = grid.column(3, 41).collect();
        assert_eq!(column, [(40, 5 * NARROW_UNIT), (41, 123)]);
    }

    #[test]
    fn pages_side_by_side_keep_their_own_cells() {
        let value = |day: u32, stock: u32| {
            u64::from(1000 * (stock + 1) + day) * NARROW_UNIT + u64::from(stock % 2 * (day % 3))
        };
        let cells = || itertools::iproduct!(0..70, (0..40).rev());
        let mut grid = Grid::default();
        for (day, stock) in cells() {
            assert_eq!(grid.fill(day, stock, value(day, stock)), None);
        }
        for (day, stock) in cells() {
            assert_eq!(grid.row(day).get(stock), value(day, stock));
        }
        grid.set(31, 20, NARROW_UNIT);
        assert_eq!(grid.jumps(), [(20, 31), (20, 32)]);
    }

    #[test]
    fn a_jump_is_found_anywhere_in_a_page_and_across_a_gap() {
        for leap in 1..100 {
            let mut grid = Grid::default();
            for day in (0..128).filter(|&day| day != 70 || leap == 70) {
                grid.fill(day, 0, if day < leap { 1000 } else { 1401 } * NARROW_UNIT);
                grid.fill(day, 1, if day < leap { 1000 } else { 1400 } * NARROW_UNIT);
            }
            assert_eq!(grid.jumps(), [(0, leap)]);
        }
    }

    #[test]
    fn two_far_days_take_two_pages() {
        let mut grid = Grid::default();
        grid.fill(0, 7, NARROW_UNIT);
        grid.fill(27_000, 7, NARROW_UNIT);
        assert_eq!(grid.blocks.iter().map(|block| block.narrow.count).sum::<u32>(), 2);
        assert_eq!(grid.column(7, 26_999).next_back(), Some((0, NARROW_UNIT)));
        assert_eq!(grid.row(13_000).get(7), 0);
    }
}
