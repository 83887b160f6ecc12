//! A market that is open for questions, and the caveats that it gives each answer.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use index_core::{Calendar, Market, NaiveDate, Outlook, Run, Span, Text, Warning};
use market_data::{Acceptance, Loader, StandIn, Substitution};

use crate::caveats::sources;
use crate::error::{error, fail};
use crate::output::record::{self, InputFile};
use crate::{Caveats, Error, Index, Result, needs};

/// A market folder that has been found and not yet read. [`Dataset::open`] does both at once.
///
/// ```no_run
/// use jpindex::{Folder, Index};
///
/// let data = Folder::new("market")?.only_for(&[Index::named("topix-hd40")?]).load()?;
/// # Ok::<(), jpindex::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Folder {
    path: PathBuf,
    loader: Loader,
    traded_values_since: Option<NaiveDate>,
    hashes_early: bool,
}

impl Folder {
    /// Finds the folder's tables.
    ///
    /// # Errors
    ///
    /// If it is not a folder, or has one table twice.
    pub fn new(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref().to_owned();
        Ok(Self {
            loader: Loader::new(&path)?,
            path,
            traded_values_since: Some(NaiveDate::MIN),
            hashes_early: false,
        })
    }

    /// Leaves out the traded values that these indices do not read, which saves time and memory.
    /// A call that would read them is then refused.
    #[must_use]
    pub fn only_for(self, indices: &[Index]) -> Self {
        let since = indices.iter().filter_map(|index| index.profile.first_traded_value()).min();
        Self { loader: self.loader.traded_values_since(since), traded_values_since: since, ..self }
    }

    /// Has an idle core hash the files, for a caller that is going to write `run.json`.
    pub(crate) fn hashing_early(self) -> Self {
        Self { hashes_early: true, ..self }
    }

    /// How many bytes have been read, and of how many. Another thread can watch this during
    /// [`load`](Self::load).
    pub fn progress(&self) -> (u64, u64) {
        (self.loader.progress(), self.loader.size())
    }

    /// Reads the tables, and `accepted.csv`.
    ///
    /// # Errors
    ///
    /// Every bad file, row and cell at once.
    pub fn load(&self) -> Result<Dataset> {
        let accepted = self.loader.acceptances()?;
        let inputs = Arc::<OnceLock<_>>::default();
        let start_hashing = || {
            if self.hashes_early {
                let folder = self.clone();
                let inputs = Arc::clone(&inputs);
                rayon::spawn(move || _ = inputs.get_or_init(|| folder.inputs()));
            }
        };
        let market = self.loader.load_noting(&start_hashing)?;
        Ok(Dataset {
            accepted,
            file_warnings: self.loader.warnings(),
            source: Source::Folder(Box::new(self.clone())),
            inputs,
            ..Dataset::new(market)
        })
    }

    fn inputs(&self) -> Result<Vec<InputFile>> {
        record::inputs(&self.path, self.loader.files())
    }
}

#[derive(Clone)]
enum Source {
    Sample,
    Memory,
    Folder(Box<Folder>),
}

/// A market, and how it came about. Its methods are the library's questions.
///
/// A clone shares the market, so it costs little.
#[derive(Clone)]
pub struct Dataset {
    pub(crate) market: Arc<Market>,
    /// What the stand-ins filled in.
    pub(crate) substitutions: Vec<Substitution>,
    /// The stand-ins that were asked for, whether or not they filled anything in.
    pub(crate) stand_ins: Vec<StandIn>,
    /// What the user lets pass, by argument and in the market folder.
    pub(crate) accepted: Vec<Acceptance>,
    /// Those of them that were arguments.
    accepted_by_argument: Vec<Acceptance>,
    /// What the files' formats left open.
    pub(crate) file_warnings: Vec<Warning>,
    is_strict: bool,
    source: Source,
    findings: Arc<OnceLock<Vec<Warning>>>,
    inputs: Arc<OnceLock<Result<Vec<InputFile>>>>,
}

