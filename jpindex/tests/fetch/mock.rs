//! J-Quants' API v2: its plans, windows, pages and bulk files.

use std::collections::BTreeMap;
use std::io::Write;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use flate2::Compression;
use flate2::write::GzEncoder;
use index_core::{Calendar, NaiveDate, date};
use itertools::Itertools;
use market_data::jquants::{Clock, Plan};
use serde_json::{Value, json};

use crate::project::{Outcome, Project};
use crate::server::{Reply, Request, Server};
use crate::trial::TestClock;

pub(crate) const KEY: &str = "made-up/key+0123456789";

pub(crate) const BARS: &str = "/equities/bars/daily";
pub(crate) const MASTER: &str = "/equities/master";
pub(crate) const SUMMARY: &str = "/fins/summary";
pub(crate) const DIVIDENDS: &str = "/fins/dividend";
pub(crate) const INDICES: &str = "/indices/bars/daily";
pub(crate) const TOPIX: &str = "/indices/bars/daily/topix";
pub(crate) const CALENDAR: &str = "/markets/calendar";

/// Each endpoint, the least plan that has it, and its columns.
const ENDPOINTS: [(&str, Plan, &str); 7] = [
    (BARS, Plan::Free, "Date,Code,O,H,L,C,Vo,Va,AdjFactor,ExRT"),
    (MASTER, Plan::Free, "Date,Code,CoName,S33,S33Nm,ScaleCat,Mkt,MktNm"),
    (
        SUMMARY,
        Plan::Free,
        "DiscDate,DiscTime,Code,DiscNo,DocType,CurPerType,CurPerSt,CurPerEn,CurFYSt,CurFYEn,NxtFYSt,\
         NxtFYEn,Sales,NP,TA,Eq,ShEq,EqAR,Div1Q,Div2Q,Div3Q,DivFY,DivAnn,DivTotalAnn,FDiv2Q,FDivFY,\
         FDivAnn,NxFDiv2Q,NxFDivFY,NxFDivAnn,ShOutFY",
    ),
    (CALENDAR, Plan::Free, "Date,HolDiv"),
    (TOPIX, Plan::Light, "Date,O,H,L,C"),
    (INDICES, Plan::Standard, "Date,Code,O,H,L,C"),
    (
        DIVIDENDS,
        Plan::Premium,
        "PubDate,PubTime,Code,RefNo,StatCode,CARefNo,FRCode,DivRate,RecDate,ExDate",
    ),
];

type Override = Box<dyn FnMut(&Request) -> Option<Reply> + Send>;

pub(crate) struct Service {
    pub(crate) plan: Plan,
    pub(crate) first: NaiveDate,
    pub(crate) last: Option<NaiveDate>,
    /// The last day in any bulk file.
    pub(crate) bulk_until: NaiveDate,
    pub(crate) page_size: usize,
    /// Each endpoint's rows by day, as lines of CSV.
    pub(crate) rows: BTreeMap<(&'static str, NaiveDate), Vec<String>>,
    /// The months whose bulk files were overwritten, as `2025-03`.
    pub(crate) corrected: Vec<&'static str>,
    pub(crate) clock: TestClock,
    /// When each request to the API came, and its path.
    pub(crate) times: Vec<(Duration, String)>,
    overrides: Vec<Override>,
    /// What each signed URL leads to, until it is used.
    signed: Vec<Option<String>>,
}

pub(crate) struct Mock {
    pub(crate) server: Server,
    service: Arc<Mutex<Service>>,
}

impl Mock {
    /// With no rows.
    pub(crate) fn new(plan: Plan) -> Self {
        let service = Arc::new(Mutex::new(Service {
            plan,
            first: date(2020, 7, 15),
            last: None,
            bulk_until: NaiveDate::MAX,
            page_size: 1000,
            rows: BTreeMap::new(),
            corrected: Vec::new(),
            clock: TestClock::default(),
            times: Vec::new(),
            overrides: Vec::new(),
            signed: Vec::new(),
        }));
        let shared = Arc::clone(&service);
        let server =
            Server::start(move |request, origin| shared.lock().unwrap().answer(request, origin));
        Self { server, service }
    }

    /// With three stocks at ¥100, and TOPIX, from January to July 2025.
    pub(crate) fn small(plan: Plan) -> Self {
        let mock = Self::new(plan);
        let mut service = mock.service();
        for &day in Calendar::tokyo().days(date(2025, 1, 1), date(2025, 7, 31)) {
            for code in [13010, 13020, 13030] {
                service.add(BARS, day, format!("{code},100,100,100,100,10,1000,1.0,"));
                service.add(
                    MASTER,
                    day,
                    format!("{code},見本,0050,化学,TOPIX Mid400,0111,プライム"),
                );
            }
            service.add(INDICES, day, "0000,1500,1500,1500,1500");
            service.add(TOPIX, day, "1500,1500,1500,1500");
            service.add(CALENDAR, day, "1");
        }
        drop(service);
        mock
    }

    pub(crate) fn service(&self) -> MutexGuard<'_, Service> {
        self.service.lock().unwrap()
    }

    pub(crate) fn address(&self) -> String {
        format!("{}/v2", self.server.origin)
    }

    /// Answers the next requests for paths that start with `path` with these, and later ones as usual.
    pub(crate) fn script(&self, path: &'static str, replies: impl IntoIterator<Item = Reply>) {
        let mut replies = replies.into_iter().collect_vec().into_iter();
        self.intercept(move |request| request.path.starts_with(path).then(|| replies.next())?);
    }

    pub(crate) fn intercept(&self, with: impl FnMut(&Request) -> Option<Reply> + Send + 'static) {
        self.service().overrides.push(Box::new(with));
    }

