//! Says which step left a review short of stocks or of data.

use std::collections::BTreeMap;

use index_core::facts::Table;
use index_core::steps::UnmetCap;
use index_core::{Category, Concern, Error, Month, Need, Selection, Stock, Text, View, show, text};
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
    ["Fill in their `sector` in `securities`.", "`securities` の `sector` を入力してください。"],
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
        "スクリーニング条件の上下限が比率としては大きすぎ、パーセントの書き誤りの可能性があります",
    ],
    ["Write 80% as \"80%\" or as 0.8.", "80%は `\"80%\"` または `0.8` と書いてください。"],
)
.of(Category::Assumption);

static IDLE_BUFFER: Concern = Concern::new(
    "buffer-below-count",
    [
        "`rank.buffer` is less than `rank.count`, so it keeps nobody in",
        "`rank.buffer` が `rank.count` より小さいため、バッファーは働きません",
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
    narrowest: Option<Text>,
}

impl<'a> Funnel<'a> {
    pub(crate) fn new(definition: &'a Definition) -> Self {
        Self { definition, left: 0, narrowest: None }
    }

    fn count(&mut self, step: impl FnOnce() -> Text, left: usize) {
        let before = std::mem::replace(&mut self.left, left);
        if self.narrowest.is_none() && Some(left) < self.definition.count {
            let step = step();
            self.narrowest = Some(match before {
                0 => text!("{step} leaves {left} stocks", "{step}で残るのは{left}銘柄"),
                _ => text!(
                    "{step} leaves {left} of {before} stocks",
                    "{step}で残るのは{before}銘柄中{left}銘柄"
                ),
            });
        }
    }

    pub(crate) fn after_universe(&mut self, list: &List) -> Result<(), Error> {
        self.count(|| text!("`universe`", "`universe` の条件"), list.open().len());
        if self.left > 0 {
            return Ok(());
        }
        let problem = text!(
            "`universe` leaves no stock of the `{list}` list",
            "`universe` の条件では、リスト `{list}` の銘柄が1つも残りません",
            list = self.definition.list
        );
        Err(Error::stated(
            problem,
            text!(
                "Check its sectors against `securities`.",
                "指定した業種を `securities` と照合してください。"
            ),
        )
        .for_lack_of(Table::Memberships))
    }

    pub(crate) fn after_measures(&mut self, list: &List) -> Result<(), Error> {
        if Some(list.open().len()) >= self.definition.count.or(Some(1)) {
            self.left = list.open().len();
            return Ok(());
        }
        let mut causes = BTreeMap::<_, usize>::new();
        for (_, reason) in list.all() {
            let (cause, table) = match reason {
                Some(Reason::NoPrice) => {
                    (text!("the need for a price", "株価があるという条件"), Table::Prices)
                }
                Some(Reason::Lacks(measure, gap)) => {
                    let table =
                        if let Gap::Data(table) = gap { *table } else { table_of(*measure) };
                    (
                        text!(
                            "the need for `{name}`",
                            "`{name}` の値があるという条件",
                            name = measure.name()
                        ),
                        table,
                    )
                }
                Some(Reason::NoWeight(measure)) => (
                    text!(
                        "`weights.by`, which needs `{name}` above 0,",
                        "`{name}` が0より大きいという `weights.by` の条件",
                        name = measure.name()
                    ),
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
        let remedy = text!(
            "Check that `{name}` has what it takes. `jpindex measures` says what that is.",
            "`{name}` に必要なデータがあるか確認してください。必要なデータは `jpindex measures` で分かります。",
            name = table.name()
        );
        Err(Error::stated(
            text!(
                "{cause} leaves none of the {before} stocks",
                "{cause}を満たす銘柄が、{before}銘柄の中にありません"
            ),
            remedy,
        )
        .for_lack_of(table))
    }

    pub(crate) fn after_screen(&mut self, screen: &Screen, list: &List) -> Result<(), Error> {
        let Screen { number, section, measure, .. } = *screen;
        let step = || {
            text!(
                "{section} (`{name}`)",
                "{number}番目のスクリーニング条件（`{name}`）",
                name = measure.name()
            )
        };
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
        let problem = text!(
            "{step} leaves none of the {before} stocks, whose values run from {lowest} to {highest}",
            "{step}を満たす銘柄が、{before}銘柄（値は{lowest}〜{highest}）の中にありません",
            step = step(),
            lowest = measure.show(lowest),
            highest = measure.show(highest)
        );
        let hint = match measure {
            Measure::YearsWithoutCut | Measure::YearsOfRises => {
                text!(
                    " Or add earlier `dividends`: a run of n years needs n + 1 of them.",
                    "または、より古い `dividends` を追加してください。n年連続の判定には、n+1年分が必要です。"
                )
            }
            _ if measure.is_rate() => {
                text!(" Write 3% as \"3%\" or as 0.03.", "3%は `\"3%\"` または `0.03` と書きます。")
            }
            _ => Text::default(),
        };
        // An early review may have too short a history to pass, so that a later start would work.
        Err(Error::stated(problem, text!("Loosen it.{hint}", "条件を緩めてください。{hint}"))
            .for_lack_of(table_of(measure)))
    }

    pub(crate) fn after_places(
        &mut self,
        view: &View,
        picks: usize,
        selection: &mut Selection,
    ) -> Result<(), Error> {
        self.count(|| text!("`overrides`", "`overrides` の指定"), picks);
        if picks == 0 {
            return Err(Error::stated(
                text!(
                    "`overrides` bars every stock that is left",
                    "残った銘柄がすべて、`overrides` で非採用に指定されています"
                ),
                text!("Remove some of its bars.", "`bar` の行を減らしてください。"),
            ));
        }
        if let Some(narrowest) = &self.narrowest {
            let count = self.definition.count.unwrap_or_default();
            selection.warn(TOO_FEW.on(view.date()).saying(text!(
                "{picks} of {count}: {narrowest}",
                "{count}銘柄中{picks}銘柄: {narrowest}"
            )));
        }
        Ok(())
    }

    pub(crate) fn unmet_cap(&self, unmet: UnmetCap) -> Error {
        let (key, picks, most) = match unmet {
            UnmetCap::Stock { stocks, most } => {
                ("weights.cap", counted(stocks, Text::fixed("stock", "銘柄")), most)
            }
            UnmetCap::Sector { sectors, most } => {
                let sectors = counted(sectors, Text::fixed("sector", "業種"));
                ("weights.sector_cap", text!("in {sectors}", "{sectors}のみ"), most)
            }
            _ => {
                return Error::stated(
                    text!("the caps cannot be met", "ウエイト上限を満たせません"),
                    text!("Raise them.", "上限を引き上げてください。"),
                );
            }
        };
        let most = show::percent(most);
        let problem = text!(
            "`{key}` cannot be met: the picks are {picks}, which can weigh only {most} in all",
            "選定した銘柄が{picks}では、ウエイトの合計が{most}にしかならず、`{key}` を満たせません"
        );
        let problem = match (unmet, self.definition.caps.stock.map(show::percent)) {
            (UnmetCap::Sector { .. }, Some(cap)) => {
                text!("{problem} with `weights.cap` at {cap}", "{problem}（`weights.cap` は{cap}）")
            }
            _ => problem,
        };
        match &self.narrowest {
            Some(narrowest) => {
                let remedy = text!(
                    "Raise the cap, or loosen that step.",
                    "上限を引き上げるか、その条件を緩めてください。"
                );
                Error::stated(
                    text!("{problem}, as {narrowest}", "{problem}。{narrowest}です"),
                    remedy,
                )
                .for_lack_of(Table::Memberships)
            }
            None => Error::stated(
                problem,
                text!(
                    "Raise the cap, or select more stocks.",
                    "上限を引き上げるか、選定する銘柄を増やしてください。"
                ),
            ),
        }
    }
}

fn counted(count: usize, noun: Text) -> Text {
    let plural = if count == 1 { "" } else { "s" };
    text!("{count} {noun}{plural}", "{count}{noun}")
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
        let detail = text!(
            "{count} without `{measure}`, from `{name}`",
            "`{name}` のデータ不足で、{count}銘柄に `{measure}` がありません",
            name = table.name()
        );
        selection.warn(NO_MEASURE.on(view.date()).saying(detail));
    }
    if definition.measures.iter().any(|measure| measure.needs().first() == Some(&Need::Results)) {
        warn_of_old_results(view, &list.stocks(), selection);
    }
    if let Some((buffer, count)) = definition.buffer.zip(definition.count)
        && (1..count).contains(&buffer)
    {
        selection.warn(
            IDLE_BUFFER
                .on(view.date())
                .saying(text!("{buffer}, for {count} stocks", "{count}銘柄に対して{buffer}位")),
        );
    }
    for screen in &definition.screens {
        if let Test::Within { min, max } = screen.test
            && let Some(doubtful) = screen.measure.doubtful_limit()
            && let Some(limit) = [min, max].into_iter().flatten().find(|it| it.abs() >= doubtful)
        {
            let detail = text!(
                "screen {number} has {limit}",
                "{number}番目の条件に{limit}",
                number = screen.number,
                limit = show::percent(limit)
            );
            selection.warn(LOOSE_LIMIT.on(view.date()).saying(detail));
        }
    }
}

fn warn_of_old_results(view: &View, stocks: &[Stock], selection: &mut Selection) {
    for &stock in stocks {
        if let Some(newest) = view.results(stock).next()
            && Month::of(newest.period_end).plus(MONTHS_TO_NEXT_RESULTS) < Month::of(view.date())
        {
            let detail = text!(
                "the newest are for the year to {end}",
                "最新の決算は{end}に終わった期",
                end = newest.period_end
            );
            selection.warn(OLD_RESULTS.on(view.date()).about(stock.code()).saying(detail));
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
        let problem = text!(
            "the file selects or caps by sector, and no stock has one",
            "指数ファイルに業種による選定または上限がありますが、どの銘柄にも業種がありません"
        );
        return Err(Error::stated(
            problem,
            text!("Add `sector` to `securities`.", "`securities` に `sector` を追加してください。"),
        )
        .for_lack_of(Table::Securities));
    }
    for name in definition
        .sectors
        .iter()
        .chain(&definition.exclude_sectors)
        .filter(|it| !known.contains(it))
    {
        if let Some(meant) = nearest(name, known.iter().map(String::as_str)) {
            let problem = text!(
                "`universe` names the sector `{name}`, which `securities` does not have",
                "`universe` で指定された業種 `{name}` は、`securities` にありません"
            );
            return Err(Error::stated(
                problem,
                text!("Did you mean `{meant}`?", "`{meant}` の誤りではありませんか。"),
            ));
        }
        selection.warn(UNKNOWN_SECTOR.on(view.date()).saying(Text::of(name)));
    }
    for &stock in stocks.iter().filter(|&&stock| view.sector(stock).is_none()) {
        selection.warn(NO_SECTOR.on(view.date()).about(stock.code()));
        selection.lacks(stock, Table::Securities);
    }
    Ok(())
}
