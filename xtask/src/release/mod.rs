//! Releases one crate, and those that depend on it. Nothing is published.

mod api;
mod changelog;
mod manifest;
mod promises;

use anstream::println;
use anyhow::{Context, Result, ensure};
use changelog::Changelog;
use manifest::{Bump, Manifest, Version};
use xshell::{Shell, cmd};

/// Check the API, test, bump a crate and what depends on it, update the changelogs, commit and tag
#[derive(clap::Args)]
pub(crate) struct Release {
    #[arg(value_name = "CRATE")]
    name: String,

    bump: Bump,

    /// Say what would happen, and change nothing
    #[arg(long)]
    dry_run: bool,
}

/// One crate's part in a release.
struct Step {
    manifest: Manifest,
    to: Version,
    changelog: Changelog,
}

impl Step {
    fn tag(&self) -> String {
        format!("{}-v{}", self.manifest.name, self.to)
    }
}

impl Release {
    pub(crate) fn run(self) -> Result<()> {
        let shell = Shell::new()?;
        shell.change_dir(cmd!(shell, "git rev-parse --show-toplevel").read()?);
        let steps = self.plan(&shell)?;
        let mut objections = Vec::new();
        for step in &steps {
            objections.extend(examine(&shell, step, self.bump)?);
        }
        ensure!(objections.is_empty(), "{}", objections.join("\n"));
        if self.dry_run {
            println!("This was a dry run. A real one runs the tests, then commits and tags.");
            return Ok(());
        }
        ensure!(
            cmd!(shell, "git status --porcelain").read()?.is_empty(),
            "commit or remove the uncommitted changes first"
        );
        cmd!(shell, "cargo test --workspace").run()?;
        if let Err(error) = commit(&shell, &steps) {
            // The tree was clean, so this undoes the release's own edits and nothing else.
            cmd!(shell, "git reset --hard --quiet").run()?;
            return Err(error);
        }
        steps
            .iter()
            .map(Step::tag)
            .try_for_each(|tag| cmd!(shell, "git tag --annotate {tag} --message {tag}").run())?;
        println!("Released. Nothing was pushed or published.");
        Ok(())
    }

    /// The crate first, then every crate that depends on it, directly or not.
    fn plan(&self, shell: &Shell) -> Result<Vec<Step>> {
        let mut others = Manifest::all(shell)?;
        let names =
            others.iter().map(|manifest| manifest.name.as_str()).collect::<Vec<_>>().join(", ");
        let at = others.iter().position(|manifest| manifest.name == self.name);
        let own = others.remove(at.with_context(|| {
            format!("there is no crate {}. The crates are: {names}", self.name)
        })?);
        let step = |manifest: Manifest, bump| {
            Ok::<_, anyhow::Error>(Step {
                to: manifest.version.bumped(bump),
                changelog: Changelog::read(shell, &manifest.folder)?,
                manifest,
            })
        };
        // A dependent shows the crate's types in its own API, so what breaks one breaks both.
        let passed_on = if own.version.is_broken_by(self.bump) { self.bump } else { Bump::Patch };
        let mut steps = vec![step(own, self.bump)?];
        while let Some(at) = others
            .iter()
            .position(|other| steps.iter().any(|step| other.depends_on(&step.manifest.name)))
        {
            steps.push(step(others.remove(at), passed_on)?);
        }
        Ok(steps)
    }
}

/// Prints a step. Returns the reasons not to take it.
fn examine(shell: &Shell, step: &Step, bump: Bump) -> Result<Vec<String>> {
    let Manifest { name, folder, version, .. } = &step.manifest;
    let tag = step.tag();
    ensure!(cmd!(shell, "git tag --list {tag}").read()?.is_empty(), "the tag {tag} exists already");
    println!("{name} {version} -> {}, tagged {tag}", step.to);
    step.changelog.unreleased().for_each(|line| println!("  {line}"));
    let mut objections = Vec::new();
    let Some(last) = last_release(shell, name)? else {
        println!("  It has no tag yet, so there is no earlier release to compare with.");
        return Ok(objections);
    };
    if results_changed(shell, folder, &last)? && step.changelog.unreleased().next().is_none() {
        objections.push(format!(
            "{name}'s results changed, but {folder}/CHANGELOG.md has no line under `## Unreleased`. Say there what changed."
        ));
    }
    if !api::is_kept(shell, name, &last)? && bump != Bump::Major {
        objections.push(format!(
            "{name} would break programs that were written against {last}. Put back what it lost, or make a major release."
        ));
    }
    Ok(objections)
}

/// The crate's last tag, or else the commit that was released without tags.
fn last_release(shell: &Shell, name: &str) -> Result<Option<String>> {
    let tags = format!("{name}-v[0-9]*");
    let tags = cmd!(shell, "git tag --list {tags} --merged HEAD --sort=-version:refname").read()?;
    if let Some(tag) = tags.lines().next() {
        return Ok(Some(tag.to_owned()));
    }
    let commit = manifest::untagged_release(shell)?;
    if let Some(commit) = &commit {
        let found = cmd!(shell, "git cat-file -e {commit}").quiet().ignore_stderr().run();
        ensure!(found.is_ok(), "this clone lacks the released commit {commit}. Fetch its history.");
    }
    Ok(commit)
}

/// Prints the snapshots that changed. A new one records more, and changes no result.
fn results_changed(shell: &Shell, folder: &str, last: &str) -> Result<bool> {
    let snapshots = format!("{folder}/*.snap");
    let changed =
        cmd!(shell, "git diff --name-only --no-renames --diff-filter=MD {last} -- {snapshots}")
            .read()?;
    if changed.is_empty() {
        println!("  No snapshot changed since {last}.");
    }
    changed.lines().for_each(|snapshot| println!("  Changed since {last}: {snapshot}"));
    Ok(!changed.is_empty())
}

fn commit(shell: &Shell, steps: &[Step]) -> Result<()> {
    let released = format!("{} {}", steps[0].manifest.name, steps[0].to);
    for (at, step) in steps.iter().enumerate() {
        step.manifest.write_version(shell, step.to)?;
        step.changelog.write_release(
            shell,
            step.to,
            (at > 0).then(|| format!("- Built on {released}.")),
        )?;
    }
    cmd!(shell, "cargo update --workspace --offline --quiet").run()?;
    let message = format!("Release {released}");
    Ok(cmd!(shell, "git commit --all --quiet --message {message}").run()?)
}
