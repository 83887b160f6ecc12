//! The library's client against the mock, on a clock that only its waits move.

use std::io::Read;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use flate2::read::GzDecoder;
use index_core::{NaiveDate, date};
use market_data::jquants::{self, Archive, Client, Clock, Error, Plan, Span};

use crate::mock::{KEY, Mock};
use crate::project::Project;

pub(crate) const TODAY: NaiveDate = date(2025, 7, 15);
/// A Monday within every plan.
pub(crate) const DAY: NaiveDate = date(2025, 3, 3);
pub(crate) const ONE_DAY: Span = Span { first: DAY, last: DAY };

/// Starts at 00:30 in Tokyo on [`TODAY`], when it is still yesterday in UTC.
#[derive(Clone, Default)]
pub(crate) struct TestClock(Arc<Mutex<Vec<Duration>>>);

impl TestClock {
    /// The waits so far, in seconds.
    pub(crate) fn waits(&self) -> Vec<u64> {
        self.0.lock().unwrap().iter().map(Duration::as_secs).filter(|wait| *wait > 0).collect()
    }
}

impl Clock for TestClock {
    fn now(&self) -> Duration {
        let start = date(2025, 7, 14).and_hms_opt(15, 30, 0).unwrap().and_utc().timestamp();
        Duration::from_secs(start as u64) + self.0.lock().unwrap().iter().sum()
    }

    fn sleep(&self, duration: Duration) {
        self.0.lock().unwrap().push(duration);
    }
}

pub(crate) struct Trial {
    pub(crate) mock: Mock,
    pub(crate) clock: TestClock,
    pub(crate) project: Project,
}

impl Trial {
    pub(crate) fn new(plan: Plan) -> Self {
        let mock = Mock::small(plan);
        let clock = mock.service().clock.clone();
        Self { mock, clock, project: Project::new() }
    }

    pub(crate) fn client(&self) -> Client<'_> {
        Client::new(&self.mock.address(), KEY, &self.clock).unwrap()
    }

    pub(crate) fn archive(&self) -> Archive {
        Archive::open(self.project.path("market")).unwrap()
    }

    /// One run, which is told the mock's plan.
    pub(crate) fn fetch(&self, span: Span) -> Result<Span, Error> {
        self.fetch_with(&mut self.client(), span)
    }

    pub(crate) fn fetch_with(&self, client: &mut Client, span: Span) -> Result<Span, Error> {
        let plan = self.mock.service().plan;
        client.subscription(Some(plan))?;
        jquants::fetch(client, &mut self.archive(), span)
    }

    /// The message of a run that fails.
    #[track_caller]
    pub(crate) fn failure(&self) -> String {
        let error = self.fetch(ONE_DAY).unwrap_err();
        let japanese = index_core::Language::Japanese.write(|| error.to_string());
        let prose: String = japanese.split('`').step_by(2).collect();
        let is_word = |it: &str| it.len() > 1 && it.bytes().all(|byte| byte.is_ascii_lowercase());
        assert!(!prose.split(' ').filter(|it| *it != "jpindex").any(is_word), "{japanese}");
        assert!(!japanese.contains(KEY), "{japanese}");
        error.to_string()
    }

    /// The text of an endpoint's pending files.
    pub(crate) fn pending(&self, path: &str) -> Vec<String> {
        let folder = path[1..].replace('/', "-");
        let files = self.archive().pending().into_iter().map(|(file, _)| file);
        let own = files.filter(|file| file.parent().unwrap().ends_with(&folder));
        own.map(|file| unpack(&std::fs::read(file).unwrap())).collect()
    }

    /// One parameter of each request for `path`, since the last look at any path.
    pub(crate) fn asked(&self, path: &str, parameter: &str) -> Vec<String> {
        let requests = self.mock.server.take().into_iter().filter(|request| request.path == path);
        requests.map(|request| request.query[parameter].clone()).collect()
    }
}

/// The text of a file, gzipped or not.
pub(crate) fn unpack(bytes: &[u8]) -> String {
    let mut text = String::new();
    GzDecoder::new(bytes)
        .read_to_string(&mut text)
        .map_or(String::from_utf8_lossy(bytes).into(), |_| text)
}