impl Dataset {
    /// Reads a market folder whole.
    ///
    /// # Errors
    ///
    /// Every bad file, row and cell at once.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
        Folder::new(folder)?.load()
    }

    /// The made-up sample market. Its results say so.
    pub fn sample() -> Self {
        Self { source: Source::Sample, ..Self::new(market_data::sample()) }
    }

    /// A market that you have made.
    pub fn new(market: Market) -> Self {
        Self {
            market: Arc::new(market),
            substitutions: Vec::new(),
            stand_ins: Vec::new(),
            accepted: Vec::new(),
            accepted_by_argument: Vec::new(),
            file_warnings: Vec::new(),
            is_strict: false,
            source: Source::Memory,
            findings: Arc::default(),
            inputs: Arc::default(),
        }
    }

    /// Reads a market from dataframes, each named after its table.
    ///
    /// # Errors
    ///
    /// Every bad table, row and cell at once.
    #[cfg(feature = "arrow")]
    pub fn from_frames(frames: impl IntoIterator<Item = market_data::Frame>) -> Result<Self> {
        Ok(Self::new(market_data::from_frames(frames)?))
    }

    /// Fills gaps in the data with estimates. Each result names those that it rests on.
    ///
    /// # Errors
    ///
    /// If the estimates do not make a sound market.
    pub fn with_stand_ins(mut self, stand_ins: &[StandIn]) -> Result<Self> {
        if stand_ins.is_empty() {
            return Ok(self);
        }
        let market =
            Arc::try_unwrap(self.market).or_else(|shared| Market::new(shared.facts().clone()));
        let market = market.map_err(|_| {
            error!(Input, "the market cannot be copied.", "市場データを複製できません。")
        })?;
        let (market, substitutions) = market_data::with_stand_ins(market, stand_ins)?;
        self.substitutions.extend(substitutions);
        self.stand_ins.extend(stand_ins);
        Ok(Self { market: Arc::new(market), findings: Arc::default(), ..self })
    }

    /// Lets findings and refusals pass that you have checked.
    #[must_use]
    pub fn accepting(mut self, acceptances: &[Acceptance]) -> Self {
        self.accepted.extend_from_slice(acceptances);
        self.accepted_by_argument.extend_from_slice(acceptances);
        self
    }

    /// Whether to refuse any result whose data have a gap or look wrong.
    #[must_use]
    pub fn strict(self, is_strict: bool) -> Self {
        Self { is_strict, ..self }
    }

    /// The market, with what any stand-ins filled in.
    pub fn market(&self) -> &Market {
        &self.market
    }

    pub(crate) fn is_sample(&self) -> bool {
        matches!(self.source, Source::Sample)
    }

    /// The market folder that it was read from.
    pub(crate) fn folder(&self) -> Option<&Path> {
        let Source::Folder(folder) = &self.source else { return None };
        Some(&folder.path)
    }

    /// All that looks wrong in the market.
    pub(crate) fn findings(&self) -> &[Warning] {
        // The search uses the thread pool, so no lock may be held during it.
        if let Some(findings) = self.findings.get() {
            return findings;
        }
        let findings = market_data::findings(&self.market);
        self.findings.get_or_init(|| findings)
    }

    /// The input files with their hashes, as `run.json` lists them.
    pub(crate) fn inputs(&self) -> Result<&[InputFile]> {
        let Source::Folder(folder) = &self.source else { return Ok(&[]) };
        self.inputs.get_or_init(|| folder.inputs()).as_deref().map_err(Error::clone)
    }

    /// Fails unless the traded values that an index reads were loaded.
    pub(crate) fn admit(&self, index: &Index) -> Result<()> {
        self.require_traded_values(index.profile.first_traded_value())
    }

    pub(crate) fn require_traded_values(&self, since: Option<NaiveDate>) -> Result<()> {
        if let Source::Folder(folder) = &self.source
            && let Some(since) = since
            && folder
                .traded_values_since
                .is_none_or(|loaded| loaded > since.max(*Calendar::RANGE.start()))
        {
            fail!(
                Usage,
                "this reads traded values that were not loaded.\n  Open the folder whole, or for this index too.",
                "この計算には、読み込んでいない売買代金が必要です。\n  フォルダ全体を開くか、この指数も対象にして開いてください。"
            );
        }
        Ok(())
    }

    /// One index's run, and what it rests on.
    pub(crate) fn run(&self, index: &Index, span: Span) -> Result<(Run, Caveats)> {
        self.admit(index)?;
        let (run, _) =
            rayon::join(|| index.calculator.backtest(&self.market, span), || self.findings());
        let run = run.map_err(|error| self.failure(index, error))?;
        let caveats = self.caveats_of_run(index, &run);
        Ok((run, caveats))
    }

    /// Why an index cannot run, with the stand-ins that would serve.
    pub(crate) fn failure(&self, index: &Index, error: index_core::Error) -> Error {
        let error = needs::with_stand_ins(error, &self.market, index);
        error!(
            CannotRun,
            "{id} cannot run: {problem}.\n  {remedy}",
            "{id} は計算できません: {problem}。\n  {remedy}",
            id = index.id(),
            problem = error.problem_text(),
            remedy = error.remedy_text()
        )
    }

    /// The caveat of an index that was not asked for by name, and is left out for lack of data.
    pub(crate) fn left_out(&self, index: &Index, error: index_core::Error) -> Caveats {
        let error = needs::with_stand_ins(error, &self.market, index);
        let warning = sources::cannot_run(&self.market, index.id(), &error);
        Caveats::new(&self.market, Some(index.id()), [warning], &self.accepted)
    }

    /// A run's sources and gaps, and each of the market's findings and stand-ins that touches it.
    pub(crate) fn caveats_of_run(&self, index: &Index, run: &Run) -> Caveats {
        let market = self.market();
        let found =
            market_data::findings_touching(market, self.findings(), run, &needs::lists(index));
        self.caveats(
            index,
            run.to(),
            [run.warnings.clone(), sources::of_run(market, run), found].concat(),
        )
    }

    /// The same for a coming review.
    pub(crate) fn caveats_of_outlook(&self, index: &Index, outlook: &Outlook) -> Caveats {
        let market = self.market();
        let found =
            market_data::findings_swaying(market, self.findings(), outlook, &needs::lists(index));
        let sources = sources::of_outlook(market, outlook);
        self.caveats(index, outlook.as_of, [outlook.warnings.clone(), sources, found].concat())
    }

    fn caveats(&self, index: &Index, last: NaiveDate, mut warnings: Vec<Warning>) -> Caveats {
        warnings.extend(self.file_warnings.iter().cloned());
        if !self.is_sample() {
            warnings.extend(sources::tables_read(&self.market, &index.profile, last));
        }
        for used in self.substitutions.iter().filter(|used| needs::rests_on(index, used)) {
            warnings.push(used.warning.clone());
            let findings =
                used.findings.iter().filter(|it| it.date <= last && self.is_listed_for(index, it));
            warnings.extend(findings.cloned());
        }
        Caveats::new(&self.market, Some(index.id()), warnings, &self.accepted)
    }

    /// Whether a finding's stock was in the index's universe that day.
    fn is_listed_for(&self, index: &Index, finding: &Warning) -> bool {
        let stock = finding.code.and_then(|code| self.market.stock(code));
        let universe = needs::lists(index).first().copied();
        stock
            .zip(universe)
            .is_some_and(|(stock, list)| self.market.view(finding.date).is_member(list, stock))
    }

    /// A result's whole list, with a word on each acceptance that had nothing to pass. If the
    /// dataset is strict, a fault in the list is an error.
    pub(crate) fn vetted(&self, caveats: &Caveats) -> Result<Caveats> {
        let caveats = self.with_idle(caveats, &self.accepted_by_argument);
        if self.is_strict {
            caveats.refuse_faults()?;
        }
        Ok(caveats)
    }

    /// The list, with a caveat for each of `acceptances` that covers nothing in it.
    pub(crate) fn with_idle(&self, caveats: &Caveats, acceptances: &[Acceptance]) -> Caveats {
        let day = sources::last_priced(&self.market);
        let idle = acceptances
            .iter()
            .filter(|acceptance| !caveats.iter().any(|caveat| acceptance.covers(&caveat.warning)))
            .map(|acceptance| sources::IDLE_ACCEPTANCE.on(day).saying(Text::of(acceptance)));
        Caveats::join([caveats, &Caveats::new(&self.market, None, idle, &[])])
    }
}

impl fmt::Debug for Dataset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Dataset")
            .field("prices", &self.market.facts().prices.span())
            .finish_non_exhaustive()
    }
}