    /// The binary's `fetch jquants --data market`, pointed here.
    pub(crate) fn command(&self, project: &Project, arguments: &str) -> std::process::Command {
        let line = format!("fetch jquants --data market {arguments}");
        let mut command = project.command(&line.split_whitespace().collect_vec());
        command.env("JQUANTS_BASE_URL", self.address()).env("JQUANTS_API_KEY", KEY);
        command
    }

    pub(crate) fn fetch(&self, project: &Project, arguments: &str) -> Outcome {
        Outcome::of(&mut self.command(project, arguments))
    }
}

impl Service {
    /// `cells` are those after the date.
    pub(crate) fn add(&mut self, path: &'static str, day: NaiveDate, cells: impl AsRef<str>) {
        self.rows.entry((path, day)).or_default().push(format!("{day},{}", cells.as_ref()));
    }

    /// Changes 1301's close.
    pub(crate) fn correct(&mut self, day: NaiveDate, close: u32) {
        self.rows.get_mut(&(BARS, day)).unwrap()[0] =
            format!("{day},13010,100,100,100,{close},10,1000,1.0,");
    }

    fn answer(&mut self, request: &Request, origin: &str) -> Reply {
        let signature = request.path.strip_prefix("/files/");
        if signature.is_none() {
            self.times.push((self.clock.now(), request.path.clone()));
        }
        if let Some(reply) = self.overrides.iter_mut().find_map(|with| with(request)) {
            return reply;
        } else if let Some(signature) = signature {
            let key = self.signed[signature.parse::<usize>().unwrap()].take();
            return key.map_or(Reply::text(403, "used"), |key| Reply::Whole(200, self.file(&key)));
        } else if request.key() != Some(KEY) {
            return Reply::message(403, "That key is not valid.");
        }
        let endpoint = request.get("endpoint").unwrap_or(&request.path);
        let endpoint = ENDPOINTS.iter().find(|it| it.0 == endpoint && it.1 <= self.plan);
        match (request.path.as_str(), endpoint) {
            ("/bulk/get", _) if self.plan > Plan::Free => {
                self.signed.push(Some(request.query["key"].clone()));
                let url = format!("{origin}/files/{}?signature=made-up", self.signed.len() - 1);
                Reply::text(200, json!({ "url": url }))
            }
            ("/bulk/list", Some((path, ..))) if self.plan > Plan::Free => self.list(path, request),
            (asked, Some((path, ..))) if asked == *path => self.page(path, request),
            _ => Reply::message(403, "That is not in your plan."),
        }
    }

    fn page(&self, path: &'static str, request: &Request) -> Reply {
        let day = |name| request.get("date").or(request.get(name)).unwrap().parse().unwrap();
        let (from, to): (NaiveDate, NaiveDate) = (day("from"), day("to"));
        if from < self.first || self.last.is_some_and(|last| to > last) {
            let last = self.last.map(|last| last.to_string()).unwrap_or_default();
            return Reply::message(400, &format!("Your subscription: {} ~ {last}.", self.first));
        }
        let rows = self.rows.range((path, from)..=(path, to)).flat_map(|(_, rows)| rows);
        let start = request.get("pagination_key").map_or(0, |key| {
            key.strip_prefix("a+b/c=&").expect("the page key came back whole").parse().unwrap()
        });
        let mut rows = rows
            .skip(start)
            .map(|row| Value::from_iter(columns(path).split(',').zip_eq(row.split(','))));
        let mut page =
            json!({ "data": rows.by_ref().take(self.page_size).collect_vec(), "other": 1 });
        if rows.next().is_some() {
            page["pagination_key"] = json!(format!("a+b/c=&{}", start + self.page_size));
        }
        Reply::text(200, page)
    }

    fn list(&self, path: &'static str, request: &Request) -> Reply {
        let asked = &request.query["from"]..=&request.query["to"];
        let months = self.in_bulk(path).map(|(month, _)| month).dedup();
        let listing = |month: String| {
            let hour = 10 + self.corrected.iter().filter(|it| **it == month).count();
            let key = format!("{}/historical/{month}.csv.gz", &path[1..]);
            json!({ "Key": key, "Size": 1, "LastModified": format!("{month}-28T{hour}:00:00+00:00") })
        };
        let data = months.filter(|month| asked.contains(&month)).map(listing).collect_vec();
        Reply::text(200, json!({ "data": data }))
    }

    pub(crate) fn file(&self, key: &str) -> Vec<u8> {
        let (path, month) = key.trim_end_matches(".csv.gz").split_once("/historical/").unwrap();
        let path = ENDPOINTS.iter().find(|it| it.0[1..] == *path).unwrap().0;
        let rows = self.in_bulk(path).filter(|it| it.0 == month).flat_map(|(_, rows)| rows);
        gzip(&format!("{}\n{}\n", columns(path), rows.format("\n")))
    }

    fn in_bulk(&self, path: &'static str) -> impl Iterator<Item = (String, &Vec<String>)> {
        let days = self.rows.range((path, NaiveDate::MIN)..=(path, self.bulk_until));
        days.map(|((_, day), rows)| (day.to_string()[..7].to_owned(), rows))
    }
}

pub(crate) fn columns(path: &str) -> &'static str {
    ENDPOINTS.iter().find(|it| it.0 == path).unwrap().2
}

pub(crate) fn gzip(text: &str) -> Vec<u8> {
    let mut packed = GzEncoder::new(Vec::new(), Compression::fast());
    packed.write_all(text.as_bytes()).unwrap();
    packed.finish().unwrap()
}
