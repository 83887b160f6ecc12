//! Pages, statuses and broken replies.

use std::time::Duration;

use market_data::jquants::Plan;

use crate::mock::{BARS, CALENDAR, gzip};
use crate::server::Reply;
use crate::trial::{ONE_DAY, Trial};

/// A trial whose first request, for the calendar, gets these replies.
fn scripted(replies: impl IntoIterator<Item = Reply>) -> Trial {
    let trial = Trial::new(Plan::Premium);
    trial.mock.script(CALENDAR, replies);
    trial
}

#[test]
fn the_pages_of_a_day_are_saved_as_one_reply() {
    let trial = Trial::new(Plan::Free);
    trial.mock.service().page_size = 2;
    trial.fetch(ONE_DAY).unwrap();
    assert_eq!(trial.asked(BARS, "date").len(), 2);
    let reply: serde_json::Value = serde_json::from_str(&trial.pending(BARS)[0]).unwrap();
    let codes: Vec<_> = reply["data"].as_array().unwrap().iter().map(|row| &row["Code"]).collect();
    assert_eq!(codes, ["13010", "13020", "13030"]);
}

#[test]
fn rows_are_kept_as_written_from_a_packed_reply_with_an_empty_page_key() {
    let row = r#"{"C":0.10000000000000000001}"#;
    let body = gzip(&format!(r#"{{"data":[{row}],"pagination_key":""}}"#));
    let trial = scripted([Reply::Whole(200, body)]);
    trial.fetch(ONE_DAY).unwrap();
    assert_eq!(trial.pending(CALENDAR), [format!("{{\"data\":[\n{row}\n]}}\n")]);
}

#[test]
fn a_page_key_that_comes_round_again_ends_the_run_and_saves_no_part() {
    let page = |key| Reply::text(200, format!(r#"{{"data":[{{}}],"pagination_key":"{key}"}}"#));
    let trial = scripted(["a", "b", "a"].map(page));
    assert!(trial.failure().contains("its page keys repeat"));
    assert!(trial.pending(CALENDAR).is_empty());
}

#[test]
fn status_210_is_empty_whatever_its_body() {
    let trial = scripted([Reply::text(210, "<not json")]);
    trial.fetch(ONE_DAY).unwrap();
    assert_eq!(trial.asked(CALENDAR, "from").len(), 1);
    assert!(trial.pending(CALENDAR).is_empty());
}

#[test]
fn a_lasting_fault_is_shown_and_not_tried_again() {
    for (reply, expected) in [
        (Reply::message(400, "Bad date."), "failed: status 400: Bad date."),
        (Reply::message(401, "Expired."), "with status 401: Expired."),
        (Reply::text(403, "<h1>\nNo</h1>"), "with status 403: <h1> No</h1>"),
        (Reply::text(404, ""), "failed: status 404."),
        (Reply::text(200, r#"{"info":[]}"#), "not of API v2: missing field `data`"),
    ] {
        let trial = scripted([reply]);
        let error = trial.failure();
        assert!(error.contains(expected) && error.contains(CALENDAR), "{error}");
        assert_eq!(trial.asked(CALENDAR, "from").len(), 1);
    }
}

#[test]
fn server_faults_and_cut_off_replies_are_tried_again_after_growing_waits() {
    let trial = scripted([
        Reply::text(500, ""),
        Reply::Short(br#"{"data":[]}"#.into()),
        Reply::text(200, r#"{"data":[{"Date":"#),
        Reply::Whole(200, gzip(r#"{"data":[]}"#)[..15].into()),
        Reply::text(504, "<html>"),
    ]);
    trial.fetch(ONE_DAY).unwrap();
    assert_eq!(trial.clock.waits(), [1, 4, 15, 60, 120]);
    assert!(trial.pending(CALENDAR)[0].contains("HolDiv"));
}

#[test]
fn a_429_is_waited_out_and_then_a_block() {
    let trial = scripted(vec![Reply::text(429, ""); 2]);
    trial.fetch(ONE_DAY).unwrap();
    assert_eq!(trial.clock.waits(), [120, 330]);
}

#[test]
fn retries_have_an_end() {
    let error = scripted(vec![Reply::message(503, "Down."); 6]).failure();
    assert!(error.contains("failed 6 times. The last: status 503: Down."), "{error}");
    let error = scripted(vec![Reply::text(429, ""); 4]).failure();
    assert!(error.contains("too fast after 4 tries"), "{error}");
}

#[test]
fn a_silent_server_times_out() {
    let trial = Trial::new(Plan::Premium);
    trial.mock.intercept(|_| Some(Reply::Silence));
    let error = trial.client().timeout(Duration::from_millis(50)).subscription(None).unwrap_err();
    assert!(error.to_string().contains("failed 6 times. The last: it timed out."), "{error}");
}

#[test]
fn a_failed_download_gets_a_new_signed_url() {
    let trial = Trial::new(Plan::Premium);
    let file = trial.mock.service().file("equities/master/historical/2025-03.csv.gz");
    let failures = [
        Reply::Short(file.clone()),
        Reply::Whole(200, file[..file.len() - 4].into()),
        Reply::text(200, "<html>"),
        Reply::text(403, "Expired"),
    ];
    trial.mock.script("/files/", failures);
    trial.fetch(ONE_DAY).unwrap();
    let keys = trial.asked("/bulk/get", "key");
    assert_eq!(keys.iter().filter(|key| key.contains("master")).count(), 5);
    assert!(trial.project.files("market").values().any(|saved| *saved == file));
}

#[test]
fn a_bulk_key_cannot_choose_where_its_file_goes() {
    let trial = Trial::new(Plan::Light);
    let listing = |key| serde_json::json!({ "Key": key, "LastModified": "" });
    let data = ["../../../up", "/up", "..\\..\\up"].map(listing);
    trial.mock.script("/bulk/list", [Reply::text(200, serde_json::json!({ "data": data }))]);
    trial.mock.script("/files/", vec![Reply::Whole(200, gzip("Date\n")); 3]);
    trial.fetch(ONE_DAY).unwrap();
    let saved = trial.project.files("").into_iter().filter(|(_, bytes)| *bytes == gzip("Date\n"));
    let inside = |name: String| name.starts_with("market/.jpindex/jquants/equities-master/bulk-");
    assert_eq!(saved.map(|(name, _)| inside(name)).collect::<Vec<_>>(), [true; 3]);
}
