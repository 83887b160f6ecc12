//! The sample market as J-Quants would have it.

use std::collections::BTreeMap;

use index_core::facts::{EventKind, Forecast};
use index_core::{Code, Decimal, Market, Month, NaiveDate};
use itertools::Itertools;

use crate::mock::{BARS, CALENDAR, DIVIDENDS, INDICES, MASTER, SUMMARY, Service, columns};

/// Gives the service the sample's rows from the first day of its window.
pub(crate) fn serve(market: &Market, service: &mut Service) {
    let (_, last) = market.facts().prices.span().unwrap();
    service.last = Some(last);
    for day in service.first.iter_days().take_while(|day| *day <= last) {
        service.add(CALENDAR, day, if market.calendar().is_open(day) { "1" } else { "0" });
    }
    // The sample has no published levels, and no review reads them.
    for &day in market.calendar().days(service.first, last) {
        service.add(INDICES, day, "0000,1500,1500,1500,1500");
    }
    bars(market, service);
    master(market, service, last);
    summaries(market, service);
    dividends(market, service);
    let window = service.first..=last;
    service.rows.retain(|(_, day), _| window.contains(day));
}

pub(crate) fn size_class(market: &Market, code: Code, day: NaiveDate) -> &'static str {
    let classes =
        [("topix100", "TOPIX Large70"), ("topix500", "TOPIX Mid400"), ("topix", "TOPIX Small 1")];
    let view = market.view(day);
    let stock = market.stock(code).unwrap();
    classes.iter().find(|(list, _)| view.is_member(list, stock)).map_or("-", |(_, class)| class)
}

fn bars(market: &Market, service: &mut Service) {
    let splits = market.facts().events.iter().filter(|event| event.kind == EventKind::Split);
    let splits: BTreeMap<_, _> = splits.map(|it| ((it.date, it.code), it.ratio.unwrap())).collect();
    let first = service.first;
    for row in market.facts().prices.rows().filter(|row| row.date >= first) {
        let factor = splits.get(&(row.date, row.code)).map_or("1.0,".to_owned(), |ratio| {
            let factor = ratio.divide(Decimal::ONE).unwrap().round_dp(6);
            format!("{factor},{}", if factor < Decimal::ONE { 1 } else { 2 })
        });
        let close = text(row.price.map(|it| it.yen()));
        let value = row.traded_value.yen();
        let cells = format!("{}0,{close},{close},{close},{close},,{value},{factor}", row.code);
        service.add(BARS, row.date, cells);
    }
}

/// Only month ends, to keep the test quick.
fn master(market: &Market, service: &mut Service, last: NaiveDate) {
    let calendar = market.calendar();
    let is_end = |day: &&NaiveDate| **day == calendar.month_end(Month::of(**day));
    for &day in calendar.days(service.first, last).iter().filter(is_end) {
        let traded = &service.rows[&(BARS, day)];
        let codes = traded.iter().map(|row| Code::new(&row[11..15]).unwrap());
        let members = market.view(day).members("topix").into_iter().map(|stock| stock.code());
        for code in codes.chain(members).sorted().dedup() {
            let security = market.security(code).unwrap();
            let name = text(security.name.as_ref());
            let sector = text(security.sector.as_ref());
            let class = size_class(market, code, day);
            service.add(MASTER, day, format!("{code}0,{name},0050,{sector},{class},0111,プライム"));
        }
    }
}

type Cells = BTreeMap<String, String>;

