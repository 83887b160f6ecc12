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
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use tempfile::TempDir;

/// Worth ¥400,000 afloat, then 1%, 5% and 2.5% more than that.
pub(crate) const PRICES: &str = "
    date,code,close
    2025-06-02,1301,100
    2025-06-02,1302,300
    2025-06-03,1301,104
    2025-06-03,1302,300
    2025-06-04,1301,105
    2025-06-04,1302,315
    2025-06-05,1301,110
    2025-06-05,1302,300";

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

pub(crate) struct Project(TempDir);

impl Project {
    /// An empty folder.
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// With a folder `market` of two stocks and four days, on which the TOPIX indices run without
    /// a warning.
    pub(crate) fn tiny() -> Self {
        let project = Self::new();
        project
            .table("prices", PRICES)
            .table(
                "shares",
                "date,code,listed_shares,free_float
                 2025-06-02,1301,2000,0.5
                 2025-06-02,1302,1000,1",
            )
            .table(
                "memberships",
                "index,code,from
                 topix,1301,2020-01-06
                 topix,1302,2020-01-06",
            )
            .table("dividends", "code,ex_date,actual \n 1302,2025-06-05,21");
        project
    }

    /// Writes `market/NAME.csv`, without the blank lines and the space around each line.
    pub(crate) fn table(&self, name: &str, rows: &str) -> &Self {
        let lines = rows.lines().map(str::trim).filter(|line| !line.is_empty());
        let text: String = lines.flat_map(|line| [line, "\n"]).collect();
        self.write(&format!("market/{name}.csv"), text)
    }

    /// Writes any file, and the folders above it.
    pub(crate) fn write(&self, path: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(path).parent().unwrap()).unwrap();
        fs::write(self.path(path), contents).unwrap();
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

    pub(crate) fn remove(&self, path: &str) -> &Self {
        fs::remove_file(self.path(path)).unwrap();
        self
    }

    pub(crate) fn path(&self, path: &str) -> PathBuf {
        self.0.path().join(path)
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
        command.args(arguments).current_dir(self.0.path()).env("NO_COLOR", "1");
        command.env("JQUANTS_BASE_URL", format!("http://{}/v2", SILENT.local_addr().unwrap()));
        command.env_remove("JQUANTS_API_KEY").env_remove("JPINDEX_LANG");
        command
    }

    /// A text file, without its byte order mark.
    #[track_caller]
    pub(crate) fn read(&self, path: &str) -> String {
        let text = fs::read_to_string(self.path(path));
        text.expect(path).trim_start_matches('\u{feff}').to_owned()
    }

    /// One column of a CSV file.
    #[track_caller]
    pub(crate) fn column(&self, path: &str, name: &str) -> Vec<String> {
        let text = self.read(path);
        let mut reader = csv::Reader::from_reader(text.as_bytes());
        let at = reader.headers().unwrap().iter().position(|header| header == name).expect(name);
        reader.records().map(|row| row.unwrap()[at].to_owned()).collect()
    }

    /// The result tables under a folder. `run.json` is left out, as it differs with any input byte.
    pub(crate) fn tables(&self, folder: &str) -> BTreeMap<String, String> {
        let tables = self.files(folder).into_iter().filter(|(name, _)| name.ends_with(".csv"));
        tables.map(|(name, bytes)| (name, String::from_utf8(bytes).unwrap())).collect()
    }

    /// Every file under a folder, by its path from there.
    pub(crate) fn files(&self, folder: &str) -> BTreeMap<String, Vec<u8>> {
        fn visit(path: &Path, name: &str, files: &mut BTreeMap<String, Vec<u8>>) {
            for entry in fs::read_dir(path).unwrap().map(Result::unwrap) {
                let name = format!("{name}{}", entry.file_name().display());
                if entry.path().is_dir() {
                    visit(&entry.path(), &format!("{name}/"), files);
                } else {
                    files.insert(name, fs::read(entry.path()).unwrap());
                }
            }
        }
        let mut files = BTreeMap::new();
        visit(&self.path(folder), "", &mut files);
        files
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
        let text = |bytes| String::from_utf8(bytes).unwrap().replace("\r\n", "\n");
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
