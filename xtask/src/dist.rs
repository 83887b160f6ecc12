//! An archive of the command, and the Python wheel, for this platform.

use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::path::{Path, PathBuf};

use anstream::println;
use anyhow::{Context, Result};
use flate2::write::GzEncoder;
use sha2::{Digest, Sha256};
use xshell::{Shell, cmd};

use crate::{licences, workspace};

const FILES: [&str; 4] = ["README.md", "README.ja.md", "LICENSE-MIT", "LICENSE-APACHE"];
const COMPLETIONS: [(&str, &str); 4] = [
    ("bash", "jpindex.bash"),
    ("zsh", "_jpindex"),
    ("fish", "jpindex.fish"),
    ("powershell", "_jpindex.ps1"),
];

/// Returns the folder that it is in.
pub(crate) fn archive() -> Result<PathBuf> {
    let shell = Shell::new()?;
    let jpindex = workspace::build_jpindex()?;
    shell.change_dir(workspace::root());
    let versions = cmd!(shell, "{jpindex} --version").read()?;
    let version = versions.split_whitespace().nth(1).context("jpindex gave no version")?;
    let name = format!("jpindex-{version}-{ARCH}-{OS}");

    let draft = shell.create_temp_dir()?;
    let draft = draft.path();
    shell.copy_file(&jpindex, draft.join(format!("jpindex{EXE_SUFFIX}")))?;
    FILES.iter().try_for_each(|file| shell.copy_file(file, draft))?;
    for (kind, file) in COMPLETIONS {
        shell.write_file(
            draft.join("completions").join(file),
            cmd!(shell, "{jpindex} completions {kind}").read()? + "\n",
        )?;
    }
    shell.write_file(draft.join("THIRD-PARTY.txt"), licences::third_party(&shell, "jpindex")?)?;

    // Windows has had `tar` since 2018, so one format serves every platform.
    let mut archive = tar::Builder::new(GzEncoder::new(Vec::new(), flate2::Compression::best()));
    archive.mode(tar::HeaderMode::Deterministic);
    archive.append_dir_all(&name, draft)?;
    archive.append_dir_all(format!("{name}/docs"), workspace::root().join("docs"))?;
    let bytes = archive.into_inner()?.finish()?;
    let folder = jpindex.ancestors().nth(2).context("there is no target folder")?.join("dist");
    let path = folder.join(format!("{name}.tar.gz"));
    shell.write_file(&path, &bytes)?;
    shell.write_file(
        path.with_extension("gz.sha256"),
        format!("{:x}  {name}.tar.gz\n", Sha256::digest(&bytes)),
    )?;
    println!("Wrote {}, and its checksum beside it.", path.display());
    Ok(folder)
}

pub(crate) fn wheel(folder: &Path) -> Result<()> {
    let shell = Shell::new()?;
    shell.change_dir(workspace::root());
    // `pyproject.toml` puts this file among the wheel's licences.
    shell.write_file("THIRD-PARTY.txt", licences::third_party(&shell, "jpindex-python")?)?;
    let has_maturin = cmd!(shell, "maturin --version").quiet().ignore_stdout().run().is_ok();
    let python = if cfg!(windows) { "python" } else { "python3" };
    let mut build = if has_maturin {
        cmd!(shell, "maturin build --release --out {folder}")
    } else {
        // pip fetches maturin for the one build.
        cmd!(shell, "{python} -m pip wheel --no-deps --wheel-dir {folder} .")
    };
    for name in workspace::own_variables() {
        build = build.env_remove(name);
    }
    let built = build.run();
    shell.remove_path("THIRD-PARTY.txt")?;
    built.context(
        "the wheel did not build. It needs Python 3.10 or later; --no-wheel leaves it out",
    )?;
    println!("Wrote the wheel to {}.", folder.display());
    Ok(())
}
