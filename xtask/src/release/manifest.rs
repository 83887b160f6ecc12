//! The crates' versions, and who depends on whom.

use std::fmt;

use anyhow::{Context, Result};
use toml_edit::{DocumentMut, value};
use xshell::Shell;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Bump {
    Major,
    Minor,
    Patch,
}

#[derive(Clone, Copy)]
pub(super) struct Version([u64; 3]);

impl Version {
    fn parse(text: &str) -> Option<Self> {
        let parts: Vec<_> = text.split('.').map(|part| part.parse().ok()).collect::<Option<_>>()?;
        parts.try_into().ok().map(Self)
    }

    pub(super) fn bumped(self, bump: Bump) -> Self {
        let [major, minor, patch] = self.0;
        Self(match bump {
            Bump::Major => [major + 1, 0, 0],
            Bump::Minor => [major, minor + 1, 0],
            Bump::Patch => [major, minor, patch + 1],
        })
    }

    /// Whether Cargo would take the bumped version as incompatible with this one.
    pub(super) fn is_broken_by(self, bump: Bump) -> bool {
        bump == Bump::Major || bump == Bump::Minor && self.0[0] == 0
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}.{}", self.0[0], self.0[1], self.0[2])
    }
}

/// The commit that was released before any crate had a tag.
pub(super) fn untagged_release(shell: &Shell) -> Result<Option<String>> {
    setting(shell, "Cargo.toml", &["workspace", "metadata", "release", "untagged"])
}

/// A text in a TOML file, if the file and the keys are there.
fn setting(shell: &Shell, file: &str, keys: &[&str]) -> Result<Option<String>> {
    if !shell.path_exists(file) {
        return Ok(None);
    }
    let document: DocumentMut = shell.read_file(file)?.parse()?;
    let item = keys.iter().try_fold(document.as_item(), |item, key| item.get(key));
    Ok(item.and_then(|item| item.as_str()).map(str::to_owned))
}

/// A crate's `Cargo.toml`.
pub(super) struct Manifest {
    pub(super) folder: String,
    pub(super) name: String,
    pub(super) version: Version,
    document: DocumentMut,
}

impl Manifest {
    /// Every member of the workspace that can be released: the packages, and the crate that
    /// gives the Python wheel its version.
    pub(super) fn all(shell: &Shell) -> Result<Vec<Self>> {
        let root: DocumentMut = shell.read_file("Cargo.toml")?.parse()?;
        let members =
            root.get("workspace").and_then(|workspace| workspace.get("members")?.as_array());
        let members = members.context("Cargo.toml lists no members")?;
        let wheel = setting(shell, "pyproject.toml", &["tool", "maturin", "manifest-path"])?;
        let mut manifests = Vec::new();
        for folder in members.iter().filter_map(|member| member.as_str()) {
            let path = format!("{folder}/Cargo.toml");
            let document: DocumentMut = shell.read_file(&path)?.parse()?;
            let field = |key| document.get("package")?.get(key);
            let is_private = field("publish").and_then(|publish| publish.as_bool()) == Some(false);
            if is_private && wheel.as_ref() != Some(&path) {
                continue;
            }
            let name = field("name").and_then(|name| name.as_str());
            let name = name.with_context(|| format!("{path} has no name"))?.to_owned();
            let version = field("version").and_then(|version| Version::parse(version.as_str()?));
            let version = version.with_context(|| format!("{name} has no version like 1.2.3"))?;
            manifests.push(Self { folder: folder.to_owned(), name, version, document });
        }
        Ok(manifests)
    }

    pub(super) fn depends_on(&self, name: &str) -> bool {
        self.document.get("dependencies").and_then(|dependencies| dependencies.get(name)).is_some()
    }

    /// Sets the crate's version, and the exact one that the workspace asks for.
    pub(super) fn write_version(&self, shell: &Shell, version: Version) -> Result<()> {
        let mut own = self.document.clone();
        own["package"]["version"] = value(version.to_string());
        shell.write_file(format!("{}/Cargo.toml", self.folder), own.to_string())?;
        let mut root: DocumentMut = shell.read_file("Cargo.toml")?.parse()?;
        if root["workspace"]
            .get("dependencies")
            .and_then(|dependencies| dependencies.get(&self.name))
            .is_some()
        {
            root["workspace"]["dependencies"][&self.name]["version"] = value(format!("={version}"));
        }
        Ok(shell.write_file("Cargo.toml", root.to_string())?)
    }
}
