//! `jpindex live`.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::project::{PRICES, Project};

/// It opens at 101.00. ¥4 on either stock is one point.
const LIVE: &str = "live topix --data market --date 2025-06-04";

fn levels(ticks: &str) -> String {
    let stdout = Project::tiny().feed(LIVE, ticks).succeeds().stdout;
    stdout.strip_prefix("time,level\n").unwrap().trim_end().replace('\n', " ")
}

#[test]
fn all_five_end_on_the_close_of_a_review_day() {
    let project = Project::new();
    project.run("backtest --from 2026-06-01 --to 2026-06-30").succeeds();
    for index in ["topix", "topix-listed-cap", "topix-hd40", "topix-hd-growth", "nikkei-hd50"] {
        let column = |table, name| project.column(&format!("out/{index}/{table}.csv"), name);
        let closes = column("holdings", "code").into_iter().zip(column("holdings", "price"));
        let ticks = closes.map(|(code, price)| format!("15:30:00,{code},{price}\n"));
        let ticks = format!("time,code,price\n{}", ticks.collect::<String>());
        let live = format!("live {index} --from 2026-06-01 --date 2026-06-30");
        let outcome = project.feed(&live, ticks).succeeds();
        let close = column("levels", "price").pop().unwrap();
        assert_eq!(outcome.stdout, format!("time,level\n15:30:00,{close}\n"));
        assert_eq!(outcome.stderr.contains("indicative"), index.contains("hd"));
    }
}

#[test]
fn a_line_counts_the_ticks_up_to_its_time() {
    let ticks = "time,code,price\n09:00:00.2,1301,108\n09:00:01,1301,112\n09:00:03.5,1302,304";
    assert_eq!(levels(ticks), "09:00:01,103.00 09:00:02,103.00 09:00:03,103.00 09:00:04,104.00");
    Project::tiny()
        .feed("live topix-listed-cap --data market --date 2025-06-04", ticks)
        .says("level\n09:00:15,105.60\n");
    assert_eq!(levels(""), "09:00:00,101.00");
}

#[test]
fn a_quote_outranks_trades_until_it_is_lifted() {
    let ticks = "time,code,price,kind
        09:00:00,1301,120,quote
        09:00:01,1301,108,trade
        09:00:02,1301,,quote";
    assert_eq!(levels(ticks), "09:00:00,105.00 09:00:01,105.00 09:00:02,102.00");
}

#[test]
fn ticks_come_in_many_spellings() {
    let ticks = "\u{feff}Price,size,\"CODE\",time\r\n108,\"1,000\",13010,2025-06-04T09:00:00\r\n\r\n\
                 304.0,1,1302.T,2025-06-04T00:00:00Z\r\n1,1,9999,15:00:00\r\n";
    assert_eq!(levels(ticks), "09:00:00,103.00");
}

#[test]
fn bad_and_late_lines_are_counted_and_the_stream_goes_on() {
    let long = "9".repeat(100_000);
    let junk = "09:00:02,1301,-1\n".repeat(2000);
    let ticks = format!(
        "time,code,price\n09:00:00,1301,108\n09:00:01,1301,112\n09:00:00,1302,1\n{long}\n{junk}\
         09:00:01,1302,304"
    );
    let outcome = Project::tiny()
        .feed(LIVE, ticks)
        .succeeds()
        .says("09:00:00,102.00\n09:00:01,104.00\n")
        .complains("line 4 is skipped: it is late")
        .complains("line 5 is skipped: it is over")
        .complains("line 6 is skipped: `price`")
        .complains("2001 bad, 1 late");
    assert!(outcome.stderr.len() < 2000);
}

#[test]
fn it_refuses_a_bad_header_a_closed_day_and_stale_prices() {
    let project = Project::tiny();
    project.feed(LIVE, "time,code,close\n").exits(1).complains("no `price` column");
    let on = |date| project.feed(&LIVE.replace("06-04", date), "");
    on("06-06").succeeds().says("102.50");
    on("06-07").exits(2).complains("closed");
    on("06-09").exits(1).complains("2025-06-06 is outside the prices");
}

#[test]
fn it_can_go_on_from_a_published_history() {
    let project = Project::tiny();
    project.run("daily topix --data market --date 2025-06-03").succeeds();
    project.table("prices", &PRICES.replace("02,1301,100", "02,1301,104"));
    project.feed(LIVE, "").says("100.00");
    project.feed(&format!("{LIVE} --history out"), "").says("101.00");
}

#[test]
fn lines_come_at_once_and_a_closed_pipe_ends_it_quietly() {
    let project = Project::tiny();
    let mut command = project.command(&LIVE.split(' ').collect::<Vec<_>>());
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut live = command.spawn().unwrap();
    let mut ticks = live.stdin.take().unwrap();
    writeln!(ticks, "time,code,price\n09:00:00,1301,108\n09:00:01,1301,112").unwrap();
    let second = BufReader::new(live.stdout.take().unwrap()).lines().nth(1);
    assert_eq!(second.unwrap().unwrap(), "09:00:00,102.00");
    writeln!(ticks, "09:00:02,1301,116").unwrap();
    drop(ticks);
    let output = live.wait_with_output().unwrap();
    let stderr = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success() && !stderr.contains("error") && !stderr.contains("warning"));
}

#[test]
fn one_stray_time_costs_one_tick() {
    for stray in ["19:00:01", "14:00:01", "00:00:01"] {
        let ticks =
            format!("time,code,price\n09:00:00,1301,108\n{stray},1302,1\n09:00:01,1301,112");
        let outcome =
            Project::tiny().feed(LIVE, ticks).succeeds().complains("line 3 is skipped: `time`");
        assert_eq!(outcome.stdout, "time,level\n09:00:00,102.00\n09:00:01,103.00\n");
    }
    // A real pause is borne out by the tick after it, and so is the last tick by the end.
    let lines = levels("time,code,price\n09:00:00,1301,108\n09:05:00,1301,112\n09:10:00,1302,304");
    assert!(
        lines.contains("09:04:59,102.00 09:05:00,103.00") && lines.ends_with("09:10:00,104.00")
    );
}

#[test]
fn lines_may_end_in_a_carriage_return_alone() {
    assert_eq!(levels("time,code,price\r09:00:00,1301,108\r"), "09:00:00,102.00");
}
