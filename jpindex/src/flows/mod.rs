//! What the funds that track some indices must buy and sell, and when.

mod trades;

use std::collections::BTreeMap;
use std::path::PathBuf;

use index_core::{Code, Decimal, Market, NaiveDate, Stock, round};
use itertools::{Itertools, chain};
use serde::{Serialize, Serializer};

use self::trades::IndexTrade;
use crate::error::fail;
use crate::index::refuse_repeats;
use crate::output::{Files, workbook};
use crate::report::Page;
use crate::review::odds;
use crate::review::trades::{FUND_SIZES, daily_traded_value};
use crate::serialise::{Plain, plain};
use crate::{
    Caveats, Cell, Column, Company, Dataset, Index, Language, Output, Result, ReviewStatus, Table,
};

/// The columns that come before those of the indices, and those that come after.
const FIRST_COLUMNS: [&str; 6] = ["date", "code", "name", "yen", "shares", "days_of_traded_value"];
const LAST_COLUMNS: [&str; 5] = ["cause", "final", "chance", "caveats", "trade_date"];

/// What to ask of the coming flows. The default is as of the last priced day, with no odds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FlowOptions {
    /// Use only what was known on this day.
    pub as_of: Option<NaiveDate>,
    /// Simulate this many paths, for the chance of each addition and deletion.
    pub paths: Option<u32>,
    /// The simulation's seed.
    pub seed: u64,
}

impl Default for FlowOptions {
    fn default() -> Self {
        Self { as_of: None, paths: None, seed: 1 }
    }
}

/// The result of [`Dataset::flows`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Flows {
    /// The last day whose data it used. Every amount is at that day's prices.
    pub as_of: NaiveDate,
    /// Whether the market is the made-up sample.
    pub made_up_sample: bool,
    /// Each index, with the money that tracks it.
    pub indices: Vec<TrackedIndex>,
    /// Each day that has flows, in order.
    pub days: Vec<FlowDay>,
    /// Each stock's net flow on each of those days, in order of day and code.
    pub flows: Vec<Flow>,
    /// What they rest on.
    pub caveats: Caveats,
    #[serde(skip)]
    has_odds: bool,
    #[serde(skip)]
    data: Dataset,
}

/// One index of some [`Flows`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TrackedIndex {
    /// The index.
    #[serde(serialize_with = "id")]
    pub index: Index,
    /// The yen that track it.
    #[serde(serialize_with = "plain")]
    pub assets: Decimal,
    /// The day whose data decide its coming review.
    pub base_date: NaiveDate,
    /// The day that this takes effect.
    pub effective_date: NaiveDate,
    /// Whether its data are final.
    pub status: ReviewStatus,
}

/// One day's totals.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FlowDay {
    /// The day at whose open the changes are in force.
    pub date: NaiveDate,
    /// The business day before, at whose close a tracking fund trades.
    pub trade_date: NaiveDate,
    /// The yen that are bought, which are as many as are sold.
    #[serde(serialize_with = "plain")]
    pub yen: Decimal,
    /// How many stocks are bought.
    pub buys: usize,
    /// How many are sold.
    pub sales: usize,
    /// The day's causes, but for `reweighting`.
    pub causes: Vec<&'static str>,
    /// Whether all its flows are final.
    #[serde(rename = "final")]
    pub is_final: bool,
}

/// What all the funds together buy or sell of one stock on one day.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Flow {
    /// The day at whose open the change is in force.
    pub date: NaiveDate,
    /// The stock.
    #[serde(flatten)]
    pub company: Company,
    /// Its value, which is negative for a sale.
    #[serde(serialize_with = "plain")]
    pub yen: Decimal,
    /// The nearest number of shares, on that day's share basis.
    #[serde(serialize_with = "plain")]
    pub shares: Option<Decimal>,
    /// Its size in days of the stock's mean traded value.
    #[serde(serialize_with = "plain")]
    pub days_of_traded_value: Option<Decimal>,
    /// Each index's yen, by its id.
    #[serde(serialize_with = "by_index")]
    pub parts: BTreeMap<&'static str, Decimal>,
    /// Why, such as `addition`, `deletion`, `periodic_fade` or `reweighting`.
    pub causes: Vec<&'static str>,
    /// Whether no review that is still open can change it, and its decision has no caveat.
    #[serde(rename = "final")]
    pub is_final: bool,
    /// The chance of the decision behind it, if the odds were asked for and a review's decision is.
    pub chance: Option<f64>,
    /// The names of the caveats about that decision, such as an estimated free float.
    pub caveats: Vec<&'static str>,
}

