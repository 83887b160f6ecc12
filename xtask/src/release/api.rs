//! Whether a library still has all of its last release's public API.

use anstream::println;
use anyhow::{Result, ensure};
use xshell::{Shell, cmd};

use super::promises;

/// Prints what it finds. The snapshots show changed types, which `cargo-semver-checks` misses,
/// and it shows lost auto traits and moved items, which they miss.
pub(super) fn is_kept(shell: &Shell, name: &str, last: &str) -> Result<bool> {
    let path = format!("xtask/tests/snapshots/public_api__{name}.snap");
    if cmd!(shell, "git ls-tree --name-only {last} -- {path}").read()?.is_empty() {
        println!("  It had no Rust API at {last}.");
        return Ok(true);
    }
    let before = promises::of(&cmd!(shell, "git show {last}:{path}").read()?)?;
    let now = promises::of(&shell.read_file(&path)?)?;
    let lost = &before - &now;
    if lost.is_empty() {
        println!("  Its API snapshot has all {} promises of {last}.", before.len());
    }
    for promise in &lost {
        println!("  Lost since {last}: {promise}");
    }
    Ok(passes_semver_checks(shell, name, last)? && lost.is_empty())
}

fn passes_semver_checks(shell: &Shell, name: &str, last: &str) -> Result<bool> {
    let version = cmd!(shell, "cargo semver-checks --version");
    if !version.ignore_status().output()?.status.success() {
        println!(
            "  cargo-semver-checks is missing, so only the snapshot was compared. `cargo install cargo-semver-checks` adds it."
        );
        return Ok(true);
    }
    let check = cmd!(
        shell,
        "cargo semver-checks --package {name} --baseline-rev {last} --release-type minor"
    );
    let output = check.ignore_status().output()?;
    let findings = String::from_utf8_lossy(&output.stdout);
    if output.status.success() {
        println!("  cargo-semver-checks found no break.");
        return Ok(true);
    }
    // It prints breaks on stdout, and its own troubles on stderr.
    let trouble = String::from_utf8_lossy(&output.stderr);
    ensure!(!findings.trim().is_empty(), "cargo-semver-checks could not check {name}:\n{trouble}");
    println!("{findings}");
    Ok(false)
}