/// One disclosure for each stock and day: results, a half-year report or a revised forecast.
fn summaries(market: &Market, service: &mut Service) {
    let facts = market.facts();
    let mut disclosures = BTreeMap::<(NaiveDate, Code), Cells>::new();
    for it in facts.financials.iter().filter(|it| it.announced >= service.first) {
        let stock = market.stock(it.code).unwrap();
        let year = Month::of(it.period_end);
        let paid = |month| {
            let mut dividends = market.view(it.announced).dividends(stock);
            let paid = dividends.find(|dividend| Month::of(dividend.ex_date) == month);
            paid.and_then(|dividend| dividend.actual).unwrap_or_default()
        };
        let interim = paid(year.plus(-6));
        let year_end = paid(year);
        let mut cells = heading("FYFinancialStatements_Consolidated_JP", "FY", year, year);
        let figures = [
            ("NxtFYSt", year.plus(1).first_day().to_string()),
            ("NxtFYEn", year.plus(12).last_day().to_string()),
            ("Sales", text(it.sales)),
            ("NP", text(it.net_income)),
            ("TA", text(it.total_assets)),
            ("Eq", text(it.net_assets)),
            ("ShEq", text(it.equity)),
            ("Div2Q", interim.to_string()),
            ("DivFY", year_end.to_string()),
            ("DivAnn", (interim + year_end).to_string()),
            ("DivTotalAnn", text(it.total_dividends)),
            ("ShOutFY", text(market.view(it.period_end).listed_shares(stock).map(|it| it.trunc()))),
        ];
        cells.extend(figures.map(|(name, cell)| (name.to_owned(), cell)));
        disclosures.insert((it.announced, it.code), cells);
    }
    // Only an interim dividend is fixed on the day that it is announced.
    for it in facts.dividends.iter().filter(|it| it.announced == it.fixed) {
        let (Some(announced), half) = (it.announced, Month::of(it.ex_date)) else { continue };
        let mut cells = heading("2QFinancialStatements_Consolidated_JP", "2Q", half, half.plus(6));
        cells.insert("Div2Q".to_owned(), text(it.actual));
        disclosures.insert((announced, it.code), cells);
    }
    for it in &facts.forecasts {
        let year = Month::of(it.period_end);
        let revision = || heading("DividendForecastRevision", "FY", year, year);
        add_forecast(it, disclosures.entry((it.date, it.code)).or_insert_with(revision));
    }
    for (number, ((day, code), mut cells)) in disclosures.into_iter().enumerate() {
        cells.insert("Code".to_owned(), format!("{code}0"));
        cells.insert(
            "DiscNo".to_owned(),
            format!("{}{number:06}", day.to_string().replace('-', "")),
        );
        let mut row = columns(SUMMARY).split(',').skip(1).map(|name| text(cells.get(name)));
        service.add(SUMMARY, day, row.join(","));
    }
}

fn heading(document: &str, period: &str, period_end: Month, year_end: Month) -> Cells {
    let start = year_end.plus(-11).first_day().to_string();
    let cells = [
        ("DiscTime", "15:00:00".to_owned()),
        ("DocType", document.to_owned()),
        ("CurPerType", period.to_owned()),
        ("CurPerSt", start.clone()),
        ("CurPerEn", period_end.last_day().to_string()),
        ("CurFYSt", start),
        ("CurFYEn", year_end.last_day().to_string()),
    ];
    cells.map(|(name, cell)| (name.to_owned(), cell)).into()
}

fn add_forecast(forecast: &Forecast, cells: &mut Cells) {
    let prefix = if cells.contains_key("NxtFYEn") { "NxFDiv" } else { "FDiv" };
    let annual = forecast.annual;
    let year_end = forecast.year_end.unwrap();
    let interim = (prefix == "NxFDiv").then_some(("2Q", annual - year_end));
    for (part, amount) in [("Ann", annual), ("FY", year_end)].into_iter().chain(interim) {
        cells.insert(format!("{prefix}{part}"), amount.to_string());
    }
}

/// A notice of each forecast on the day before its ex-date, and one of each actual amount.
fn dividends(market: &Market, service: &mut Service) {
    let calendar = market.calendar();
    for (number, it) in market.facts().dividends.iter().enumerate() {
        let code = it.code;
        let ex_date = it.ex_date;
        let record = Month::of(it.ex_date).last_day();
        let forecast = it.forecast.map(|amount| (2, (calendar.before(ex_date, 1), amount)));
        let actual = it.announced.zip(it.actual).map(|notice| (1, notice));
        for (kind, (day, amount)) in forecast.into_iter().chain(actual) {
            let number = format!("{number:08}{kind}");
            let cells =
                format!("15:00,{code}0,{number},1,{number},{kind},{amount},{record},{ex_date}");
            service.add(DIVIDENDS, day, cells);
        }
    }
}

fn text(cell: Option<impl ToString>) -> String {
    cell.map(|cell| cell.to_string()).unwrap_or_default()
}
