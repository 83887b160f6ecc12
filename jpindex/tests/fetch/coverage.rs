//! Which days are asked for, and what may stop them from reaching the tables.

use index_core::date;
use market_data::jquants::{Plan, Span};
use serde_json::json;

use crate::mock::{BARS, DIVIDENDS, SUMMARY, columns, gzip};
use crate::project::Outcome;
use crate::server::Reply;
use crate::trial::{DAY, Trial};

#[test]
fn a_daily_bulk_file_stands_for_its_day_alone() {
    let trial = Trial::new(Plan::Light);
    let key = "equities/bars/daily/live/equities_bars_daily_20250305.csv.gz";
    let url = format!("{}/live", trial.mock.server.origin);
    trial.mock.intercept(move |request| {
        if request.get("endpoint") == Some(BARS) {
            let listing = json!({ "Key": key, "LastModified": "2025-03-05T18:00:00+09:00" });
            Some(Reply::text(200, json!({ "data": [listing] })))
        } else if request.get("key") == Some(key) {
            Some(Reply::text(200, json!({ "url": url })))
        } else if request.path == "/live" {
            let file = format!("{}\n2025-03-05,13010,1,1,1,1,1,1,1.0,\n", columns(BARS));
            Some(Reply::Whole(200, gzip(&file)))
        } else {
            None
        }
    });
    trial.fetch(Span { first: DAY, last: date(2025, 3, 6) }).unwrap();
    assert_eq!(trial.asked(BARS, "date"), ["2025-03-03", "2025-03-04", "2025-03-06"]);
}

#[test]
fn nothing_is_asked_before_an_endpoint_s_first_day() {
    for (path, first, last, asked) in [
        (BARS, date(2008, 4, 1), date(2008, 5, 7), "2008-05-07"),
        (SUMMARY, date(2008, 7, 1), date(2008, 7, 7), "2008-07-07"),
        (DIVIDENDS, date(2013, 2, 14), date(2013, 2, 20), "2013-02-20"),
    ] {
        let trial = Trial::new(Plan::Premium);
        trial.mock.service().first = date(2005, 7, 15);
        trial.fetch(Span { first, last }).unwrap();
        assert_eq!(trial.asked(path, "date"), [asked]);
    }
}

#[test]
fn a_bad_cell_in_a_filing_blocks_no_fetch() {
    let Trial { mock, project, .. } = Trial::new(Plan::Premium);
    mock.service().add(DIVIDENDS, DAY, "15:00,13010,A1,1,A1,2,4O,2025-03-31,2025-03-28");
    mock.service().add(DIVIDENDS, DAY, "15:00,13020,A2,1,A2,2,50,2025-03-31,2025-03-28");
    let span = "--from 2025-03-03 --to 2025-03-03";
    mock.fetch(&project, span).succeeds().complains("13010 on 2025-03-03: DivRate `4O`");
    assert_eq!(project.column("market/dividends.csv", "forecast"), ["50"]);
    mock.fetch(&project, span).succeeds().says("Nothing is new or corrected.");
}

#[test]
fn a_file_of_roots_that_has_none_is_refused() {
    let Trial { mock, project, .. } = Trial::new(Plan::Premium);
    project.write("empty.pem", "");
    for (file, problem) in [("empty.pem", "holds no certificate"), ("absent.pem", "cannot be read")]
    {
        let mut command = mock.command(&project, "");
        Outcome::of(command.env("SSL_CERT_FILE", file)).exits(1).complains(problem);
    }
    assert!(mock.server.take().is_empty());
}
