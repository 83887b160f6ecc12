//! Every command and flag is promised for good, so a change to any shows in this snapshot.

use crate::project::Project;

/// A command's help, then that of each command under it.
fn help(project: &Project, command: &str) -> String {
    let own = project.run(&format!("{command} --help")).succeeds().stdout;
    let listed = own
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let names =
        listed.filter_map(|line| line.split_whitespace().next()).filter(|name| *name != "help");
    let others: String = names.map(|name| help(project, &format!("{command} {name}"))).collect();
    format!("$ jpindex{command} --help\n{own}\n{others}")
}

#[test]
fn every_command_and_flag() {
    insta::assert_snapshot!(help(&Project::new(), ""));
}

#[test]
fn the_version_lists_each_crate_and_rulebook() {
    let outcome = Project::new().run("--version").succeeds();
    let names: Vec<_> = outcome.stdout.lines().filter_map(|line| line.split(' ').next()).collect();
    assert_eq!(
        names,
        [
            "jpindex",
            "index-core",
            "market-data",
            "topix",
            "topix-hd40",
            "topix-hd-growth",
            "nikkei-hd50",
            "index-file"
        ]
    );
    outcome.says(&format!("(rulebook of {})", nikkei_hd50::EDITION));
}
