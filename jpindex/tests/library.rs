//! An index of a program's own, through every call of the library.

use jpindex::index_core::*;
use jpindex::{
    Cell, ColumnKind, DailyOptions, Dataset, ErrorKind, Folder, Index, Language, LiveEvent,
    LiveOptions, Output, ReviewOptions, RuleChanges, SweepPlan,
};

rules! {
    /// The rules of [`Dearest`].
    pub struct Rules {
        /// How many stocks it holds.
        count: usize = 2, within 1..=3;
    }
}

/// Equal weights in the stocks with the highest prices, chosen at the end of each June.
#[derive(Clone)]
struct Dearest(Rules);

impl Methodology for Dearest {
    fn profile(&self) -> Profile {
        let mut profile = Profile::new("dearest", "Dearest Stocks", Weighting::Factor);
        profile.needs = vec![Need::List("mine".to_owned())];
        profile
    }

    fn schedule(&self, calendar: &Calendar, year: i32) -> Vec<ReviewDates> {
        let day = calendar.month_end(Month::new(year, 6));
        vec![ReviewDates::new(day, day)]
    }

    fn review(&self, view: &View, _: &ReviewDates, _: &Basket) -> Result<Selection, Error> {
        let mut stocks = view.members("mine");
        stocks.sort_by_key(|&stock| std::cmp::Reverse(view.price(stock)));
        let mut selection = Selection::default();
        for (stock, rank) in stocks.into_iter().zip(1..) {
            let price = view.price(stock).filter(|_| rank <= self.0.count);
            let holding = price.map(|price| Holding::new(Decimal::ONE / price));
            selection.record(stock, Some(rank), holding, Step::new("1", "ranked by price"));
        }
        Ok(selection)
    }
}

const NEXT_DAY: NaiveDate = date(2025, 7, 1);

/// On the second day the dearest stock rises by 10%, and the cheapest passes the one between.
const TABLES: [(&str, &str); 3] = [
    (
        "prices",
        "date,code,close\n2025-06-30,1001,500\n2025-06-30,1002,200\n2025-06-30,1003,190\n\
         2025-07-01,1001,550\n2025-07-01,1002,200\n2025-07-01,1003,210",
    ),
    (
        "memberships",
        "index,code,from\nmine,1001,2025-06-30\nmine,1002,2025-06-30\nmine,1003,2025-06-30",
    ),
    (
        "published_levels",
        "date,index,variant,level\n2025-06-30,dearest,price,1000\n2025-07-01,dearest,price,1050",
    ),
];

fn data() -> Dataset {
    Dataset::new(market_data::from_text(&TABLES).unwrap())
}

fn dearest() -> Index {
    Index::from_rules(|rules: Rules| rules.validate().map(|()| Dearest(rules))).unwrap()
}

fn code(text: &str) -> Code {
    Code::new(text).unwrap()
}

#[test]
fn its_backtest_has_typed_tables_a_page_and_files() {
    let backtest = data().backtest(&[dearest()], Span::default()).unwrap();
    let levels = backtest.tables().remove(0);
    assert_eq!(levels.columns()[1].kind, ColumnKind::Number);
    // Half of the index rose by 10%.
    assert_eq!(
        levels.rows().last().unwrap()[..2],
        [Cell::Date(NEXT_DAY), Cell::Number(1050.into())]
    );
    assert!(backtest.report(Language::Japanese).unwrap().contains("Dearest Stocks"));

    let folder = tempfile::tempdir().unwrap();
    let paths = backtest.write(&Output::new(folder.path())).unwrap();
    assert!(paths.contains(&folder.path().join("run.json")));
    assert!(paths.iter().all(|path| path.is_file()));
    let written = std::fs::read_to_string(folder.path().join("dearest/levels.csv"));
    assert_eq!(written.unwrap(), levels.to_csv());
    assert_eq!(serde_json::to_value(&backtest).unwrap()["indices"][0]["index"], "dearest");
}

#[test]
fn it_is_previewed_explained_compared_and_checked() {
    let data = data();
    let index = dearest();
    let review = data.review(&index, &ReviewOptions::default()).unwrap();
    assert_eq!(review.additions, [code("1003")]);
    assert_eq!(review.deletions, [code("1002")]);
    assert_eq!(data.explain_day(&index, NEXT_DAY, None).unwrap().stocks[0].points.round(), 50.0);
    let history = data.explain_stock(&index, code("1003"), NEXT_DAY, None).unwrap();
    assert_eq!(history.review.unwrap().rank, Some(3));
    assert!(data.compare(&index, Span::default(), 0.01).unwrap().within_tolerance);
    assert_eq!(data.check(&[index]).unwrap().indices[0].to, Some(NEXT_DAY));
}

#[test]
fn its_rules_are_changed_and_swept() {
    let plan = SweepPlan::new(&dearest(), &["count=1,2".parse().unwrap()]).unwrap();
    let sweep = data().sweep(&plan, Span::default()).unwrap();
    let percent =
        |at: usize| (sweep.combinations[at].figures.total_return.unwrap() * 100.0).round();
    assert_eq!([percent(0), percent(1)], [10.0, 5.0]);
    let impossible = RuleChanges::default().set("count=4").unwrap().apply(&dearest());
    assert_eq!(impossible.unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn it_is_published_and_followed() {
    let folder = tempfile::tempdir().unwrap();
    let publication = data().daily(&[dearest()], &DailyOptions::new(NEXT_DAY, folder.path()));
    assert_eq!(publication.unwrap().indices[0].new_days, 2);

    let live = data().live(&dearest(), &LiveOptions::new(NEXT_DAY)).unwrap();
    let mut levels = Vec::new();
    let listen = |event: LiveEvent| {
        if let LiveEvent::Level(time, Some(level)) = event {
            levels.push(format!("{time} {level}"));
        }
        Ok(())
    };
    live.follow(&b"time,code,price\n09:00:00,1002,220\n"[..], listen).unwrap();
    assert_eq!(levels, ["09:00:00 1050.00"]);
}

#[test]
fn traded_values_that_were_not_loaded_are_refused_and_not_read_as_zeros() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("prices.csv"), format!("{}\n", TABLES[0].1)).unwrap();
    let data = Folder::new(folder.path()).unwrap().only_for(&[dearest()]).load().unwrap();
    let error =
        data.backtest(&[Index::named("nikkei-hd50").unwrap()], Span::default()).unwrap_err();
    assert!(error.to_string().contains("were not loaded"), "{error}");
}
