//! Where the workspace is, and how to call Cargo on it.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

pub(crate) fn root() -> &'static Path {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    xtask.parent().unwrap_or(xtask)
}

/// A Cargo command on this workspace. The working folder stays the user's, and so do their paths.
pub(crate) fn cargo(subcommand: &str) -> Command {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.arg(subcommand).arg("--manifest-path").arg(root().join("Cargo.toml"));
    for name in own_variables() {
        cargo.env_remove(name);
    }
    cargo
}

/// Those that describe xtask itself. Build scripts watch them, and would run again at each change.
pub(crate) fn own_variables() -> impl Iterator<Item = String> {
    let names = std::env::vars_os().filter_map(|(name, _)| name.into_string().ok());
    names.filter(|name| name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_"))
}

/// Whether the whole command has been built in this target folder, optimised.
pub(crate) fn has_built_jpindex() -> bool {
    let xtask = std::env::current_exe().unwrap_or_default();
    let name = format!("release/jpindex{}", std::env::consts::EXE_SUFFIX);
    xtask.ancestors().nth(2).is_some_and(|target| target.join(name).exists())
}

/// Builds an optimised `jpindex`, and returns where it is.
pub(crate) fn build_jpindex() -> Result<PathBuf> {
    let mut build = cargo("build");
    build.args([
        "--release",
        "--locked",
        "--package",
        "jpindex",
        "--message-format=json-render-diagnostics",
    ]);
    let output = build.stderr(Stdio::inherit()).output()?;
    ensure!(output.status.success(), "jpindex did not build");
    let messages =
        serde_json::Deserializer::from_slice(&output.stdout).into_iter::<serde_json::Value>();
    let binary = messages
        .flatten()
        .filter_map(|message| message["executable"].as_str().map(PathBuf::from))
        .last();
    binary.context("Cargo did not say where jpindex is")
}
