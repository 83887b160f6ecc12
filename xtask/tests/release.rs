//! `cargo xtask release`, in a temporary repository of four small crates.

use xshell::{Shell, TempDir, cmd};

struct Repository(Shell, #[allow(dead_code, reason = "it holds the folder")] TempDir);

impl Repository {
    /// `command` depends on `growth`, which depends on `topix`. `nikkei` stands alone.
    fn new() -> Self {
        let shell = Shell::new().unwrap();
        let folder = shell.create_temp_dir().unwrap();
        shell.change_dir(folder.path());
        shell.set_var("CARGO_TARGET_DIR", "target");
        // An alias hides any real `cargo-semver-checks`. This one fails, as a missing one does.
        shell.set_var("CARGO_ALIAS_SEMVER_CHECKS", "not-installed");
        let repository = Self(shell, folder);
        let mut root = "[workspace]\nresolver = \"3\"\nmembers = [\"command\", \"growth\", \"nikkei\", \"topix\"]\n[workspace.dependencies]\n".to_owned();
        for (name, needs) in [
            ("topix", ""),
            ("growth", "topix.workspace = true"),
            ("command", "growth.workspace = true"),
            ("nikkei", ""),
        ] {
            root += &format!("{name} = {{ path = \"{name}\", version = \"=1.2.3\" }}\n");
            let manifest = format!(
                "[package]\nname = \"{name}\"\nversion = \"1.2.3\"\nedition = \"2024\"\n[lib]\ndoctest = false\n[dependencies]\n{needs}\n"
            );
            repository.write(&format!("{name}/Cargo.toml"), &manifest);
            repository.write(&format!("{name}/src/lib.rs"), "");
            repository.write(
                &format!("{name}/CHANGELOG.md"),
                "# Changelog\n\n## Unreleased\n\n## 1.2.3\n\n- Old.\n",
            );
        }
        repository.write("Cargo.toml", &root);
        repository.write(".gitignore", "target");
        repository.write("topix/tests/snapshots/levels.snap", "100.00");
        cmd!(repository.0, "cargo generate-lockfile --offline --quiet").run().unwrap();
        for setup in [
            "init",
            "config user.name Test",
            "config user.email test@example.com",
            "config commit.gpgsign false",
            "config tag.gpgsign false",
        ] {
            repository.git(setup);
        }
        repository.commit();
        repository
    }

    fn write(&self, path: &str, text: &str) {
        self.0.write_file(path, text).unwrap();
    }

    fn read(&self, path: &str) -> String {
        self.0.read_file(path).unwrap()
    }

    fn git(&self, arguments: &str) -> String {
        self.0.cmd("git").args(arguments.split(' ')).ignore_stderr().read().unwrap()
    }

    fn commit(&self) {
        self.git("add --all");
        self.git("commit --message Change");
    }

    /// Everything that it printed, as an error if it failed.
    fn release(&self, arguments: &str) -> Result<String, String> {
        let command =
            self.0.cmd(env!("CARGO_BIN_EXE_xtask")).arg("release").args(arguments.split(' '));
        let output = command.ignore_status().output().unwrap();
        let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        if output.status.success() { Ok(printed) } else { Err(printed) }
    }

    fn state(&self) -> [String; 3] {
        ["status --porcelain", "rev-parse HEAD", "tag"].map(|arguments| self.git(arguments))
    }
}

#[test]
fn a_release_bumps_the_crate_and_what_depends_on_it() {
    let repository = Repository::new();
    repository.write(
        "topix/CHANGELOG.md",
        "# Changelog\n\n## Unreleased\n\n- New.\n\n## 1.2.3\n\n- Old.\n",
    );
    repository.commit();
    repository.release("topix minor").unwrap();
    assert_eq!(
        repository.git("tag --points-at HEAD"),
        "command-v1.2.4\ngrowth-v1.2.4\ntopix-v1.3.0"
    );
    assert_eq!(repository.git("status --porcelain"), "");
    assert_eq!(
        repository.read("topix/CHANGELOG.md"),
        "# Changelog\n\n## Unreleased\n\n## 1.3.0\n\n- New.\n\n## 1.2.3\n\n- Old.\n"
    );
    assert!(repository.read("growth/CHANGELOG.md").contains("## 1.2.4\n\n- Built on topix 1.3.0."));
    assert!(repository.read("Cargo.toml").contains("version = \"=1.3.0\""));
    assert!(repository.read("Cargo.lock").contains("name = \"topix\"\nversion = \"1.3.0\""));
    assert!(repository.read("nikkei/Cargo.toml").contains("1.2.3"));
}

#[test]
fn a_dry_run_changes_nothing_and_needs_no_tag() {
    let repository = Repository::new();
    let before = repository.state();
    let printed = repository.release("growth major --dry-run").unwrap();
    assert!(
        printed.contains("command 1.2.3 -> 2.0.0") && printed.contains("no tag yet"),
        "{printed}"
    );
    assert_eq!(repository.state(), before);
}

#[test]
fn changed_results_need_a_changelog_line() {
    let repository = Repository::new();
    repository.git("tag topix-v1.2.3");
    repository.write("topix/tests/snapshots/levels.snap", "100.01");
    repository.commit();
    let before = repository.state();
    let refusal = repository.release("topix patch").unwrap_err();
    assert!(
        refusal.contains("Changed since topix-v1.2.3: topix/tests/snapshots/levels.snap"),
        "{refusal}"
    );
    assert_eq!(repository.state(), before);

    repository.write("topix/CHANGELOG.md", "## Unreleased\n\n- A level is corrected.\n");
    assert!(repository.release("topix patch").unwrap_err().contains("uncommitted"));
    repository.commit();
    repository.release("topix patch").unwrap();
}

#[test]
fn a_failing_test_or_an_unknown_crate_stops_it() {
    let repository = Repository::new();
    repository.write("nikkei/src/lib.rs", "#[test] fn fails() { panic!() }");
    repository.commit();
    let before = repository.state();
    assert!(repository.release("nikkei patch").unwrap_err().contains("test failed"));
    assert!(
        repository.release("tpoix patch").unwrap_err().contains("command, growth, nikkei, topix")
    );
    assert_eq!(repository.state(), before);
}

const API: &str = "xtask/tests/snapshots/public_api__topix.snap";

#[test]
fn only_a_major_release_may_lose_public_api() {
    let repository = Repository::new();
    repository.write(API, "---\nsource: x\n---\npub fn level() -> u32 {}\n");
    repository.commit();
    repository.git("tag topix-v1.2.3");

    repository.write(API, "pub fn base() {}\npub fn level() -> u32 {}\n");
    let printed = repository.release("topix patch --dry-run").unwrap();
    assert!(printed.contains("cargo-semver-checks is missing"), "{printed}");

    repository.write(API, "pub fn level() -> u64 {}\n");
    let refusal = repository.release("topix minor --dry-run").unwrap_err();
    assert!(refusal.contains("Lost since topix-v1.2.3: fn level()-> u32"), "{refusal}");
    repository.release("topix major --dry-run").unwrap();
}

#[test]
fn cargo_semver_checks_is_heeded_where_it_is_installed() {
    let repository = Repository::new();
    repository.write(API, "pub struct Level {}");
    repository.commit();
    repository.git("tag topix-v1.2.3");
    repository.0.set_var("CARGO_ALIAS_SEMVER_CHECKS", "run --quiet --package nikkei --");
    let with_checker = |check: &str| {
        let main = format!(
            "fn main() {{
                let arguments = Vec::from_iter(std::env::args().skip(1)).join(\" \");
                if arguments != \"--version\" {{ {check}; std::process::exit(1) }}
            }}"
        );
        repository.write("nikkei/src/main.rs", &main);
        repository.release("topix patch --dry-run")
    };
    let refusal = with_checker("println!(\"broken: {arguments}\")").unwrap_err();
    assert!(refusal.contains("broken: --package topix --baseline-rev topix-v1.2.3"), "{refusal}");
    assert!(refusal.contains("would break programs"), "{refusal}");
    assert!(with_checker("eprintln!(\"too old\")").unwrap_err().contains("could not check topix"));
    assert!(with_checker("std::process::exit(0)").unwrap().contains("found no break"));
}

