//! How pages lie in memory.
//!
//! An index reads prices by date. So the pages of a sheaf lie side by side, and one day of all of
//! them fills a line of the processor's cache.

/// An odd number, so that one day's lines do not all compete for the same places in the cache.
pub(super) const PAGE_DAYS: usize = 33;
pub(crate) const SHEAF_PAGES: usize = 16;

/// Each page is one stock's days.
#[derive(Clone, Debug, Default)]
pub(super) struct Pages<T> {
    sheaves: Vec<Sheaf<T>>,
    count: u32,
}

type Sheaf<T> = [Line<T>; PAGE_DAYS];

/// One day of each page of a sheaf.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Line<T>([T; SHEAF_PAGES]);

/// Where a page is, in the form that is quickest to read by.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place(u32);

impl Place {
    pub(super) const NOWHERE: Self = Self(u32::MAX);

    pub(super) fn of(page: u32) -> Self {
        const PAGES: u32 = SHEAF_PAGES as u32;
        Self(page / PAGES * PAGES * PAGE_DAYS as u32 + page % PAGES)
    }
}

impl<T> Pages<T> {
    pub(super) const NONE: Self = Self { sheaves: Vec::new(), count: 0 };
}

impl<T: Copy + Default> Pages<T> {
    /// No pages, and room for as many as these.
    pub(super) fn with_same_room(&self) -> Self {
        Self { sheaves: Vec::with_capacity(self.sheaves.len()), count: 0 }
    }

    /// Adds an empty page, and returns its number.
    pub(super) fn add(&mut self) -> u32 {
        let page = self.count;
        if (page as usize).is_multiple_of(SHEAF_PAGES) {
            self.sheaves.push([Line([T::default(); SHEAF_PAGES]); PAGE_DAYS]);
        }
        self.count += 1;
        page
    }

    /// `offset` is the day's place on the page.
    #[inline(always)]
    pub(super) fn cell(&self, page: u32, offset: usize) -> Option<T> {
        let sheaf = self.sheaves.get(page as usize / SHEAF_PAGES)?;
        Some(sheaf[offset].0[page as usize % SHEAF_PAGES])
    }

    #[inline(always)]
    pub(super) fn cell_mut(&mut self, page: u32, offset: usize) -> Option<&mut T> {
        let sheaf = self.sheaves.get_mut(page as usize / SHEAF_PAGES)?;
        Some(&mut sheaf[offset].0[page as usize % SHEAF_PAGES])
    }

    /// Reads one day's cell of each page, or an empty one for a page that is nowhere.
    #[inline(never)]
    pub(super) fn read(&self, places: &[Place], offset: usize, values: &mut [T]) {
        let lines = self.sheaves.as_flattened().get(offset..).unwrap_or_default();
        for (value, &Place(place)) in values.iter_mut().zip(places) {
            if let Some(line) = lines.get(place as usize / SHEAF_PAGES) {
                *value = line.0[place as usize % SHEAF_PAGES];
            } else {
                std::hint::cold_path();
                *value = T::default();
            }
        }
    }

    /// One day's cells of the pages from `first_page` on, a sheaf at a time.
    #[inline(always)]
    pub(super) fn across(
        &mut self,
        first_page: usize,
        offset: usize,
    ) -> impl Iterator<Item = &mut [T]> {
        let mut passed = first_page % SHEAF_PAGES;
        let sheaves = self.sheaves.iter_mut().skip(first_page / SHEAF_PAGES);
        sheaves.map(move |sheaf| &mut sheaf[offset].0[std::mem::take(&mut passed)..])
    }

    /// One page's cells from `first_offset` on.
    #[inline(always)]
    pub(super) fn down(
        &mut self,
        page: usize,
        first_offset: usize,
    ) -> impl Iterator<Item = &mut T> {
        let lines = match self.sheaves.get_mut(page / SHEAF_PAGES) {
            Some(sheaf) => &mut sheaf[first_offset..],
            None => &mut [],
        };
        lines.iter_mut().map(move |line| &mut line.0[page % SHEAF_PAGES])
    }
}

impl Pages<u32> {
    /// Brings a day's cells into the processor's cache, if `reads` are to come that make it worth
    /// while. Asked for together, they arrive together.
    #[inline]
    pub(super) fn fetch(&self, offset: usize, reads: usize) {
        if reads > self.sheaves.len() {
            let cells = self.sheaves.iter().map(|sheaf| sheaf[offset].0[0]);
            std::hint::black_box(cells.fold(0, |all, cell| all | cell));
        }
    }

    /// For each page, a quick test that most pass: every cell is filled, and within a quarter of the
    /// one before.
    pub(super) fn calm(&self) -> Vec<bool> {
        let calm_pages = |sheaf: &Sheaf<u32>| {
            let mut leaps = [0; SHEAF_PAGES];
            for (Line(before), Line(after)) in sheaf.iter().zip(&sheaf[1..]) {
                for (count, from, to) in itertools::izip!(&mut leaps, before, after) {
                    *count += u32::from(from.abs_diff(*to) >= from / 4);
                }
            }
            leaps.map(|count| count == 0)
        };
        self.sheaves.iter().flat_map(calm_pages).collect()
    }
}
