//! Dense integer columns by day and stock number, kept in pages so that gaps cost nothing.

use crate::calendar::DayNumber;

const PAGE_DAYS: usize = 32;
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
    narrow: Vec<[u32; PAGE_DAYS]>,
    wide: Vec<[u64; PAGE_DAYS]>,
}

static EMPTY: Block = Block { slots: Vec::new(), narrow: Vec::new(), wide: Vec::new() };

/// One day's cells.
#[derive(Clone, Copy)]
pub(crate) struct GridRow<'a> {
    slots: &'a [u32],
    narrow: &'a [[u32; PAGE_DAYS]],
    wide: &'a [[u64; PAGE_DAYS]],
    offset: usize,
}

impl GridRow<'_> {
    #[inline]
    pub(crate) fn get(self, stock: u32) -> u64 {
        let slot = self.slots.get(stock as usize).copied().unwrap_or(0);
        match self.narrow.get((slot as usize).wrapping_sub(1)) {
            Some(page) => u64::from(page[self.offset % PAGE_DAYS]) * NARROW_UNIT,
            None => self
                .wide
                .get((slot ^ WIDE) as usize)
                .map_or(0, |page| page[self.offset % PAGE_DAYS]),
        }
    }
}

impl Grid {
    #[inline]
    pub(super) fn row(&self, day: DayNumber) -> GridRow<'_> {
        let block = self.blocks.get(day as usize / PAGE_DAYS).unwrap_or(&EMPTY);
        block.row(day as usize % PAGE_DAYS)
    }

    /// Fills an empty cell. If it holds another value, that stays, and is returned.
    #[inline(always)]
    pub(super) fn fill(&mut self, day: DayNumber, stock: u32, value: u64) -> Option<u64> {
        let block = day as usize / PAGE_DAYS;
        let offset = day as usize % PAGE_DAYS;
        if let Some(block) = self.blocks.get_mut(block) {
            // A slot of the other width, or none, is past the end of either list of pages.
            let slot = block.slot(stock);
            if let Some(page) = block.narrow.get_mut((slot as usize).wrapping_sub(1)) {
                if let (0, Some(narrow)) = (page[offset], narrow(value)) {
                    page[offset] = narrow;
                    return None;
                }
            } else if let Some(page) = block.wide.get_mut((slot ^ WIDE) as usize)
                && page[offset] == 0
            {
                page[offset] = value;
                return None;
            }
        }
        self.fill_slowly(day, stock, value)
    }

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
            let pages = self.blocks.last().map_or(0, |last| last.narrow.len());
            self.blocks.resize_with(block + 1, Block::default);
            self.blocks[block].narrow.reserve_exact(pages);
        }
        let block = &mut self.blocks[block];
        let narrow = narrow(value);
        let mut slot = block.slot(stock);
        if slot == 0 || (slot < WIDE && narrow.is_none()) {
            slot = block.make_page(stock, narrow.is_none());
        }
        match narrow {
            Some(narrow) if slot < WIDE => block.narrow[slot as usize - 1][offset] = narrow,
            _ => block.wide[(slot - WIDE) as usize][offset] = value,
        }
    }

    /// Each filled cell that is over 7/5 or under 5/7 of its stock's last one, as a stock and a day.
    pub(super) fn jumps(&self) -> Vec<(u32, DayNumber)> {
        let mut lasts = Vec::new();
        let mut jumps = Vec::new();
        for (block, first) in self.blocks.iter().zip((0..).step_by(PAGE_DAYS)) {
            lasts.resize(lasts.len().max(block.slots.len()), 0);
            for (stock, &slot, last) in itertools::izip!(0.., &block.slots, &mut lasts) {
                let page = match block.narrow.get((slot as usize).wrapping_sub(1)) {
                    Some(page) if is_calm(page, *last) => {
                        *last = u64::from(page[PAGE_DAYS - 1]) * NARROW_UNIT;
                        continue;
                    }
                    Some(page) => page.map(|cell| u64::from(cell) * NARROW_UNIT),
                    None if slot == 0 => continue,
                    None => block.wide[(slot ^ WIDE) as usize],
                };
                for (day, cell) in (first..).zip(page).filter(|(_, cell)| *cell != 0) {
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
fn is_calm(page: &[u32; PAGE_DAYS], last: u64) -> bool {
    let steps = page.iter().zip(&page[1..]);
    steps.fold(true, |calm, (&from, &to)| calm & (from.abs_diff(to) < from / 4))
        && !is_jump(last, u64::from(page[0]) * NARROW_UNIT)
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
        GridRow { slots: &self.slots, narrow: &self.narrow, wide: &self.wide, offset }
    }

    #[inline]
    fn slot(&self, stock: u32) -> u32 {
        self.slots.get(stock as usize).copied().unwrap_or(0)
    }

    /// Gives the stock a first page, or a wide copy of its narrow one, and returns its slot.
    #[inline(never)]
    fn make_page(&mut self, stock: u32, wide: bool) -> u32 {
        let slot = if wide {
            let page = std::array::from_fn(|offset| self.row(offset).get(stock));
            self.wide.push(page);
            WIDE + self.wide.len() as u32 - 1
        } else {
            self.narrow.push([0; PAGE_DAYS]);
            self.narrow.len() as u32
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
        assert_eq!(grid.blocks.iter().map(|block| block.narrow.len()).sum::<usize>(), 2);
        assert_eq!(grid.column(7, 26_999).next_back(), Some((0, NARROW_UNIT)));
        assert_eq!(grid.row(13_000).get(7), 0);
    }
}