#[test]
fn a_crate_without_a_tag_is_compared_with_the_untagged_release() {
    let repository = Repository::new();
    repository.write(API, "pub fn level() {}");
    repository.commit();
    let root = repository.read("Cargo.toml");
    let since = |commit: &str| {
        let setting = format!("[workspace.metadata.release]\nuntagged = \"{commit}\"\n");
        repository.write("Cargo.toml", &format!("{root}{setting}"));
        repository.release("topix patch --dry-run").unwrap_err()
    };
    repository.write(API, "");
    let released = repository.git("rev-parse HEAD");
    assert!(since(&released).contains(&format!("Lost since {released}: fn level()")));
    assert!(since("0123abc").contains("lacks the released commit 0123abc"));
}

#[test]
fn the_wheel_s_crate_is_released_though_it_is_no_package() {
    let repository = Repository::new();
    for (folder, name) in [("python", "command-python"), ("kit", "kit")] {
        let manifest = format!(
            "[package]\nname = \"{name}\"\nversion = \"0.1.0\"\nedition = \"2024\"\npublish = false\n[lib]\ndoctest = false\n[dependencies]\ncommand = {{ path = \"../command\" }}\n"
        );
        repository.write(&format!("{folder}/Cargo.toml"), &manifest);
        repository.write(&format!("{folder}/src/lib.rs"), "");
    }
    repository.write("python/CHANGELOG.md", "## Unreleased\n");
    repository.write("pyproject.toml", "[tool.maturin]\nmanifest-path = \"python/Cargo.toml\"\n");
    let root = repository.read("Cargo.toml");
    repository
        .write("Cargo.toml", &root.replace("members = [", "members = [\"python\", \"kit\", "));
    cmd!(repository.0, "cargo generate-lockfile --offline --quiet").run().unwrap();
    repository.commit();

    repository.release("command patch").unwrap();
    assert_eq!(repository.git("tag --points-at HEAD"), "command-python-v0.1.1\ncommand-v1.2.4");
    assert!(repository.read("python/Cargo.toml").contains("version = \"0.1.1\""));
    assert!(repository.read("python/CHANGELOG.md").contains("- Built on command 1.2.4."));
}
