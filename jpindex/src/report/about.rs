//! One sentence on what an index is, made from its rules as they are set.

use index_core::{Text, text};
use serde_json::Value;

use super::jargon::list_name;
use crate::Index;

pub(super) fn sentence(index: &Index) -> Text {
    let rules = &index.values;
    if index.is_file {
        return of_file(index);
    }
    let count = &rules["count"];
    let universe = list_name(rules["universe"].as_str().unwrap_or_default());
    let cap = capped(&rules["cap"]);
    match index.id() {
        "topix" => text!(
            "The broad index of the Tokyo market, weighted by free-float market value{cap}.",
            "東証の上場銘柄を幅広く対象とする、浮動株時価総額加重{cap}の指数です。"
        ),
        "topix-listed-cap" => text!(
            "TOPIX's members, weighted by the market value of all their listed shares.",
            "TOPIXの構成銘柄を、浮動株調整をしない上場時価総額で加重した指数です。"
        ),
        "topix-hd40" => text!(
            "{count} stocks of {universe} with high trailing dividend yields, chosen once a year and weighted by free-float market value{cap}.",
            "{universe}から実績配当利回りの高い{count}銘柄を年1回選ぶ、浮動株時価総額加重{cap}の指数です。"
        ),
        "topix-hd-growth" => text!(
            "{count} stocks of {universe}, chosen {often} on a score of dividend yield, growth and size, and weighted by that score.",
            "{universe}から配当利回り、成長性、規模のスコアで{count}銘柄を{often}選び、そのスコアで加重する指数です。",
            often = how_often(&rules["base_months"])
        ),
        "nikkei-hd50" => text!(
            "{count} stocks of {universe} with high forecast dividend yields, chosen once a year and weighted by yield and liquidity{cap}.",
            "{universe}から予想配当利回りの高い{count}銘柄を年1回選ぶ、配当利回りと流動性による加重{cap}の指数です。"
        ),
        _ => text!("A custom index of Japanese stocks.", "日本株を対象とする独自の指数です。"),
    }
}

fn of_file(index: &Index) -> Text {
    let rules = &index.values;
    let universe = list_name(rules["universe.list"].as_str().unwrap_or_default());
    let often = how_often(&rules["schedule.base_months"]);
    let cap = capped(&rules["weights.cap"]);
    let is_screened = index.notes.iter().any(|note| note.name.starts_with("screen."))
        || !rules["universe.sectors"].is_null()
        || !rules["universe.exclude_sectors"].is_null();
    let passing = if is_screened {
        text!(" that pass its screens", "のうち条件を満たす銘柄")
    } else {
        Text::default()
    };
    let ranking = match (rules["rank.by"].as_str(), rules["rank.order"].as_str()) {
        (Some(name), Some("lowest")) => text!("low {by}", "{by}の低い", by = measure(name)),
        (Some(name), _) => text!("high {by}", "{by}の高い", by = measure(name)),
        (None, _) => text!("a score of several measures", "複数の指標のスコアで"),
    };
    let members = match index.profile.count {
        Some(count) => text!(
            "{count} stocks of {universe}{passing}, chosen {often} for {ranking}",
            "{universe}{passing}から{ranking}{count}銘柄を{often}選び"
        ),
        None => text!(
            "all the stocks of {universe}{passing}, reviewed {often}",
            "{universe}{passing}を{often}すべて採用し"
        ),
    };
    let weights = match rules["weights.by"].as_str().unwrap_or_default() {
        "equal" => text!("equally weighted", "等ウエイト"),
        name => text!("weighted by {by}", "{by}による加重", by = measure(name)),
    };
    text!(
        "A custom index: {members}, and {weights}{cap}.",
        "{members}、{weights}{cap}で算出する独自の指数です。"
    )
}

fn measure(name: &str) -> Text {
    match index_file::measures().into_iter().find(|measure| measure.name == name) {
        Some(measure) => measure.label,
        None => text!("score “{own}”", "スコア「{own}」", own = name.trim_start_matches("scores.")),
    }
}

fn how_often(base_months: &Value) -> Text {
    match base_months.as_array().map_or(1, Vec::len) {
        1 => text!("once a year", "年1回"),
        2 => text!("twice a year", "年2回"),
        times => text!("{times} times a year", "年{times}回"),
    }
}

/// The end of a phrase about weights. It is empty if nothing limits them.
fn capped(cap: &Value) -> Text {
    let cap = cap.as_f64().or_else(|| cap.as_str()?.parse().ok());
    match cap.filter(|&cap| cap < 1.0).map(|cap| (cap * 1e6).round() / 1e4) {
        Some(percent) => text!(", with a cap of {percent}%", "（ウエイト上限{percent}%）"),
        None => Text::default(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_built_in_index_has_its_own_sentence() {
        for index in Index::all() {
            let sentence = sentence(&index);
            assert!(!sentence.english().contains("custom"), "{}", index.id());
            assert!(!sentence.english().contains("null"), "{sentence}");
        }
    }

    #[test]
    fn an_index_file_is_described_from_its_keys() {
        let index = Index::from_toml(
            r#"
            id = "cheap"
            schedule.base_months = [5, 11]
            universe.list = "topix100"
            screen = [{ measure = "roe", min = "8%" }]
            rank = { by = "pbr", order = "lowest", count = 20 }
            weights = { by = "equal", cap = "7.5%" }
            "#,
        );
        let expected = Text::fixed(
            "A custom index: 20 stocks of TOPIX 100 that pass its screens, chosen twice a year for low PBR, and equally weighted, with a cap of 7.5%.",
            "TOPIX 100のうち条件を満たす銘柄からPBRの低い20銘柄を年2回選び、等ウエイト（ウエイト上限7.5%）で算出する独自の指数です。",
        );
        assert_eq!(sentence(&index.unwrap()), expected);
    }
}
