//! Whatever is done to a table's bytes, reading it gives a market or a short, printable error.
//!
//! `PROPTEST_CASES=100000 cargo test -p market-data --test fuzz` runs for longer.

use std::fs;
use std::path::Path;

use index_core::Language;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

const TABLES: [(&str, &str); 5] = [
    ("prices", "date,code,close,traded_value\n2025-06-02,1301,100.5,9000\n2025-06-03,285A,104,\n"),
    (
        "shares",
        "株数\n日付;コード;上場株式数(千株);浮動株比率\n令和7年6月2日;7203.T;\"2,000\";65%\n注\n",
    ),
    ("events", "date\tcode\tkind\tratio\n2025-06-02T15:00:00+09:00\t1301\tsplit\t1/3\n"),
    ("dividends", "code,ex_date,actual,fixed\r\n13010,13/06/2025,¥1.2e1,45840\r\n"),
    ("financials", "code,period_end,announced,net_income\n1301,31-Mar-2025,20250514,△5円\n"),
];

/// What the parsers give a meaning to, and what lies at the edge of a number's range.
const TOKENS: &str = "\"|,|;|\t|\n|\r|\0|.|-|/|:| |(|)|%|e|E99|e-32768|T|Z|+23:59|R|令和|元|年|△|¥|９|\
    \u{feff}|\u{1b}|\u{fdfa}|0|65535|4294967296|79228162514264337593543950335|9999-12-31|(百万円)";

/// Where to cut, how many bytes, and what to put there.
type Edit = (Index, usize, Vec<u8>);

fn edits() -> impl Strategy<Value = Vec<Edit>> {
    let token = select(TOKENS.split('|').collect::<Vec<_>>()).prop_map(|token| token.into());
    let insert = prop_oneof![4 => token, 1 => prop::collection::vec(any::<u8>(), 0..3)];
    prop::collection::vec((any::<Index>(), 0..4usize, insert), 1..5)
}

fn edited(text: &str, edits: Vec<Edit>) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    for (at, cut, insert) in edits {
        let at = at.index(bytes.len() + 1);
        bytes.splice(at..bytes.len().min(at + cut), insert);
    }
    bytes
}

fn assert_read_or_refused(table: &str, bytes: &[u8]) {
    let folder = tempfile::tempdir().unwrap();
    let write = |table, bytes| fs::write(folder.path().join(format!("{table}.csv")), bytes);
    write("prices", TABLES[0].1.as_bytes()).unwrap();
    write(table, bytes).unwrap();
    let Err(error) = market_data::load(&folder) else { return };
    for language in [Language::English, Language::Japanese] {
        let message = language.write(|| error.to_string());
        assert!(message.contains(table), "{message}");
        assert!(message.len() < 8000, "{message}");
        assert!(!message.contains(|c: char| c.is_control() && c != '\n'), "{message:?}");
    }
}

fn config() -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Default::default() }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn edited_text((table, text) in select(&TABLES[..]), edits in edits()) {
        assert_read_or_refused(table, &edited(text, edits));
    }

    #[test]
    fn damaged_binary_files(
        file in select(&["prices.parquet", "prices.xls"][..]),
        damage in prop::collection::vec(any::<(Index, u8)>(), 1..4),
    ) {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
        let mut bytes = fs::read(folder.join(file)).unwrap();
        damage.into_iter().for_each(|(at, byte)| *at.get_mut(&mut bytes) = byte);
        assert_read_or_refused("prices", &bytes);
    }
}

#[test]
fn a_control_character_in_a_header_stays_out_of_the_message() {
    assert_read_or_refused("dividends", b"code,e\tx_date,actual\n1301,,1\n");
}

#[test]
fn the_tables_read_before_they_are_edited() {
    let market = market_data::from_text(&TABLES).unwrap();
    assert_eq!(market.facts().shares[0].listed_shares, Some(2_000_000.into()));
}
