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

/// Where a page is, in the form that is quickest to read by.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    bundle: u32,
    /// Its first cell's place among all the bundle's.
    first_cell: u32,
}

impl Place {
    pub(super) const NOWHERE: Self = Self { bundle: u32::MAX, first_cell: 0 };

    #[inline(always)]
    pub(super) fn of(page: u32) -> Self {
        let sheaf = page as usize % BUNDLE_PAGES / SHEAF_PAGES;
        let first_cell = sheaf * PAGE_DAYS * SHEAF_PAGES + page as usize % SHEAF_PAGES;
        Self { bundle: page / BUNDLE_PAGES as u32, first_cell: first_cell as u32 }
    }
}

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
    pub(super) fn cell(&self, place: Place, offset: usize) -> Option<T> {
        let cells = self.bundles.get(place.bundle as usize)?.0.as_flattened().as_flattened();
        Some(cells[place.first_cell as usize + offset * SHEAF_PAGES])
    }

    #[inline(always)]
    pub(super) fn cell_mut(&mut self, page: u32, offset: usize) -> Option<&mut T> {
        Some(&mut self.sheaf_mut(page as usize)?[offset][page as usize % SHEAF_PAGES])
    }

    /// Reads one day's cell of each page, or an empty one for a page that is nowhere.
    #[inline(never)]
    pub(super) fn read(&self, places: &[Place], offset: usize, values: &mut [T]) {
        for (value, &place) in values.iter_mut().zip(places) {
            *value = self.cell(place, offset).unwrap_or_else(|| {
                std::hint::cold_path();
                T::default()
            });
        }
    }

    /// One day's cells of the pages from `first_page` on, a sheaf at a time.
    #[inline(always)]
    pub(super) fn across(
        &mut self,
        first_page: usize,
        offset: usize,
    ) -> impl Iterator<Item = &mut [T]> {
        let bundles = self.bundles.iter_mut().skip(first_page / BUNDLE_PAGES);
        let sheaves = bundles.flat_map(|bundle| &mut bundle.0);
        let sheaves = sheaves.skip(first_page % BUNDLE_PAGES / SHEAF_PAGES);
        let mut passed = first_page % SHEAF_PAGES;
        sheaves.map(move |sheaf| &mut sheaf[offset][std::mem::take(&mut passed)..])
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

impl Pages<u32> {
    /// Brings a day's cells into the processor's cache, if `reads` are to come that make it worth
    /// while. Asked for together, they arrive together.
    #[inline]
    pub(super) fn fetch(&self, offset: usize, reads: usize) {
        if reads * SHEAF_PAGES > self.count as usize {
            std::hint::black_box(self.sheaves().fold(0, |all, sheaf| all | sheaf[offset][0]));
        }
    }

    /// For each page, a quick test that most pass: every cell is filled, and within a quarter of the
    /// one before.
    pub(super) fn calm(&self) -> Vec<bool> {
        let calm_pages = |sheaf: &Sheaf<u32>| {
            let mut leaps = [0; SHEAF_PAGES];
            for (before, after) in sheaf.iter().zip(&sheaf[1..]) {
                for (count, from, to) in itertools::izip!(&mut leaps, before, after) {
                    *count += u32::from(from.abs_diff(*to) >= from / 4);
                }
            }
            leaps.map(|count| count == 0)
        };
        self.sheaves().flat_map(calm_pages).collect()
    }
}
