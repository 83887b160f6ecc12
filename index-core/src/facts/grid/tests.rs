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
    let cells = || itertools::iproduct!(0..70, (0..300).rev());
    let mut grid = Grid::default();
    for (day, stock) in cells() {
        assert_eq!(grid.fill(day, stock, value(day, stock)), None);
    }
    for (day, stock) in cells() {
        assert_eq!(grid.row(day).get(stock), value(day, stock));
    }
    let next_page = PAGE_DAYS as DayNumber;
    grid.set(next_page - 1, 20, NARROW_UNIT);
    assert_eq!(grid.jumps(), [(20, next_page - 1), (20, next_page)]);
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
    assert_eq!(grid.blocks.iter().map(|block| block.stocks.len()).sum::<usize>(), 2);
    assert_eq!(grid.column(7, 26_999).next_back(), Some((0, NARROW_UNIT)));
    assert_eq!(grid.row(13_000).get(7), 0);
}

#[test]
fn only_a_multiple_of_the_unit_that_fits_is_narrow() {
    let most = u64::from(u32::MAX);
    for units in [0, 1, 2, 127, 128, 78_125, 242_350, most - 1, most] {
        assert_eq!(narrow(units * NARROW_UNIT), Some(units as u32));
        for excess in [1, 64, 128, 78_125, NARROW_UNIT / 2, NARROW_UNIT - 1] {
            assert_eq!(narrow(units * NARROW_UNIT + excess), None);
        }
    }
    assert_eq!(narrow((most + 1) * NARROW_UNIT), None);
    assert_eq!(narrow(u64::MAX), None);
}
