//! The binary, from its arguments to the tables.

use std::process::Stdio;
use std::sync::mpsc;

use index_core::date;
use market_data::jquants::Plan;

use crate::mock::{BARS, CALENDAR, Mock};
use crate::project::{Outcome, Project};
use crate::server::Reply;
use crate::trial::{DAY, Trial};

const SPAN: &str = "--from 2025-02-27 --to 2025-03-04";

/// 1301's close on [`DAY`], as the folder has it.
fn close(project: &Project) -> String {
    let market = market_data::load(project.path("market")).unwrap();
    let stock = market.stock(index_core::Code::new("1301").unwrap()).unwrap();
    market.view(DAY).price(stock).unwrap().normalize().to_string()
}

#[test]
fn it_imports_what_is_new_and_then_only_corrections() {
    let mock = Mock::small(Plan::Premium);
    let project = Project::new();
    mock.service().bulk_until = date(2025, 2, 28);
    let first = mock.fetch(&project, SPAN).succeeds();
    let first = first.says("Fetching 2025-02-27 to 2025-03-04 on the Premium plan.");
    assert!(!first.stderr.contains(" left"), "progress is for terminals");
    assert_eq!(close(&project), "100");

    let before = project.files("market");
    mock.fetch(&project, SPAN).succeeds().says("Nothing is new or corrected.");
    assert!(project.files("market") == before);

    // The day is corrected as its month's file comes out, and once more later.
    mock.service().bulk_until = date(2025, 3, 31);
    for corrected in [99, 101] {
        mock.service().correct(DAY, corrected);
        mock.service().corrected.push("2025-03");
        mock.fetch(&project, &format!("{SPAN} --plan Premium")).succeeds();
        assert_eq!(close(&project), corrected.to_string());
    }
}

#[test]
fn a_killed_run_loses_nothing_and_a_second_at_once_is_refused() {
    let mock = Mock::small(Plan::Premium);
    let project = Project::new();
    let (tell, stalled) = mpsc::channel();
    let mut tell = Some(tell);
    mock.intercept(move |request| {
        tell.take_if(|_| request.path == CALENDAR)?.send(()).unwrap();
        Some(Reply::Silence)
    });
    let mut running = mock.command(&project, SPAN).stdout(Stdio::null()).spawn().unwrap();
    stalled.recv_timeout(std::time::Duration::from_secs(60)).unwrap();
    let second = mock.fetch(&project, SPAN);
    running.kill().unwrap();
    running.wait().unwrap();
    second.exits(1).complains("another fetch is writing to market");

    mock.server.take();
    mock.fetch(&project, SPAN).succeeds();
    assert!(mock.server.take().iter().all(|request| request.path != "/bulk/get"));
    assert_eq!(close(&project), "100");
}

#[test]
fn files_that_the_importer_refuses_stay_pending() {
    let Trial { mock, project, .. } = Trial::new(Plan::Premium);
    mock.service().add(BARS, DAY, "13040,1,1,1,abc,1,1,1.0,");
    for _ in 0..2 {
        mock.fetch(&project, SPAN).exits(1).complains("abc");
    }
    mock.service().rows.get_mut(&(BARS, DAY)).unwrap().pop();
    mock.service().corrected.push("2025-03");
    mock.fetch(&project, SPAN).succeeds();
    assert_eq!(close(&project), "100");
}

#[test]
fn days_outside_the_plan_are_named() {
    let mock = Mock::small(Plan::Premium);
    let project = Project::new();
    mock.service().first = DAY;
    mock.fetch(&project, "--to 2025-02-28").exits(1).complains("has none of those days");
    let outcome = mock.fetch(&project, SPAN).succeeds().says("Fetching 2025-03-03 to 2025-03-04");
    outcome.complains("The Premium plan covers 2025-03-03 to");
}

#[test]
fn a_plan_that_the_key_lacks_is_refused_with_the_service_s_words() {
    let outcome = Mock::small(Plan::Free).fetch(&Project::new(), &format!("{SPAN} --plan premium"));
    outcome.exits(1).complains("That is not in your plan.").complains("If you gave --plan");
}

#[test]
fn bad_arguments_and_variables_send_nothing_and_write_nothing() {
    let mock = Mock::small(Plan::Premium);
    let project = Project::new();
    mock.fetch(&project, "--from 2025-03-04 --to 2025-03-03").exits(2).complains("Swap them.");
    mock.fetch(&project, "--plan gold").exits(2).complains("free, light, standard, premium");
    let mut keyless = mock.command(&project, "");
    Outcome::of(keyless.env_remove("JQUANTS_API_KEY")).exits(1).complains("is not set");
    let mut misaddressed = mock.command(&project, "");
    misaddressed.env("JQUANTS_BASE_URL", mock.address().replace("http:", "ftp:"));
    Outcome::of(&mut misaddressed).exits(1).complains("does not start with https://");
    assert!(mock.server.take().is_empty() && project.files("").is_empty());
}
