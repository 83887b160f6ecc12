//! From J-Quants to a market folder, in three steps.

use std::env::{self, VarError};
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use index_core::NaiveDate;
use market_data::jquants::{
    self, Archive, Client, Plan, Progress, Span, Subscription, SystemClock,
};
use market_data::{Import, ImportSummary};

use crate::Result;
use crate::error::{error, fail};

const ADDRESS: &str = "https://api.jquants.com/v2";

/// A download from J-Quants. It holds the market folder's lock on fetching until it is dropped.
///
/// ```no_run
/// let mut fetch = jpindex::Fetch::open("market")?;
/// let (_, days) = fetch.days(None, None, None)?;
/// fetch.download(days)?;
/// let changes = fetch.import()?;
/// # Ok::<(), jpindex::Error>(())
/// ```
#[derive(Debug)]
pub struct Fetch {
    folder: PathBuf,
    client: Client<'static>,
    archive: Archive,
}

impl Fetch {
    /// Takes the key from `JQUANTS_API_KEY`, and any other address from `JQUANTS_BASE_URL`.
    ///
    /// # Errors
    ///
    /// If there is no key, or another fetch is using the folder.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
        static CLOCK: LazyLock<SystemClock> = LazyLock::new(SystemClock::default);
        let Some(key) = variable("JQUANTS_API_KEY")? else {
            fail!(
                Input,
                "JQUANTS_API_KEY is not set.\n  Set it to the API key from J-Quants' dashboard.",
                "JQUANTS_API_KEY が設定されていません。\n  J-Quants のダッシュボードにある API キーを設定してください。"
            );
        };
        let address = variable("JQUANTS_BASE_URL")?;
        let client = Client::new(address.as_deref().unwrap_or(ADDRESS), &key, &*CLOCK)?;
        let archive = Archive::open(&folder)?;
        Ok(Self { folder: folder.as_ref().to_owned(), client, archive })
    }

    /// How far it has come. Another thread can watch this, and stop it.
    pub fn progress(&self) -> Arc<Progress> {
        self.client.progress()
    }

    /// The user's plan, and those of the wanted days that it has. With no `plan`, it asks the service.
    ///
    /// # Errors
    ///
    /// If the service refuses, or the plan has none of those days.
    pub fn days(
        &mut self,
        plan: Option<Plan>,
        from: Option<NaiveDate>,
        to: Option<NaiveDate>,
    ) -> Result<(Subscription, Span)> {
        let subscription = self.client.subscription(plan)?;
        let Subscription { plan, window, .. } = subscription;
        let Some(span) = window.within(from, to) else {
            fail!(
                Input,
                "the {plan} plan covers {window}, so it has none of those days.\n  Change --from and --to.",
                "{plan} プランの提供期間は {window} で、指定した日を含みません。\n  --from と --to を変更してください。"
            );
        };
        Ok((subscription, span))
    }

    /// Downloads what is new or corrected, and returns the days that the service gave.
    ///
    /// # Errors
    ///
    /// If the service fails. The next download goes on from there.
    pub fn download(&mut self, days: Span) -> Result<Span> {
        let fetched = jquants::fetch(&mut self.client, &mut self.archive, days);
        fetched.map_err(|error| match self.archive.pending().len() {
            0 => error.into(),
            _ => error!(
                Input,
                "{error}\n  What was fetched is kept. The next run goes on from there.",
                "{error}\n  取得済みのデータは保存してあります。次回はその続きから取得します。"
            ),
        })
    }

    /// Imports what has been downloaded. `None` if nothing is new or corrected.
    ///
    /// # Errors
    ///
    /// If a file is refused. The next import tries it again.
    pub fn import(&mut self) -> Result<Option<ImportSummary>> {
        let files = self.archive.pending();
        if files.is_empty() {
            return Ok(None);
        }
        let summary = Import::new(&self.folder).revisions(files).map_err(|error| {
            error!(
                Input,
                "{error}\n  What was fetched is kept. The next run tries to import it again.",
                "{error}\n  取得済みのデータは保存してあります。次回、もう一度取り込みます。"
            )
        })?;
        self.archive.mark_imported()?;
        Ok(Some(summary))
    }
}

/// A variable's value. `VarError` would quote it.
fn variable(name: &str) -> Result<Option<String>> {
    match env::var(name) {
        Ok(value) => Ok(Some(value)),
        Err(VarError::NotPresent) => Ok(None),
        Err(VarError::NotUnicode(_)) => fail!(
            Input,
            "{name} is not text.\n  Set it again.",
            "{name} を文字列として読めません。\n  設定し直してください。"
        ),
    }
}
