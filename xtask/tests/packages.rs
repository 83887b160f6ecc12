//! What the crates' packages need of the workspace's manifest.

use toml_edit::DocumentMut;

#[test]
fn our_own_crates_are_asked_for_exactly_so_that_no_namesake_is_taken() {
    let manifest: DocumentMut = include_str!("../../Cargo.toml").parse().unwrap();
    let dependencies = manifest["workspace"]["dependencies"].as_table().unwrap();
    let own: Vec<_> = dependencies.iter().filter(|(_, how)| how.get("path").is_some()).collect();
    assert!(own.iter().any(|(name, _)| *name == "market-data"));
    for (name, how) in own {
        assert!(how["version"].as_str().unwrap().starts_with('='), "{name} allows a range");
    }
}
