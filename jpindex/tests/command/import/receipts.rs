//! What an import says that it took each file for, and the flags that overrule it.

use crate::project::Project;

const BARS: &str = "Date,Close,Volume\n2025-03-03,2700,100\n2025-03-04,2710,100\n";

#[test]
fn the_receipt_groups_like_files_and_owns_up_to_its_guesses() {
    let project = Project::new();
    for code in ["1101", "1102"] {
        project.write(&format!("in/{code}.csv"), "Date,Close,PER\n2025-03-03,500,12.5\n");
    }
    project.write("in/TOPIX配当込み.csv", BARS);
    insta::assert_snapshot!(
        project.run("import in --data market").succeeds().stdout.replace('\\', "/")
    );
}

#[test]
fn the_advice_names_the_stand_in_that_would_run() {
    let project = Project::tiny();
    let shares = "date,code,listed_shares\n2025-06-02,1301,2000\n2025-06-02,1302,1000\n";
    let outcome =
        project.remove("market/shares.csv").import_as("shares.csv", shares, "").succeeds();
    outcome.says("runs from 2025-06-02 to 2025-06-05 with --stand-in free-float-1");
    project.run("backtest topix --data market --stand-in free-float-1").succeeds();
}

#[test]
fn a_return_comes_from_the_flag_or_else_the_name() {
    for (name, flags, variant) in [
        ("topix.csv", "", "price"),
        ("topix_total_return.csv", "", "total"),
        ("topix_total_return.csv", "--variant net", "net"),
        ("levels.csv", "--index topix --variant total", "total"),
    ] {
        let project = Project::new();
        project.import_as(name, BARS, flags).succeeds().says(&format!("{variant} return"));
        let levels = project.cells("published_levels", "index variant level");
        assert_eq!(levels[0], format!("topix {variant} 2700"), "{name} {flags}");
    }
}

#[test]
fn a_refusal_offers_the_map_that_mends_it() {
    let project = Project::new();
    let text = "Day,Stock,Last\n2025-03-03,1101,500\n";
    project.import_as("mine.csv", text, "").exits(1).complains("--map FROM=TO");
    let flags = "--map Day=date --map Stock=code --map Last=close";
    project.import_as("mine.csv", text, flags).succeeds();
    assert_eq!(project.closes("1101"), "500");
    let slip = format!("{flags} --map Lats=quote");
    project
        .import_as("mine.csv", text, &slip)
        .exits(1)
        .complains("names a column that no file has");
}

#[test]
fn bad_rows_are_left_out_only_on_request_and_are_listed() {
    let project = Project::new();
    let text =
        "date,code,close\n2025-03-03,1101,500\n2025-03-04,1101,#VALUE!\n2025-03-05,1101,510\n";
    project.import_as("mine.csv", text, "").exits(1).complains("--skip-bad-rows");
    project.import_as("mine.csv", text, "--skip-bad-rows").succeeds().mentions("line 3");
    assert_eq!(project.closes("1101"), "500 510");
}

#[test]
fn the_basis_that_the_user_gives_decides_whether_a_split_is_undone() {
    let text = "Date,Close\n2025-03-03,500\n2025-03-04,505\n";
    for (basis, closes) in [("traded", "500 505"), ("split-adjusted", "1000 505")] {
        let project = Project::new();
        project
            .import_as("events.csv", "date,code,kind,ratio\n2025-03-04,1101,split,2\n", "")
            .succeeds();
        project.import_as("1101.csv", text, &format!("--closes {basis}")).succeeds();
        assert_eq!(project.closes("1101"), closes);
    }
}

#[test]
fn a_market_folder_s_own_prices_are_read_back_unchanged() {
    let project = Project::new();
    let bars = "Date,Code,C,AdjFactor\n2025-03-03,11010,2020,1\n2025-03-04,11010,1840,0.909091\n";
    project.write("bars.csv", bars).run("import bars.csv --data old").succeeds();
    project.run("import old --data market").succeeds().says("the table `prices`");
    assert_eq!(project.closes("1101"), "2020 1840");
}

#[test]
fn a_flag_that_contradicts_a_name_or_an_earlier_flag_is_pointed_out() {
    let project = Project::new();
    project.import_as("1101.csv", BARS, "--code 1102").succeeds().complains("overruled the code");
    project.import_as("1101.csv", BARS, "").succeeds().complains("under other flags");
}

#[test]
fn the_receipt_says_what_the_closes_were_taken_to_be() {
    let text = "Date,Code,O,H,L,C,Vo,Va,AdjFactor
2025-03-03,11010,1,1,1,500,1,1,1
2025-03-04,11010,1,1,1,505,1,1,1
2025-03-05,11010,1,1,1,510,1,1,0.5
2025-03-06,11010,1,1,1,515,1,1,1
2025-03-07,11010,1,1,1,520,1,1,1
2025-03-10,11010,1,1,1,525,1,1,1\n";
    let outcome = Project::new().import_as("bars.csv", text, "").succeeds();
    outcome.says("adjusted for splits").mentions("cannot be as traded");
}

#[test]
fn a_file_that_is_imported_again_brings_nothing_new() {
    let project = Project::new();
    project.import_as("1101.csv", BARS, "").succeeds().says("prices: 2 added");
    project.import_as("1101.csv", BARS, "").succeeds().says("Nothing new");
}

#[test]
fn a_split_from_another_file_is_set_against_the_closes() {
    let project = Project::new();
    project
        .import_as("events.csv", "date,code,kind,ratio\n2025-03-05,1101,split,2\n", "")
        .succeeds();
    let level = "date,code,close
2025-03-03,1101,998
2025-03-04,1101,999
2025-03-05,1101,1000
2025-03-06,1101,1001\n";
    project.import_as("mine.csv", level, "").succeeds().complains("split-on-adjusted-prices");
}
