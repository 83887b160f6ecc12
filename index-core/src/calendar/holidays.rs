//! Japan's national holidays, from the rules of the Act on National Holidays.

use std::collections::BTreeSet;

use chrono::{Datelike, NaiveDate, Weekday};

use super::date;

/// Every national holiday of `year`, with substitute days and days between two holidays.
pub(super) fn national_holidays(year: i32) -> BTreeSet<NaiveDate> {
    let named = named_holidays(year);
    let mut all = named.clone();
    for &holiday in &named {
        let mut later = holiday.iter_days().skip(1);
        if holiday.weekday() == Weekday::Sun {
            all.extend(later.find(|day| !named.contains(day)));
        } else if let (Some(between), Some(next)) = (later.next(), later.next())
            && named.contains(&next)
        {
            all.insert(between);
        }
    }
    all
}

fn named_holidays(year: i32) -> BTreeSet<NaiveDate> {
    let on = |month, day| Some(date(year, month, day));
    let monday = |month, nth| NaiveDate::from_weekday_of_month_opt(year, month, Weekday::Mon, nth);
    let coming_of_age = if year < 2000 { on(1, 15) } else { monday(1, 2) };
    let emperors_birthday = match year {
        ..2019 => on(12, 23),
        2019 => None,
        _ => on(2, 23),
    };
    // The Tokyo Olympic Games moved these three in 2020, and again in 2021.
    let marine_day = match year {
        ..1996 => None,
        1996..2003 => on(7, 20),
        2020 => on(7, 23),
        2021 => on(7, 22),
        _ => monday(7, 3),
    };
    let mountain_day = match year {
        ..2016 => None,
        2020 => on(8, 10),
        2021 => on(8, 8),
        _ => on(8, 11),
    };
    let sports_day = match year {
        ..2000 => on(10, 10),
        2020 => on(7, 24),
        2021 => on(7, 23),
        _ => monday(10, 2),
    };
    let respect_for_the_aged = if year < 2003 { on(9, 15) } else { monday(9, 3) };
    let greenery_day = on(5, 4).filter(|_| year >= 2007);
    let imperial_ceremonies = match year {
        1990 => [on(11, 12), None],
        1993 => [on(6, 9), None],
        2019 => [on(5, 1), on(10, 22)],
        _ => [None, None],
    };
    let fixed = [on(1, 1), on(2, 11), on(4, 29), on(5, 3), on(5, 5), on(11, 3), on(11, 23)];
    let equinoxes = [on(3, equinox(year, 20_843_100)), on(9, equinox(year, 23_248_800))];
    let moving = [
        coming_of_age,
        emperors_birthday,
        greenery_day,
        marine_day,
        mountain_day,
        respect_for_the_aged,
        sports_day,
    ];
    itertools::chain!(fixed, equinoxes, moving, imperial_ceremonies).flatten().collect()
}

/// The day of the month of an equinox, from its moment in 1980 in millionths of a day. The
/// approximation holds from 1980 to 2099.
fn equinox(year: i32, in_1980: i32) -> u32 {
    const DRIFT_A_YEAR: i32 = 242_194;
    let years = year - 1980;
    ((in_1980 + DRIFT_A_YEAR * years) / 1_000_000 - years / 4) as u32
}