impl Dataset {
    /// The trades that each index's coming changes force on the given yen, netted across the indices.
    ///
    /// ```
    /// use jpindex::index_core::{Decimal, date};
    /// use jpindex::{Dataset, FlowOptions, Index};
    ///
    /// let mut options = FlowOptions::default();
    /// options.as_of = Some(date(2026, 6, 1));
    /// let assets = [(Index::named("topix-hd40")?, Decimal::from(500_000_000_000_i64))];
    /// let flows = Dataset::sample().flows(&assets, &options)?;
    /// assert!(flows.days.iter().any(|day| day.date == date(2026, 6, 30) && day.is_final));
    /// assert_eq!(flows.flows.iter().map(|flow| flow.yen).sum::<Decimal>(), Decimal::ZERO);
    /// # Ok::<(), jpindex::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the data cannot support an index's [review](Self::review), or its weights are not known.
    pub fn flows(&self, assets: &[(Index, Decimal)], options: &FlowOptions) -> Result<Flows> {
        self.require_traded_values(Some(NaiveDate::MIN))?;
        check_arguments(assets, options)?;
        let mut outlooks = Vec::new();
        let mut caveats = Vec::new();
        for (index, _) in assets {
            let (outlook, own) = self.outlook(index, options.as_of, false)?;
            outlooks.push(outlook);
            caveats.push(own);
        }
        let caveats = self.vetted(&Caveats::join(&caveats))?;
        let as_of = outlooks[0].as_of;
        let known = self.market.as_known_on(as_of)?;

        let mut indices = Vec::new();
        let mut trades = BTreeMap::<_, Vec<IndexTrade>>::new();
        for ((index, yen), outlook) in assets.iter().zip(&outlooks) {
            let rebalances =
                outlook.rebalances(&known).map_err(|error| self.failure(index, error))?;
            let chances = options.paths.map(|paths| odds::simulate(outlook, paths, options.seed));
            for trade in trades::of_index(
                outlook,
                &rebalances,
                *yen,
                &chances.transpose()?.unwrap_or_default(),
            ) {
                trades.entry((trade.date, trade.stock)).or_default().push(trade);
            }
            let dates = outlook.review.dates;
            indices.push(TrackedIndex {
                index: index.clone(),
                assets: *yen,
                base_date: dates.base,
                effective_date: dates.effective,
                status: ReviewStatus::of(outlook),
            });
        }
        let flows = net(&self.market, as_of, &trades);
        let days =
            flows.chunk_by(|a, b| a.date == b.date).map(|day| FlowDay::of(&self.market, day));
        Ok(Flows {
            as_of,
            made_up_sample: self.is_sample(),
            indices,
            days: days.collect(),
            flows,
            caveats,
            has_odds: options.paths.is_some(),
            data: self.clone(),
        })
    }
}

fn check_arguments(assets: &[(Index, Decimal)], options: &FlowOptions) -> Result<()> {
    if assets.is_empty() {
        fail!(
            Usage,
            "flows need an index.\n  Give at least one, with the yen that track it.",
            "売買予定の計算には指数が必要です。\n  指数とその連動資産額を1つ以上指定してください。"
        );
    } else if options.paths == Some(0) {
        fail!(
            Usage,
            "the odds need at least one path.",
            "採用確率の計算には、1回以上の試行が必要です。"
        );
    }
    for (index, yen) in assets {
        let id = index.id();
        if !FUND_SIZES.contains(yen) {
            fail!(
                Usage,
                "the assets of {id} must be from 1 to 1e15 yen.",
                "{id} の連動資産額は 1円〜1000兆円で指定してください。"
            );
        } else if chain!(FIRST_COLUMNS, LAST_COLUMNS).contains(&id) {
            fail!(
                Usage,
                "the id `{id}` is also a column of the flows.\n  Give the index another.",
                "id の `{id}` は、売買予定の列名と重なります。\n  指数に別の id を付けてください。"
            );
        }
    }
    refuse_repeats(&assets.iter().map(|(index, _)| index.clone()).collect_vec())
}

/// One flow for each day and stock.
fn net(
    market: &Market,
    as_of: NaiveDate,
    trades: &BTreeMap<(NaiveDate, Stock), Vec<IndexTrade>>,
) -> Vec<Flow> {
    let now = market.view(as_of);
    let mut traded_values = BTreeMap::new();
    let mut flows = Vec::new();
    for (&(date, stock), parts) in trades {
        let yen: Decimal = parts.iter().map(|part| part.yen).sum();
        let price = parts.iter().find_map(|part| part.price);
        let traded_value =
            *traded_values.entry(stock).or_insert_with(|| daily_traded_value(&now, stock));
        flows.push(Flow {
            date,
            company: Company::of(market, stock.code()),
            yen,
            shares: price.and_then(|price| yen.checked_div(price)).map(|shares| round(shares, 0)),
            days_of_traded_value: yen.abs().checked_div(traded_value),
            parts: parts.iter().map(|part| (part.index, part.yen)).collect(),
            causes: parts.iter().map(|part| part.cause).unique().collect(),
            is_final: parts.iter().all(|part| part.is_final),
            chance: parts.iter().filter_map(|part| part.chance).reduce(f64::min),
            caveats: parts.iter().flat_map(|part| &part.caveats).copied().unique().collect(),
        });
    }
    flows
}

