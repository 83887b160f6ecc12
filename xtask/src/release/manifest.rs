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

/// A crate's `Cargo.toml`. Its folder has the crate's name.
pub(super) struct Manifest {
    pub(super) name: String,
    pub(super) version: Version,
    document: DocumentMut,
}

impl Manifest {
    /// Every member of the workspace that can be released.
    pub(super) fn all(shell: &Shell) -> Result<Vec<Self>> {
        let root: DocumentMut = shell.read_file("Cargo.toml")?.parse()?;
        let members =
            root.get("workspace").and_then(|workspace| workspace.get("members")?.as_array());
        let mut manifests = Vec::new();
        for name in members
            .context("Cargo.toml lists no members")?
            .iter()
            .filter_map(|member| member.as_str())
        {
            let document: DocumentMut = shell.read_file(format!("{name}/Cargo.toml"))?.parse()?;
            let field = |key| document.get("package")?.get(key);
            if field("publish").and_then(|publish| publish.as_bool()) != Some(false) {
                let version =
                    field("version").and_then(|version| Version::parse(version.as_str()?));
                let version =
                    version.with_context(|| format!("{name} has no version like 1.2.3"))?;
                manifests.push(Self { name: name.to_owned(), version, document });
            }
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
        shell.write_file(format!("{}/Cargo.toml", self.name), own.to_string())?;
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
