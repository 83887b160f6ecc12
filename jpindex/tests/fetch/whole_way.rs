//! From the service and the providers' files to the reviews of the sample that they were made from.

use std::collections::{BTreeMap, BTreeSet};

use index_core::{Code, Decimal, Market, NaiveDate, date};
use itertools::{Itertools, izip};
use market_data::jquants::Plan;

use crate::mock::Mock;
use crate::project::{Project, commands_in};
use crate::sample;

/// Early enough for three years' results, which Nikkei's test for losses reads.
const FIRST: NaiveDate = date(2023, 4, 1);
/// The day of the dividend indices' known members, before their reviews of 2026.
const START: NaiveDate = date(2026, 4, 30);
const BASE_DATE: NaiveDate = date(2026, 5, 29);
const INDICES: [&str; 2] = ["topix-hd40", "nikkei-hd50"];

type Weights = Vec<(Code, Decimal)>;

#[test]
fn fetched_and_imported_data_select_the_sample_s_members() {
    let market = market_data::sample();
    let project = Project::new();
    let indices = INDICES.join(" ");
    project.run(&format!("backtest {indices} --to {START} --out start")).succeeds();
    project.run(&format!("backtest {indices} --out sample")).succeeds();

    let mock = Mock::new(Plan::Premium);
    mock.service().first = FIRST;
    sample::serve(&market, &mut mock.service());
    mock.fetch(&project, "").succeeds().says("on the Premium plan");
    let requests = mock.service().times.len();
    let limit = Plan::Premium.requests_per_minute();
    assert!(requests < limit as usize, "with bulk files, {requests} requests are too many");
    write_lists(&market, &project);
    follow_get_your_data(&project);
    project.run("import lists --data market").succeeds();
    let stand_in = "--stand-in free-float-from-weights";
    project.run(&format!("backtest {indices} --data market --from {START} {stand_in}")).succeeds();

    for (index, count) in INDICES.into_iter().zip([40, 50]) {
        let expected = last_review(&project, &format!("sample/{index}"));
        assert_eq!(expected["add"].len() + expected["keep"].len(), count);
        assert_eq!(last_review(&project, &format!("out/{index}")), expected, "{index}");
    }
}

/// Runs the page's commands on the fetched folder, up to those for users without J-Quants.
fn follow_get_your_data(project: &Project) {
    for name in ["topixweight_j.csv", "nikkei_stock_average_weight_jp.csv"] {
        project.write(name, project.read(&format!("lists/{BASE_DATE}/{name}")));
    }
    for name in ["1651_20260501.csv", "nikkei_high_dividend_yield_50_weight_en.csv"] {
        project.write(name, project.read(&format!("lists/{name}")));
    }
    let commands = commands_in("docs/get-your-data.md").into_iter();
    let commands =
        commands.take_while(|it| !it.contains("yahoo")).filter(|it| !it.starts_with("fetch"));
    let outcomes = commands.unique().map(|command| project.run(&command).succeeds());
    assert_eq!(outcomes.filter(|it| it.stdout.contains("the coming review")).count(), 4);
}

/// The stocks that the last review added, kept and deleted.
fn last_review(project: &Project, folder: &str) -> BTreeMap<String, BTreeSet<String>> {
    let column = |name| project.column(&format!("{folder}/reviews.csv"), name);
    let dates = column("base_date");
    assert_eq!(dates.iter().max(), Some(&BASE_DATE.to_string()));
    let rows = izip!(dates, column("decision"), column("code"))
        .filter(|(date, decision, _)| *date == BASE_DATE.to_string() && decision != "out");
    let by_decision = rows.map(|(_, decision, code)| (decision, code)).into_grouping_map();
    by_decision.collect().into_iter().collect()
}

/// The files that a user would download from JPX, Nikkei and an ETF's distributor.
fn write_lists(market: &Market, project: &Project) {
    for day in [START, BASE_DATE] {
        let view = market.view(day);
        let by_float = |list| {
            let members = view.members(list).into_iter();
            members.filter_map(|it| Some((it.code(), view.float_cap(it)?))).collect_vec()
        };
        let topix = jpx_weights(market, day, by_float("topix"));
        project.write(&format!("lists/{day}/topixweight_j.csv"), topix);
        let nikkei = nikkei_weights(day, by_float("nikkei225"));
        project.write(&format!("lists/{day}/nikkei_stock_average_weight_jp.csv"), nikkei);
    }
    let [hd40, hd50] = INDICES.map(|index| {
        let column = |name| project.column(&format!("start/{index}/holdings.csv"), name);
        let members = column("code").into_iter().zip(column("weight"));
        members.map(|(code, weight)| (Code::new(&code).unwrap(), weight.parse().unwrap())).collect()
    });
    project.write("lists/1651_20260501.csv", etf_portfolio(market, hd40));
    let rows = percentages(hd50)
        .map(|(code, weight)| format!("{START},{code},Sample,Chemicals,{weight}%"));
    let header = "Date of Data,Code,Company Name,Nikkei Industrial Classification,Weight";
    project.write(
        "lists/nikkei_high_dividend_yield_50_weight_en.csv",
        format!("{header}\n{}\n", rows.format("\n")),
    );
}

fn percentages(weights: Weights) -> impl Iterator<Item = (Code, Decimal)> {
    let total: Decimal = weights.iter().map(|(_, weight)| weight).sum();
    weights
        .into_iter()
        .map(move |(code, it)| (code, (it / total * Decimal::ONE_HUNDRED).round_dp(4)))
}

fn jpx_weights(market: &Market, day: NaiveDate, weights: Weights) -> String {
    let date = day.to_string().replace('-', "");
    let rows = percentages(weights).map(|(code, weight)| {
        let security = market.security(code).unwrap().clone();
        let name = security.name.unwrap();
        let sector = security.sector.unwrap();
        format!("{date},{name},{code},{sector},{weight}%,{}", sample::size_class(market, code, day))
    });
    let header = "日付,銘柄名,コード,業種,TOPIXに占める個別銘柄のウエイト,ニューインデックス区分";
    format!("{header}\r\n{}\r\n見本の脚注,,,,,\r\n", rows.format("\r\n"))
}

fn nikkei_weights(day: NaiveDate, weights: Weights) -> String {
    let date = day.to_string().replace('-', "/");
    let rows = percentages(weights)
        .map(|(code, weight)| format!(r#""{date}","{code}","見本","化学","素材","{weight}%""#));
    format!(
        "日付,コード,社名,業種,セクター,ウエート\r\n{}\r\n\"見本の脚注\"\r\n",
        rows.format("\r\n")
    )
}

/// A fund's file is dated the business day after its prices.
fn etf_portfolio(market: &Market, weights: Weights) -> String {
    let rows = weights.into_iter().map(|(code, weight)| {
        let price = market.view(START).price(market.stock(code).unwrap()).unwrap();
        let shares = (weight * Decimal::from(10_000_000_000_u64) / price).round();
        format!("{code},SAMPLE,,TSE,JPY,{shares},{price}")
    });
    format!(
        "ETF Code,ETF Name,Fund Cash Component,Shares Outstanding,Fund Date\n\
         1651,Sample,0,500000,20260501\n\n\
         Code,Name,ISIN,Exchange,Currency,Shares Amount,Stock Price\n{}\n",
        rows.format("\n")
    )
}
