//! A temporary folder in which to write tables, run the binary and read its results.
//!
//! ```ignore
//! let project = Project::tiny();
//! project.table("events", "date,code,kind,ratio \n 2025-06-04,1301,split,2");
//! project.run("backtest topix --data market").succeeds().says("TOPIX");
//! assert_eq!(project.column("out/topix/levels.csv", "price")[0], "100.00");
//! ```

use std::collections::BTreeMap;
use std::fs;
use std::net::TcpListener;
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use test_kit::Folder;
pub(crate) use test_kit::PRICES;

/// The top of the repository.
pub(crate) fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// The arguments of each `jpindex` command that starts a line or a table's row on a page.
pub(crate) fn commands_in(page: &str) -> Vec<String> {
    let text = fs::read_to_string(root().join(page)).unwrap();
    let command = |line: &str| {
        let shown = line.strip_prefix("| `").or(line.strip_prefix("    "))?.trim_start();
        Some(shown.strip_prefix("jpindex ")?.split('`').next()?.to_owned())
    };
    text.lines().filter_map(command).collect()
}

/// A [`Folder`], whose calls that write return the project, so that they chain with its own.
pub(crate) struct Project(Folder);

impl Deref for Project {
    type Target = Folder;

    fn deref(&self) -> &Folder {
        &self.0
    }
}

impl Project {
    pub(crate) fn new() -> Self {
        Self(Folder::empty())
    }

    pub(crate) fn tiny() -> Self {
        Self(Folder::tiny())
    }

    pub(crate) fn table(&self, name: &str, rows: &str) -> &Self {
        self.0.table(name, rows);
        self
    }

    pub(crate) fn write(&self, path: &str, contents: impl AsRef<[u8]>) -> &Self {
        self.0.write(path, contents);
        self
    }

    pub(crate) fn remove(&self, path: &str) -> &Self {
        self.0.remove(path);
        self
    }

    /// Copies in a folder of `tests/compatibility`, which an earlier release wrote.
    pub(crate) fn restore(&self, name: &str) -> &Self {
        fn copy(from: &Path, to: &Path) {
            fs::create_dir_all(to).unwrap();
            for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
                let from = entry.path();
                let to = to.join(entry.file_name());
                if from.is_dir() {
                    copy(&from, &to)
                } else {
                    fs::write(to, fs::read(from).unwrap()).unwrap()
                }
            }
        }
        copy(&root().join("jpindex/tests/compatibility").join(name), &self.path(""));
        self
    }

    /// Runs `jpindex` in the folder, with arguments that are split at spaces.
    pub(crate) fn run(&self, arguments: &str) -> Outcome {
        self.run_args(&arguments.split_whitespace().collect::<Vec<_>>())
    }

    pub(crate) fn run_args(&self, arguments: &[&str]) -> Outcome {
        Outcome::of(&mut self.command(arguments))
    }

    /// Runs it with this on stdin.
    pub(crate) fn feed(&self, arguments: &str, input: impl AsRef<[u8]>) -> Outcome {
        let input = fs::File::open(self.write("stdin", input).path("stdin")).unwrap();
        Outcome::of(self.command(&arguments.split_whitespace().collect::<Vec<_>>()).stdin(input))
    }

    /// The binary, kept from the real J-Quants: it has no key, and an address on loopback.
    pub(crate) fn command(&self, arguments: &[&str]) -> Command {
        static SILENT: LazyLock<TcpListener> =
            LazyLock::new(|| TcpListener::bind("127.0.0.1:0").unwrap());
        let mut command = Command::new(env!("CARGO_BIN_EXE_jpindex"));
        command.args(arguments).current_dir(self.path("")).env("NO_COLOR", "1");
        command.env("JQUANTS_BASE_URL", format!("http://{}/v2", SILENT.local_addr().unwrap()));
        command.env_remove("JQUANTS_API_KEY").env_remove("JPINDEX_LANG");
        command
    }

    /// The result tables under a folder. `run.json` is left out, as it differs with any input byte.
    pub(crate) fn tables(&self, folder: &str) -> BTreeMap<String, String> {
        let tables = self.files(folder).into_iter().filter(|(name, _)| name.ends_with(".csv"));
        tables.map(|(name, bytes)| (name, String::from_utf8(bytes).unwrap())).collect()
    }
}

/// How a run ended. Each check prints all of it if it fails.
#[derive(Debug)]
pub(crate) struct Outcome {
    pub(crate) code: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Outcome {
    pub(crate) fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes| {
            let text = String::from_utf8(bytes).unwrap().replace("\r\n", "\n");
            // The tests spell paths with slashes. In JSON, a backslash is an escape.
            let is_json = text.starts_with(['{', '[']);
            if cfg!(windows) && !is_json { text.replace('\\', "/") } else { text }
        };
        Self {
            code: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    #[track_caller]
    pub(crate) fn succeeds(self) -> Self {
        self.exits(0)
    }

    #[track_caller]
    pub(crate) fn exits(self, code: i32) -> Self {
        self.check(self.code == Some(code), &format!("exit code {code}"));
        self
    }

    /// Checks that stdout has this text.
    #[track_caller]
    pub(crate) fn says(self, text: &str) -> Self {
        self.check(self.stdout.contains(text), &format!("{text:?} in stdout"));
        self
    }

    /// Checks that stderr has this text.
    #[track_caller]
    pub(crate) fn complains(self, text: &str) -> Self {
        self.check(self.stderr.contains(text), &format!("{text:?} in stderr"));
        self
    }

    #[track_caller]
    fn check(&self, holds: bool, expected: &str) {
        let Self { code, stdout, stderr } = self;
        assert!(holds, "expected {expected}\nexit: {code:?}\nstdout:\n{stdout}\nstderr:\n{stderr}");
    }
}
