//! The key goes to the API's own origin, and nowhere else.

use market_data::jquants::{Client, Plan};
use serde_json::json;

use crate::mock::{BARS, CALENDAR, KEY, MASTER, gzip};
use crate::project::Outcome;
use crate::server::{Reply, Server};
use crate::trial::{ONE_DAY, Trial, unpack};

/// The part of the key that no escaping changes.
const TELLTALE: &str = "0123456789";
const ESCAPED: &str = "made-up%2Fkey%2B0123456789";

fn elsewhere() -> Server {
    Server::start(|_, _| Reply::Whole(200, gzip("Date,Elsewhere\n")))
}

#[test]
fn an_echo_of_the_key_reaches_no_message_and_no_file() {
    for echo in [
        Reply::message(403, &format!("{KEY} is wrong")),
        Reply::text(400, format!("<a href='?key={ESCAPED}'>")),
        Reply::text(400, format!(r#"{{"error":"{}"}}"#, KEY.replace('/', "\\/"))),
        Reply::text(500, format!("{}{KEY}", "x".repeat(280))),
        Reply::text(200, json!({ "data": [{ "Date": KEY }] })),
        Reply::text(200, json!({ "data": KEY })),
    ] {
        let trial = Trial::new(Plan::Premium);
        trial.mock.script(CALENDAR, vec![echo; 6]);
        let mut client = trial.client();
        let error = trial.fetch_with(&mut client, ONE_DAY).unwrap_err();
        let shown = format!("{error} {error:?} {client:?}");
        assert!(!shown.contains("made-up"), "{shown}");
        let files = trial.project.files("");
        assert!(files.values().all(|bytes| !unpack(bytes).contains(TELLTALE)));
    }
}

#[test]
fn a_signed_url_gets_no_key_even_on_the_same_host_or_after_a_redirect() {
    let trial = Trial::new(Plan::Premium);
    let other = elsewhere();
    trial.mock.script("/files/", [Reply::Redirect(format!("{}/moved", other.origin))]);
    trial.fetch(ONE_DAY).unwrap();
    assert_eq!(trial.pending(MASTER)[0], "Date,Elsewhere\n");
    let mut downloads = trial.mock.server.take();
    downloads.retain(|request| request.path.starts_with("/files/"));
    downloads.extend(other.take());
    assert_eq!(downloads.len(), 3 + 1);
    assert!(downloads.iter().all(|request| !request.head.contains(TELLTALE)));
}

#[test]
fn a_url_with_the_key_in_it_is_not_called() {
    let other = elsewhere();
    let url = format!("{}/file?key={ESCAPED}", other.origin);
    let link = Reply::text(200, json!({ "url": url }));
    for (path, reply) in [("/bulk/get", link), ("/files/", Reply::Redirect(url))] {
        let trial = Trial::new(Plan::Premium);
        trial.mock.script(path, [reply]);
        assert!(trial.failure().contains("holds the API key"));
    }
    assert!(other.take().is_empty());
}

#[test]
fn the_api_may_redirect_only_within_its_origin() {
    let trial = Trial::new(Plan::Free);
    let other = elsewhere();
    let moved = Reply::Redirect(format!("/v2{BARS}?date=2025-03-04"));
    trial.mock.script(CALENDAR, [Reply::Redirect(format!("{}/v2", other.origin))]);
    trial.mock.script(BARS, [moved.clone()]);
    assert!(trial.failure().contains("which is not given the key"));
    assert!(other.take().is_empty());
    trial.fetch(ONE_DAY).unwrap();
    assert!(trial.pending(BARS)[0].contains("2025-03-04"));

    let trial = Trial::new(Plan::Free);
    trial.mock.intercept(move |_| Some(moved.clone()));
    assert!(trial.failure().contains("redirected again and again"));
}

#[test]
fn a_malformed_key_is_refused_unquoted() {
    let trial = Trial::new(Plan::Free);
    for key in ["", "two 0123456789", "0123456789\r\nHost: a", "0123456789鍵"] {
        let error = Client::new(&trial.mock.address(), key, &trial.clock).unwrap_err().to_string();
        assert!(error.contains("JQUANTS_API_KEY") && !error.contains(TELLTALE), "{error}");
    }
}

#[test]
fn https_is_spoken_to_an_https_address() {
    use std::io::{Read, Write};
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("https://{}/v2", listener.local_addr().unwrap());
    let impostor = std::thread::spawn(move || {
        let mut stream = listener.accept().unwrap().0;
        let mut heard = Vec::new();
        stream.write_all(b"HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\n{}").unwrap();
        let _ = stream.read_to_end(&mut heard);
        heard
    });
    let clock = crate::trial::TestClock::default();
    Client::new(&address, KEY, &clock).unwrap().subscription(None).unwrap_err();
    let heard = impostor.join().unwrap();
    assert_eq!(heard[..2], [0x16, 0x03], "a TLS handshake");
    assert!(!String::from_utf8_lossy(&heard).contains(TELLTALE));
    assert!(clock.waits().is_empty(), "a failed handshake is not tried again");
}

#[test]
fn the_command_hides_the_key_and_keeps_it_from_a_proxy() {
    let (Trial { mock, project, .. }, proxy) = (Trial::new(Plan::Premium), elsewhere());
    mock.script(CALENDAR, [Reply::message(403, &format!("Who is {KEY}?\u{1b}[2J"))]);
    let mut command = mock.command(&project, "--from 2025-03-03 --to 2025-03-03");
    command.env("ALL_PROXY", &proxy.origin).env_remove("NO_PROXY").env_remove("no_proxy");
    let outcome = Outcome::of(&mut command).exits(1).complains("Who is [API key]?\u{fffd}[2J");
    assert!(!format!("{outcome:?}").contains(TELLTALE));
    assert!(proxy.take().is_empty());
}
