//! A later run asks only for what is missing, recent or corrected.

use std::time::Duration;

use index_core::date;
use market_data::jquants::{Archive, Clock, Plan, Span};

use crate::mock::{BARS, SUMMARY};
use crate::server::Reply;
use crate::trial::{DAY, ONE_DAY, TODAY, Trial};

const WEEK: Span = Span { first: DAY, last: date(2025, 3, 7) };
const MANIFEST: &str = "market/.jpindex/jquants/.manifest.json";

#[test]
fn a_run_goes_on_where_the_last_one_stopped() {
    let trial = Trial::new(Plan::Free);
    let mut fault = Some(Reply::text(403, ""));
    trial.mock.intercept(move |it| fault.take_if(|_| it.get("date") == Some("2025-03-06")));
    trial.fetch(WEEK).unwrap_err();
    trial.mock.server.take();
    trial.fetch(WEEK).unwrap();
    assert_eq!(trial.asked(BARS, "date"), ["2025-03-06", "2025-03-07"]);
    assert_eq!(trial.pending(BARS).len(), 5);
}

/// Stored by a run for `WEEK` that ended before its import.
#[test]
fn a_version_1_archive_is_imported_and_not_fetched_again() {
    let trial = Trial::new(Plan::Light);
    trial.project.restore("v1-fetched");
    trial.fetch(WEEK).unwrap();
    let asked = trial.mock.server.take().into_iter().map(|request| request.path);
    assert_eq!(asked.filter(|path| path != "/bulk/list").collect::<Vec<_>>(), [""; 0]);
    assert_eq!(trial.pending(BARS).len(), 1);

    trial.project.run("import market/.jpindex/jquants --data market").succeeds();
    let dates = trial.project.column("market/prices/2025-03.csv", "date");
    assert_eq!(dates.iter().filter(|date| **date == DAY.to_string()).count(), 3);
}

#[test]
fn settled_days_are_not_asked_again_even_if_they_were_empty() {
    let trial = Trial::new(Plan::Free);
    trial.fetch(WEEK).unwrap();
    trial.mock.server.take();
    trial.fetch(WEEK).unwrap();
    assert!(trial.mock.server.take().is_empty());
    trial.fetch(Span { first: date(2025, 2, 28), last: date(2025, 3, 10) }).unwrap();
    assert_eq!(trial.asked(SUMMARY, "date"), ["2025-02-28", "2025-03-10"]);
}

#[test]
fn recent_days_are_asked_again_until_they_are_a_week_old() {
    let trial = Trial::new(Plan::Light);
    trial.mock.service().bulk_until = date(2025, 6, 30);
    let span = Span { first: date(2025, 7, 1), last: TODAY };
    trial.fetch(span).unwrap();
    trial.archive().mark_imported().unwrap();
    trial.mock.service().correct(date(2025, 7, 10), 123);
    trial.clock.sleep(Duration::from_secs(7 * 86_400));
    trial.mock.server.take();

    trial.fetch(span).unwrap();
    assert_eq!(
        trial.asked(BARS, "date"),
        ["09", "10", "11", "14", "15"].map(|d| format!("2025-07-{d}"))
    );
    let changed = trial.pending(BARS);
    assert!(changed.len() == 1 && changed[0].contains("123"), "{changed:?}");
    trial.fetch(span).unwrap();
    assert!(trial.asked(BARS, "date").is_empty());
}

#[test]
fn a_bulk_file_is_fetched_again_when_it_is_modified_and_outranks_the_old_one() {
    let trial = Trial::new(Plan::Premium);
    let span = Span { first: date(2025, 2, 27), last: DAY };
    trial.fetch(span).unwrap();
    let newest = trial.archive().pending().into_iter().map(|(_, revision)| revision).max().unwrap();
    trial.archive().mark_imported().unwrap();
    trial.mock.service().correct(DAY, 123);
    trial.mock.service().corrected.push("2025-03");
    trial.mock.server.take();

    trial.fetch(span).unwrap();
    let keys = trial.asked("/bulk/get", "key");
    assert!(keys.len() == 3 && keys.iter().all(|key| key.contains("2025-03")), "{keys:?}");
    let [(_, revision)] = trial.archive().pending()[..] else { panic!("only the bars changed") };
    assert!(revision > newest);
    assert!(trial.pending(BARS)[0].contains(",123,"));
}

#[test]
fn a_deleted_file_is_fetched_again_only_if_it_was_not_imported() {
    let trial = Trial::new(Plan::Free);
    let file = "market/.jpindex/jquants/equities-bars-daily/2025-03-03.json.gz";
    trial.fetch(ONE_DAY).unwrap();
    trial.project.remove(file);
    trial.fetch(ONE_DAY).unwrap();
    trial.archive().mark_imported().unwrap();
    trial.project.remove(file);
    trial.fetch(ONE_DAY).unwrap();
    assert_eq!(trial.asked(BARS, "date").len(), 2);
}

#[test]
fn a_manifest_that_is_damaged_or_newer_is_refused_and_left_alone() {
    let trial = Trial::new(Plan::Free);
    let outside = r#"{"version":1,"entries":[{"name":"../a","revision":0,"pending":true}]}"#;
    for (text, expected) in [
        ("{", "is damaged"),
        (r#"{"version":2}"#, "has version 2"),
        (outside, "outside its folder"),
    ] {
        trial.project.write(MANIFEST, text);
        let error = Archive::open(trial.project.path("market")).unwrap_err().to_string();
        assert!(error.contains(expected) && error.contains(".manifest.json"), "{error}");
        assert_eq!(trial.project.read(MANIFEST), text);
    }
}
