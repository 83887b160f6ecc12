//! Each plan's endpoints, window and rate.

use std::time::Duration;

use index_core::date;
use itertools::Itertools;
use market_data::jquants::{Client, Clock, Plan, Span};

use crate::mock::{BARS, CALENDAR, INDICES, MASTER, SUMMARY, TOPIX};
use crate::server::Reply;
use crate::trial::{DAY, ONE_DAY, TODAY, Trial};

const QUARTER: Span = Span { first: date(2025, 1, 10), last: date(2025, 4, 10) };

/// The most requests in any one minute, of those whose path starts with `path`.
fn busiest_minute(trial: &Trial, path: &str) -> usize {
    let service = trial.mock.service();
    let times =
        service.times.iter().filter(|it| it.1.starts_with(path)).map(|it| it.0).collect_vec();
    let minute_from = |start: &Duration| *start..=*start + Duration::from_secs(60);
    times
        .iter()
        .map(minute_from)
        .map(|it| times.iter().filter(|t| it.contains(t)).count())
        .max()
        .unwrap()
}

#[test]
fn each_plan_and_its_window_are_found_from_the_answers() {
    for &plan in Plan::ALL {
        let trial = Trial::new(plan);
        let last = (plan == Plan::Free).then_some(date(2025, 4, 20));
        trial.mock.service().last = last;
        let found = trial.client().subscription(None).unwrap();
        assert_eq!(found.plan, plan);
        assert_eq!(found.window, Span { first: date(2020, 7, 15), last: last.unwrap_or(TODAY) });
        assert!(trial.mock.server.take().len() <= 4);
    }
}

#[test]
fn a_bad_key_is_not_taken_for_the_free_plan() {
    let trial = Trial::new(Plan::Free);
    let mut client = Client::new(&trial.mock.address(), "another-key", &trial.clock).unwrap();
    let error = client.subscription(None).unwrap_err().to_string();
    assert!(error.contains("status 403: That key is not valid."), "{error}");
}

#[test]
fn a_given_plan_has_its_usual_window_by_the_date_in_tokyo() {
    let trial = Trial::new(Plan::Free);
    let windows = [Plan::Free, Plan::Light, Plan::Standard, Plan::Premium]
        .map(|plan| trial.client().subscription(Some(plan)).unwrap().window);
    let expected = [
        "2023-04-22 to 2025-04-22",
        "2020-07-15 to 2025-07-15",
        "2015-07-15 to 2025-07-15",
        "2005-07-15 to 2025-07-15",
    ];
    assert_eq!(windows.map(|window| window.to_string()), expected);
}

#[test]
fn the_free_plan_goes_day_by_day_at_five_a_minute_with_monthly_snapshots() {
    let trial = Trial::new(Plan::Free);
    let mut client = trial.client();
    client.subscription(None).unwrap();
    trial.mock.server.take();
    trial.fetch_with(&mut client, QUARTER).unwrap();
    let snapshots = ["2025-01-10", "2025-01-31", "2025-02-28", "2025-03-31", "2025-04-10"];
    assert_eq!(trial.asked(MASTER, "date"), snapshots);
    assert_eq!(trial.pending(BARS).len(), 61);
    assert_eq!(trial.mock.service().times.len(), 4 + 1 + 5 + 2 * 61);
    assert_eq!(busiest_minute(&trial, "/"), 5);
}

#[test]
fn each_paid_plan_keeps_to_its_rate_and_summaries_to_theirs() {
    for (plan, rate) in [(Plan::Light, 60), (Plan::Standard, 120), (Plan::Premium, 500)] {
        let trial = Trial::new(plan);
        let page = |key| Reply::text(200, format!(r#"{{"data":[],"pagination_key":"{key}"}}"#));
        trial.mock.script(CALENDAR, (0..rate).map(page).chain([Reply::text(210, "")]));
        trial.mock.script(SUMMARY, (0..2 * 60).map(page).chain([Reply::text(210, "")]));
        trial.fetch(ONE_DAY).unwrap();
        assert_eq!(busiest_minute(&trial, "/"), rate);
        assert_eq!(busiest_minute(&trial, SUMMARY), 60);
    }
}

#[test]
fn a_paid_plan_takes_bulk_files_and_then_the_days_after_them() {
    for (plan, levels) in [(Plan::Light, TOPIX), (Plan::Standard, INDICES)] {
        let trial = Trial::new(plan);
        trial.mock.service().bulk_until = date(2025, 4, 8);
        trial.fetch(QUARTER).unwrap();
        assert_eq!(trial.asked(BARS, "date"), ["2025-04-09", "2025-04-10"]);
        assert_eq!(trial.pending(BARS).len(), 4 + 2);
        assert!(trial.pending(levels).concat().contains("2025-04-10"));
    }
}

#[test]
fn a_window_that_turns_out_narrower_shortens_the_span() {
    let trial = Trial::new(Plan::Free);
    let window = Span { first: DAY, last: date(2025, 3, 4) };
    (trial.mock.service().first, trial.mock.service().last) = (window.first, Some(window.last));
    assert_eq!(trial.fetch(QUARTER).unwrap(), window);
    assert_eq!(trial.asked(BARS, "date"), ["2025-03-03", "2025-03-04"]);

    let error = trial.fetch(Span { last: date(2025, 1, 31), ..QUARTER }).unwrap_err().to_string();
    assert!(error.contains("which covers 2025-03-03 to 2025-03-04"), "{error}");
}

#[test]
fn a_month_that_is_partly_outside_the_plan_goes_day_by_day() {
    let trial = Trial::new(Plan::Light);
    let outside = Reply::message(400, "Your subscription: 2025-01-30 ~");
    trial.mock.intercept(move |it| (it.get("from") == Some("2025-01")).then(|| outside.clone()));
    trial.fetch(Span { first: date(2025, 1, 30), last: DAY }).unwrap();
    assert_eq!(trial.asked(BARS, "date"), ["2025-01-30", "2025-01-31"]);
    assert_eq!(trial.pending(BARS).len(), 2 + 2);
}

#[test]
fn the_time_left_allows_for_the_rate_limit_from_the_start() {
    let trial = Trial::new(Plan::Free);
    let mut client = trial.client();
    let progress = client.progress();
    let start = trial.clock.now();
    let (report, reports) = std::sync::mpsc::channel();
    trial.mock.intercept(move |_| report.send(progress.status()).ok().and(None));
    trial.fetch_with(&mut client, QUARTER).unwrap();
    let reports = reports.try_iter().collect_vec();
    assert!(reports.iter().map(|it| (it.done, it.total)).eq((0..128).map(|done| (done, 128))));
    assert!(reports[0].left.abs_diff(trial.clock.now() - start) < Duration::from_secs(61));
    assert!(reports[127].left < Duration::from_secs(15));
}
