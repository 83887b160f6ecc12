//! A crate's `CHANGELOG.md`: a section for each version, under one for what is not released yet.

use anyhow::{Context, Result};
use xshell::Shell;

use super::manifest::Version;

const UNRELEASED: &str = "## Unreleased";

pub(super) struct Changelog {
    path: String,
    title: String,
    unreleased: String,
    released: String,
}

impl Changelog {
    pub(super) fn read(shell: &Shell, folder: &str) -> Result<Self> {
        let path = format!("{folder}/CHANGELOG.md");
        let text = shell.read_file(&path)?;
        let (title, rest) = text
            .split_once(UNRELEASED)
            .with_context(|| format!("{path} has no `{UNRELEASED}` heading"))?;
        let (unreleased, released) = rest.split_at(rest.find("\n## ").unwrap_or(rest.len()));
        Ok(Self {
            path,
            title: title.to_owned(),
            unreleased: unreleased.to_owned(),
            released: released.to_owned(),
        })
    }

    pub(super) fn unreleased(&self) -> impl Iterator<Item = &str> {
        self.unreleased.lines().filter(|line| !line.trim().is_empty())
    }

    /// Moves the unreleased lines, and perhaps one more, under the version.
    pub(super) fn write_release(
        &self,
        shell: &Shell,
        version: Version,
        more: Option<String>,
    ) -> Result<()> {
        let lines: Vec<_> = self.unreleased().chain(more.as_deref()).collect();
        let lines = if lines.is_empty() {
            "- Nothing that a user would notice.".to_owned()
        } else {
            lines.join("\n")
        };
        Ok(shell.write_file(
            &self.path,
            format!("{}{UNRELEASED}\n\n## {version}\n\n{lines}\n{}", self.title, self.released),
        )?)
    }
}
