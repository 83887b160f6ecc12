//! Says which step left a review short of stocks or of data.

use std::collections::BTreeMap;

use index_core::facts::Table;
use index_core::steps::UnmetCap;
use index_core::{Category, Concern, Error, Month, Need, Selection, Stock, View, show};
use itertools::Itertools;

use crate::definition::{Definition, Screen, Test};
use crate::grounds::Reason;
use crate::measure::Measure;
use crate::names::nearest;
use crate::readings::Gap;
use crate::review::List;

static TOO_FEW: Concern = Concern::new(
    "step-left-too-few",
    [
        "reviews had fewer stocks left than `rank.count`, and selected them all",
        "残った銘柄が `rank.count` に満たず、そのすべてを採用した定期入替があります",
    ],
    [
        "Loosen that step, or lower `rank.count`.",
        "該当する条件を緩めるか、`rank.count` を減らしてください。",
    ],
)
.of(Category::Assumption);

static NO_MEASURE: Concern = Concern::new(
    "candidates-without-measure",
    [
        "candidates lacked the data for a measure, and were left out",
        "指標の計算に必要なデータがなく、選定の対象外とした銘柄があります",
    ],
    [
        "`reviews` names them. Add their rows, if they should have any: a new listing may not.",
        "該当銘柄は `reviews` で確認できます。新規上場などを除き、不足する行を追加してください。",
    ],
)
.of(Category::Assumption);

static OLD_RESULTS: Concern = Concern::new(
    "candidate-measured-on-old-results",
    [
        "candidates lack results that should be out, and were measured on older ones",
        "公表済みのはずの決算がなく、古い決算で指標を計算した銘柄があります",
    ],
    ["Add their latest year to `financials`.", "直近の決算を `financials` に追加してください。"],
);

static NO_SECTOR: Concern = Concern::new(
    "candidate-without-sector",
    [
        "candidates have no sector, so no sector cap or exclusion applied to them",
        "業種がないため、業種の上限や除外を適用できなかった銘柄があります",
    ],
    ["Fill in their `sector` in `securities`.", "`securities` の `sector` を埋めてください。"],
);

static UNKNOWN_SECTOR: Concern = Concern::new(
    "sector-unknown",
    [
        "the index file names a sector that no stock is in",
        "どの銘柄も属さない業種が指定されています",
    ],
    ["Spell it as `securities` does.", "`securities` と同じ表記にしてください。"],
);

static LOOSE_LIMIT: Concern = Concern::new(
    "limit-may-be-a-percentage",
    [
        "a screen's limit is a fraction, and is so large that a percentage may have been meant",
        "スクリーニングの上下限が大きすぎます。パーセントのつもりではありませんか",
    ],
    ["Write 80% as \"80%\" or as 0.8.", "80% は \"80%\" または 0.8 と書いてください。"],
)
.of(Category::Assumption);

static IDLE_BUFFER: Concern = Concern::new(
    "buffer-below-count",
    [
        "`rank.buffer` is less than `rank.count`, so it keeps nobody in",
        "`rank.buffer` が `rank.count` より小さいため、継続基準は働きません",
    ],
    ["Raise `rank.buffer` with `rank.count`.", "`rank.buffer` も増やしてください。"],
)
.of(Category::Assumption);

/// The next results should be out by the end of this many months after the last fiscal year.
const MONTHS_TO_NEXT_RESULTS: i32 = 14;

/// Counts the stocks that each step leaves.
pub(crate) struct Funnel<'a> {
    definition: &'a Definition,
    left: usize,
    /// The first step that left fewer than the index holds, as in "screen 1 (`roe`) leaves 12 of 480".
    narrowest: Option<String>,
}

impl<'a> Funnel<'a> {
    pub(crate) fn new(definition: &'a Definition) -> Self {
        Self { definition, left: 0, narrowest: None }
    }

    fn count(&mut self, step: impl FnOnce() -> String, left: usize) {
        let before = std::mem::replace(&mut self.left, left);
        if self.narrowest.is_none() && Some(left) < self.definition.count {
            let of = if before > 0 { format!(" of {before}") } else { String::new() };
            self.narrowest = Some(format!("{} leaves {left}{of} stocks", step()));
        }
    }

