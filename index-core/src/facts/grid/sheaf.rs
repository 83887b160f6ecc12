//! How pages lie in memory.
//!
//! An index reads prices by date. So the pages of a sheaf lie side by side, and one day of all of
//! them fills a line of the processor's cache. Sheaves are allocated a bundle at a time, and never
//! move.

/// An odd number, so that one day's lines do not all compete for the same places in the cache.
pub(super) const PAGE_DAYS: usize = 33;
pub(crate) const SHEAF_PAGES: usize = 16;
const BUNDLE_SHEAVES: usize = 8;
const BUNDLE_PAGES: usize = BUNDLE_SHEAVES * SHEAF_PAGES;

/// Each page is one stock's days.
#[derive(Clone, Debug, Default)]
pub(super) struct Pages<T> {
    bundles: Vec<Box<Bundle<T>>>,
    count: u32,
}

#[derive(Clone, Debug)]
#[repr(align(64))]
struct Bundle<T>([Sheaf<T>; BUNDLE_SHEAVES]);

/// For each day, the cell of each page.
type Sheaf<T> = [[T; SHEAF_PAGES]; PAGE_DAYS];

impl<T> Pages<T> {
    pub(super) const NONE: Self = Self { bundles: Vec::new(), count: 0 };
}

impl<T: Copy + Default> Pages<T> {
    /// Adds an empty page, and returns its number.
    pub(super) fn add(&mut self) -> u32 {
        let page = self.count;
        if (page as usize).is_multiple_of(BUNDLE_PAGES) {
            self.add_bundle();
        }
        self.count += 1;
        page
    }

    #[cold]
    fn add_bundle(&mut self) {
        let empty = [[[T::default(); SHEAF_PAGES]; PAGE_DAYS]; BUNDLE_SHEAVES];
        self.bundles.push(Box::new(Bundle(empty)));
    }

    #[inline(always)]
    fn sheaf_mut(&mut self, page: usize) -> Option<&mut Sheaf<T>> {
        let bundle = self.bundles.get_mut(page / BUNDLE_PAGES)?;
        Some(&mut bundle.0[page % BUNDLE_PAGES / SHEAF_PAGES])
    }

    fn sheaves(&self) -> impl Iterator<Item = &Sheaf<T>> {
        self.bundles.iter().flat_map(|bundle| &bundle.0)
    }

    /// `offset` is the day's place on the page.
    #[inline(always)]
    pub(super) fn cell(&self, page: u32, offset: usize) -> Option<T> {
        let page = page as usize;
        let bundle = self.bundles.get(page / BUNDLE_PAGES)?;
        Some(bundle.0[page % BUNDLE_PAGES / SHEAF_PAGES][offset][page % SHEAF_PAGES])
    }

    #[inline(always)]
    pub(super) fn cell_mut(&mut self, page: u32, offset: usize) -> Option<&mut T> {
        Some(&mut self.sheaf_mut(page as usize)?[offset][page as usize % SHEAF_PAGES])
    }

    /// Puts one day's cell of every page in `cells`.
    #[inline]
    pub(super) fn copy_day(&self, offset: usize, cells: &mut Vec<T>) {
        cells.resize(self.bundles.len() * BUNDLE_PAGES, T::default());
        for (bundle, part) in self.bundles.iter().zip(cells.as_chunks_mut::<BUNDLE_PAGES>().0) {
            for (sheaf, line) in bundle.0.iter().zip(part.as_chunks_mut().0) {
                *line = sheaf[offset];
            }
        }
    }

    /// One day's cells of the sheaf that has this page.
    #[inline(always)]
    pub(super) fn line_mut(&mut self, page: usize, offset: usize) -> Option<&mut [T; SHEAF_PAGES]> {
        Some(&mut self.sheaf_mut(page)?[offset])
    }

    /// One page's cells from `first_offset` on.
    #[inline(always)]
    pub(super) fn down(
        &mut self,
        page: usize,
        first_offset: usize,
    ) -> impl Iterator<Item = &mut T> {
        let lines = match self.sheaf_mut(page) {
            Some(sheaf) => &mut sheaf[first_offset..],
            None => &mut [],
        };
        lines.iter_mut().map(move |line| &mut line[page % SHEAF_PAGES])
    }
}

impl Pages<u64> {
    /// Brings one day's cells into the processor's cache. Those of a sheaf take two lines.
    #[inline]
    pub(super) fn fetch(&self, offset: usize) {
        let ends = self.sheaves().map(|sheaf| sheaf[offset][0] | sheaf[offset][SHEAF_PAGES - 1]);
        std::hint::black_box(ends.fold(0, |all, cell| all | cell));
    }
}

impl Pages<u32> {
    /// For each page, a quick test that most pass: every cell is filled, and within a quarter of the
    /// one before.
    pub(super) fn calm(&self) -> Vec<bool> {
        let calm_pages = |sheaf: &Sheaf<u32>| {
            let cells = sheaf.as_flattened();
            let mut leaps = [[false; SHEAF_PAGES]; PAGE_DAYS - 1];
            let pairs = cells.iter().zip(&cells[SHEAF_PAGES..]);
            for (is_leap, (from, to)) in leaps.as_flattened_mut().iter_mut().zip(pairs) {
                *is_leap = from.abs_diff(*to) >= from / 4;
            }
            // Each byte of these stands for a page.
            let lines = leaps.iter().map(|line| u128::from_ne_bytes(line.map(u8::from)));
            lines.fold(0, |any, line| any | line).to_ne_bytes().map(|any| any == 0)
        };
        self.sheaves().flat_map(calm_pages).collect()
    }
}
