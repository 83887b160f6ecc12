//! `--set`, and the mistakes in arguments that exit with 2.

use crate::project::Project;

fn first_levels(settings: &str) -> [String; 2] {
    let project = Project::tiny();
    project
        .run(&format!("backtest topix topix-listed-cap --data market {settings}"))
        .succeeds()
        .says("Under changed rules: base_value=500");
    ["topix", "topix-listed-cap"]
        .map(|index| project.column(&format!("out/{index}/levels.csv"), "price").remove(0))
}

#[test]
fn a_plain_setting_changes_every_chosen_index() {
    assert_eq!(first_levels("--set base_value=500"), ["500.00", "500.00"]);
}

#[test]
fn a_prefixed_setting_changes_one() {
    assert_eq!(first_levels("--set topix.base_value=500"), ["500.00", "100.00"]);
}

#[test]
fn a_mistake_in_the_arguments_exits_with_2_and_writes_nothing() {
    let project = Project::tiny();
    for (arguments, remedy) in [
        ("topix-hd4", "Did you mean `topix-hd40`?"),
        ("topix --set base_valeu=5", "Did you mean `base_value`?"),
        ("topix --set cap", "RULE=VALUE"),
        ("topix --set cap=7", "Give a value from 0.001 to 1."),
        ("topix --set cap=wide", "Give a value like 0.1."),
        ("topix --set topix-hd40.buffer=60", "Name topix-hd40 too."),
        ("topix-hd40 --set count=10", "cap"),
        ("topix --from 2025-02-30", "write a real date"),
        ("topix --from 2025-06-05 --to 2025-06-02", "Swap them."),
    ] {
        project.run(&format!("backtest --data market {arguments}")).exits(2).complains(remedy);
    }
    assert!(!project.path("out").exists());
}