    pub(crate) fn after_universe(&mut self, list: &List) -> Result<(), Error> {
        self.count(|| "`universe`".to_owned(), list.open().len());
        if self.left > 0 {
            return Ok(());
        }
        let problem = format!("`universe` leaves no stock of the `{}` list", self.definition.list);
        Err(Error::lacking(Table::Memberships, problem, "Check its sectors against `securities`."))
    }

    pub(crate) fn after_measures(&mut self, list: &List) -> Result<(), Error> {
        if Some(list.open().len()) >= self.definition.count.or(Some(1)) {
            self.left = list.open().len();
            return Ok(());
        }
        let mut causes = BTreeMap::<_, usize>::new();
        for (_, reason) in list.all() {
            let (cause, table) = match reason {
                Some(Reason::NoPrice) => ("the need for a price".to_owned(), Table::Prices),
                Some(Reason::Lacks(measure, gap)) => {
                    let table =
                        if let Gap::Data(table) = gap { *table } else { table_of(*measure) };
                    (format!("the need for `{}`", measure.name()), table)
                }
                Some(Reason::NoWeight(measure)) => (
                    format!("`weights.by`, which needs `{}` above 0,", measure.name()),
                    table_of(*measure),
                ),
                _ => continue,
            };
            *causes.entry((cause, table)).or_default() += 1;
        }
        let Some(((cause, table), _)) = causes.into_iter().max_by_key(|(_, count)| *count) else {
            return Ok(());
        };
        let before = self.left;
        self.count(|| cause.clone(), list.open().len());
        if self.left > 0 {
            return Ok(());
        }
        let remedy = format!(
            "Check that `{}` has what it takes. `jpindex measures` says what that is.",
            table.name()
        );
        Err(Error::lacking(table, format!("{cause} leaves none of the {before} stocks"), remedy))
    }

    pub(crate) fn after_screen(&mut self, screen: &Screen, list: &List) -> Result<(), Error> {
        let Screen { section, measure, .. } = *screen;
        let step = || format!("{section} (`{}`)", measure.name());
        let before = self.left;
        self.count(step, list.open().len());
        if self.left > 0 {
            return Ok(());
        }
        let at = self.definition.place_of(measure);
        let tested =
            list.all().filter(|(_, reason)| reason.and_then(Reason::screen) == Some(section));
        let values = tested.map(|(candidate, _)| candidate.figures.value(at));
        let (lowest, highest) = values.minmax().into_option().unwrap_or_default();
        let problem = format!(
            "{} leaves none of the {before} stocks, whose values run from {} to {}",
            step(),
            measure.show(lowest),
            measure.show(highest)
        );
        let hint = match measure {
            Measure::YearsWithoutCut | Measure::YearsOfRises => {
                " Or add earlier `dividends`: a run of n years needs n + 1 of them."
            }
            _ if measure.is_rate() => " Write 3% as \"3%\" or as 0.03.",
            _ => "",
        };
        // An early review may have too short a history to pass, so that a later start would work.
        Err(Error::lacking(table_of(measure), problem, format!("Loosen it.{hint}")))
    }

    pub(crate) fn after_places(
        &mut self,
        view: &View,
        picks: usize,
        selection: &mut Selection,
    ) -> Result<(), Error> {
        self.count(|| "`overrides`".to_owned(), picks);
        if picks == 0 {
            return Err(Error::new(
                "`overrides` bars every stock that is left",
                "Remove some of its bars.",
            ));
        }
        if let Some(narrowest) = &self.narrowest {
            let count = self.definition.count.unwrap_or_default();
            selection
                .warn(TOO_FEW.on(view.date()).with(format!("{picks} of {count}: {narrowest}")));
        }
        Ok(())
    }