impl FlowDay {
    fn of(market: &Market, flows: &[Flow]) -> Self {
        let date = flows[0].date;
        let buys = flows.iter().filter(|flow| flow.yen > Decimal::ZERO);
        let causes =
            flows.iter().flat_map(|flow| &flow.causes).filter(|it| **it != trades::REWEIGHTING);
        Self {
            date,
            trade_date: market.calendar().before(date, 1),
            yen: buys.clone().map(|flow| flow.yen).sum(),
            buys: buys.count(),
            sales: flows.iter().filter(|flow| flow.yen < Decimal::ZERO).count(),
            causes: causes.copied().sorted().dedup().collect(),
            is_final: flows.iter().all(|flow| flow.is_final),
        }
    }
}

impl Flows {
    /// Each stock's largest flow in days of its traded value, the largest first.
    pub fn largest(&self) -> Vec<&Flow> {
        let sized = self.flows.iter().filter(|flow| flow.days_of_traded_value.is_some());
        // Of a fade's equal steps, the first is shown.
        let size = |flow: &Flow| flow.days_of_traded_value.map(|days| round(days, 4));
        let mut seen = std::collections::BTreeSet::<Code>::new();
        let largest_first = sized.sorted_by_key(|flow| std::cmp::Reverse(size(flow)));
        largest_first.filter(|flow| seen.insert(flow.company.code)).collect()
    }

    /// `flows`, with a row for each day and stock and a column for each index.
    pub fn tables(&self) -> Vec<Table<'_>> {
        vec![self.table()]
    }

    fn table(&self) -> Table<'_> {
        let [date, code, name, yen, shares, days] = FIRST_COLUMNS;
        let [cause, is_final, chance, caveats, trade_date] = LAST_COLUMNS;
        let ids = self.indices.iter().map(|tracked| tracked.index.id());
        let columns = chain!(
            [Column::date(date), Column::text(code), Column::text(name)],
            [Column::whole(yen), Column::whole(shares), Column::number(days)],
            ids.clone().map(Column::whole),
            [Column::text(cause), Column::text(is_final)],
            self.has_odds.then(|| Column::chance(chance)),
            [Column::text(caveats), Column::date(trade_date)],
        );
        let row = move |flow: &Flow| {
            let mut cells = vec![
                flow.date.into(),
                flow.company.code.into(),
                flow.company.name.clone().into(),
                flow.yen.into(),
                flow.shares.into(),
                Cell::rounded(flow.days_of_traded_value, 6),
            ];
            cells.extend(
                ids.clone().map(|id| Cell::from(flow.parts.get(id).copied().unwrap_or_default())),
            );
            cells.push(flow.causes.join(" ").into());
            cells.push(flow.is_final.to_string().into());
            if self.has_odds {
                cells.push(Cell::rounded(flow.chance.and_then(Decimal::from_f64_retain), 6));
            }
            cells.push(flow.caveats.join(" ").into());
            cells.push(self.data.market.calendar().before(flow.date, 1).into());
            cells
        };
        let changed = self.indices.iter().filter(|it| !it.index.changed.is_empty());
        let changes =
            changed.map(|it| format!("{}: {}", it.index.id(), it.index.changes())).join("; ");
        Table::new("flows".to_owned(), columns.collect_vec(), &self.flows, row)
            .marked("changed_rules", changes)
            .marked("stand_ins", self.caveats.stand_ins().iter().join(" "))
    }

    /// The calendar and the largest flows, as one HTML page.
    ///
    /// # Errors
    ///
    /// If the page cannot be put together.
    pub fn report(&self, language: Language) -> Result<String> {
        Page::of_flows(&self.data, self).render(language)
    }

    /// Writes the table, any workbook and the page to a result folder, and returns their paths.
    ///
    /// # Errors
    ///
    /// If a file cannot be written.
    pub fn write(&self, output: &Output) -> Result<Vec<PathBuf>> {
        let mut files = Files::new(self.tables(), "flows.html".to_owned());
        files.book = Some(workbook::of_flows(&self.data, self, output.language));
        output.write_answer(files, |language| self.report(language))
    }
}

fn id<S: Serializer>(index: &Index, to: S) -> Result<S::Ok, S::Error> {
    to.serialize_str(index.id())
}

fn by_index<S: Serializer>(parts: &BTreeMap<&str, Decimal>, to: S) -> Result<S::Ok, S::Error> {
    to.collect_map(parts.iter().map(|(id, yen)| (id, yen.plain())))
}
