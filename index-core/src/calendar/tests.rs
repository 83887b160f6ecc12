use super::*;

/// The weekdays of a month on which Tokyo is closed.
fn closed_weekdays(year: i32, month: u32) -> Vec<u32> {
    let tokyo = Calendar::tokyo();
    let days = date(year, month, 1).iter_days().take_while(|day| day.month() == month);
    days.filter(|&day| day.weekday().number_from_monday() < 6 && !tokyo.is_open(day))
        .map(|day| day.day())
        .collect()
}

#[test]
fn the_2019_succession_closed_ten_days_in_a_row_and_left_no_birthday() {
    assert_eq!(Calendar::tokyo().after(date(2019, 4, 26), 1), date(2019, 5, 7));
    assert_eq!(closed_weekdays(2019, 10), [14, 22]);
    assert_eq!(closed_weekdays(2019, 12), [31]);
    assert_eq!(closed_weekdays(2018, 12), [24, 31]);
    assert_eq!(closed_weekdays(2020, 2), [11, 24]);
}

#[test]
fn the_olympic_games_moved_three_holidays_twice() {
    assert_eq!([7, 8, 10].map(|m| closed_weekdays(2020, m)), [vec![23, 24], vec![10], vec![]]);
    assert_eq!([7, 8, 10].map(|m| closed_weekdays(2021, m)), [vec![22, 23], vec![9], vec![]]);
}

#[test]
fn a_day_between_two_holidays_is_closed() {
    assert_eq!(closed_weekdays(2009, 9), [21, 22, 23]);
    assert_eq!(closed_weekdays(2026, 9), [21, 22, 23]);
    assert_eq!(closed_weekdays(2006, 5), [3, 4, 5]);
}

#[test]
fn a_sunday_holiday_moves_past_its_neighbours_only_since_2007() {
    assert_eq!(closed_weekdays(2008, 5), [5, 6]);
    assert_eq!(closed_weekdays(2009, 5), [4, 5, 6]);
    assert_eq!(closed_weekdays(2003, 5), [5]);
    assert_eq!(closed_weekdays(1998, 5), [4, 5]);
}

#[test]
fn imperial_ceremonies_and_shifting_equinoxes() {
    assert_eq!(closed_weekdays(1990, 11), [12, 23]);
    assert_eq!(closed_weekdays(1993, 6), [9]);
    assert_eq!(closed_weekdays(2016, 9), [19, 22]);
    assert_eq!(closed_weekdays(2092, 3), [19]);
}

#[test]
fn the_outage_of_2020_is_a_business_day() {
    assert!(Calendar::tokyo().is_open(date(2020, 10, 1)));
}

#[test]
fn corrections_open_and_close_days() {
    let friday = date(2025, 6, 27);
    let saturday = date(2025, 6, 28);
    let calendar = Calendar::tokyo().corrected([(friday, false), (saturday, true)]);
    assert_eq!(calendar.days(friday, date(2025, 6, 29)), [saturday]);
}

#[test]
fn counting_from_a_closed_day_skips_nothing() {
    let tokyo = Calendar::tokyo();
    let sunday = date(2025, 6, 29);
    assert_eq!(tokyo.after(sunday, 1), date(2025, 6, 30));
    assert_eq!(tokyo.before(sunday, 1), date(2025, 6, 27));
    assert_eq!(tokyo.nth_of(Month::new(2026, 1), 7), date(2026, 1, 14));
}

#[test]
fn an_ex_date_was_two_days_before_the_record_date_until_july_2019() {
    let tokyo = Calendar::tokyo();
    assert_eq!(tokyo.ex_date(date(2019, 3, 31)), date(2019, 3, 27));
    assert_eq!(tokyo.ex_date(date(2019, 9, 30)), date(2019, 9, 27));
    // The last trade on three-day settlement, on Friday 12 July, settled on the 18th.
    assert_eq!(tokyo.ex_date(date(2019, 7, 17)), date(2019, 7, 12));
    assert_eq!(tokyo.ex_date(date(2019, 7, 18)), date(2019, 7, 17));
}

#[test]
fn dates_far_outside_the_table_do_not_panic() {
    let tokyo = Calendar::tokyo();
    assert!(tokyo.before(NaiveDate::MIN, u32::MAX) < *Calendar::RANGE.start());
    assert!(tokyo.after(NaiveDate::MAX, u32::MAX) > *Calendar::RANGE.end());
}

#[test]
fn an_ex_date_was_three_days_before_a_record_date_until_november_2009() {
    let tokyo = Calendar::tokyo();
    assert_eq!(tokyo.ex_date(date(2009, 3, 31)), date(2009, 3, 26));
    assert_eq!(tokyo.ex_date(date(2009, 11, 18)), date(2009, 11, 13));
    assert_eq!(tokyo.ex_date(date(2009, 11, 19)), date(2009, 11, 17));
}
