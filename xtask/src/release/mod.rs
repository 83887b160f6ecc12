//! Releases one crate, and those that depend on it. Nothing is published.

mod changelog;
mod manifest;

use anstream::println;
use anyhow::{Context, Result, bail, ensure};
use changelog::Changelog;
use manifest::{Bump, Manifest, Version};
use xshell::{Shell, cmd};

/// Test, bump a crate and what depends on it, update the changelogs, commit and tag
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
        let unexplained =
            steps.iter().map(|step| describe(&shell, step)).collect::<Result<Vec<_>>>()?;
        if let Some((step, _)) = steps.iter().zip(unexplained).find(|(_, unexplained)| *unexplained)
        {
            let name = &step.manifest.name;
            bail!(
                "{name}'s results changed, but {name}/CHANGELOG.md has no line under `## Unreleased`. Say there what changed."
            );
        }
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
                changelog: Changelog::read(shell, &manifest.name)?,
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

/// Prints a step. Returns whether its results changed with no changelog line to say so.
fn describe(shell: &Shell, step: &Step) -> Result<bool> {
    let name = &step.manifest.name;
    let tag = step.tag();
    ensure!(cmd!(shell, "git tag --list {tag}").read()?.is_empty(), "the tag {tag} exists already");
    println!("{name} {} -> {}, tagged {tag}", step.manifest.version, step.to);
    step.changelog.unreleased().for_each(|line| println!("  {line}"));
    let tags = format!("{name}-v[0-9]*");
    let snapshots = format!("{name}/*.snap");
    let tags = cmd!(shell, "git tag --list {tags} --merged HEAD --sort=-version:refname").read()?;
    let Some(last) = tags.lines().next() else {
        println!("  It has no tag yet, so there are no earlier results to compare with.");
        return Ok(false);
    };
    // A new snapshot records more, and changes no result.
    let changed =
        cmd!(shell, "git diff --name-only --no-renames --diff-filter=MD {last} -- {snapshots}")
            .read()?;
    if changed.is_empty() {
        println!("  No snapshot changed since {last}.");
    }
    changed.lines().for_each(|snapshot| println!("  Changed since {last}: {snapshot}"));
    Ok(!changed.is_empty() && step.changelog.unreleased().next().is_none())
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
