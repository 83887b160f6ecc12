//! What the crates' packages need of the workspace.

use std::fs;
use std::path::Path;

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

/// They are copies because a Windows checkout turns a link into a file that holds its path.
#[test]
fn each_package_has_a_copy_of_both_licences() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let read = |path: &str| fs::read_to_string(root.join(path)).expect(path);
    let workspace: DocumentMut = read("Cargo.toml").parse().unwrap();
    for member in workspace["workspace"]["members"].as_array().unwrap() {
        let folder = member.as_str().unwrap();
        if read(&format!("{folder}/Cargo.toml")).contains("publish = false") {
            continue;
        }
        for licence in ["LICENSE-APACHE", "LICENSE-MIT"] {
            let copy = format!("{folder}/{licence}");
            assert!(read(&copy) == read(licence), "{copy} differs from {licence}");
        }
    }
}