    pub(crate) fn unmet_cap(&self, unmet: UnmetCap) -> Error {
        let (key, picks, most) = match unmet {
            UnmetCap::Stock { stocks, most } => ("weights.cap", counted(stocks, "stock"), most),
            UnmetCap::Sector { sectors, most } => {
                ("weights.sector_cap", format!("in {}", counted(sectors, "sector")), most)
            }
        };
        let most = show::percent(most);
        let problem = format!(
            "`{key}` cannot be met: the picks are {picks}, which can weigh only {most} in all"
        );
        let problem = match (unmet, self.definition.caps.stock.map(show::percent)) {
            (UnmetCap::Sector { .. }, Some(cap)) => {
                format!("{problem} with `weights.cap` at {cap}")
            }
            _ => problem,
        };
        match &self.narrowest {
            Some(narrowest) => {
                let remedy = "Raise the cap, or loosen that step.";
                Error::lacking(Table::Memberships, format!("{problem}, as {narrowest}"), remedy)
            }
            None => Error::new(problem, "Raise the cap, or select more stocks."),
        }
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The table that a measure rests on most.
fn table_of(measure: Measure) -> Table {
    measure.needs().first().map_or(Table::Prices, Need::table)
}

/// Tells the selection which stocks lacked data, and what else casts doubt on the measures.
pub(crate) fn warn_of_gaps(
    definition: &Definition,
    view: &View,
    list: &List,
    selection: &mut Selection,
) {
    let mut counts = BTreeMap::<_, usize>::new();
    for (candidate, reason) in list.all() {
        if let Some(&Reason::Lacks(measure, Gap::Data(table))) = reason {
            *counts.entry((measure.name(), table)).or_default() += 1;
            // Users may well score only the stocks that they follow.
            if table != Table::Scores {
                selection.lacks(candidate.stock, table);
            }
        }
    }
    for ((measure, table), count) in counts {
        let detail = format!("{count} without `{measure}`, from `{}`", table.name());
        selection.warn(NO_MEASURE.on(view.date()).with(detail));
    }
    if definition.measures.iter().any(|measure| measure.needs().first() == Some(&Need::Results)) {
        warn_of_old_results(view, &list.stocks(), selection);
    }
    if let Some((buffer, count)) = definition.buffer.zip(definition.count)
        && (1..count).contains(&buffer)
    {
        selection.warn(IDLE_BUFFER.on(view.date()).with(format!("{buffer}, for {count} stocks")));
    }
    for screen in &definition.screens {
        if let Test::Within { min, max } = screen.test
            && let Some(doubtful) = screen.measure.doubtful_limit()
            && let Some(limit) = [min, max].into_iter().flatten().find(|it| it.abs() >= doubtful)
        {
            let detail = format!("{} has {}", screen.section, show::percent(limit));
            selection.warn(LOOSE_LIMIT.on(view.date()).with(detail));
        }
    }
}

fn warn_of_old_results(view: &View, stocks: &[Stock], selection: &mut Selection) {
    for &stock in stocks {
        if let Some(newest) = view.results(stock).next()
            && Month::of(newest.period_end).plus(MONTHS_TO_NEXT_RESULTS) < Month::of(view.date())
        {
            let detail = format!("the newest are for the year to {}", newest.period_end);
            selection.warn(OLD_RESULTS.on(view.date()).about(stock.code()).with(detail));
            selection.lacks(stock, Table::Financials);
        }
    }
}

/// Refuses sectors that are misspelt or absent, and warns of the stocks that have none.
pub(crate) fn check_sectors(
    definition: &Definition,
    view: &View,
    stocks: &[Stock],
    selection: &mut Selection,
) -> Result<(), Error> {
    let known =
        view.measured_once(|view| view.sectors().into_iter().map(str::to_owned).collect_vec());
    if known.is_empty() {
        let problem = "the file selects or caps by sector, and no stock has one";
        return Err(Error::lacking(Table::Securities, problem, "Add `sector` to `securities`."));
    }
    for name in definition
        .sectors
        .iter()
        .chain(&definition.exclude_sectors)
        .filter(|it| !known.contains(it))
    {
        if let Some(meant) = nearest(name, known.iter().map(String::as_str)) {
            let problem =
                format!("`universe` names the sector `{name}`, which `securities` does not have");
            return Err(Error::new(problem, format!("Did you mean `{meant}`?")));
        }
        selection.warn(UNKNOWN_SECTOR.on(view.date()).with(name));
    }
    for &stock in stocks.iter().filter(|&&stock| view.sector(stock).is_none()) {
        selection.warn(NO_SECTOR.on(view.date()).about(stock.code()));
        selection.lacks(stock, Table::Securities);
    }
    Ok(())
}
