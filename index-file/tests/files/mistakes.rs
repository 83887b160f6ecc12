use index_file::IndexFile;
use serde_json::{Value, json};
use test_kit::assert_japanese;

const SOUND: &str = r#"id = "mine"
[schedule]
base_months = [5]
[universe]
list = "topix500"
[[screen]]
measure = "roe"
min = "8%"
[rank]
by = "trailing_yield"
count = 30
[weights]
by = "equal"
"#;

#[test]
fn each_mistake_gets_its_place_and_a_remedy() {
    for (right, wrong, place, words) in [
        ("count =", "cuont =", "line 11, column 1", "Did you mean `rank.count`?"),
        ("[weights]", "[weight]", "line 13, column 1", "Did you mean `weights.by`?"),
        ("count = 30", "count = 30\ncap = 0.1", "line 12, column 1", "Did you mean `weights.cap`?"),
        ("min =", "minimum =", "line 8, column 1", "Did you mean `screen.min`?"),
        ("trailing_yield", "trailing_yeild", "line 10, column 6", "Did you mean `trailing_yield`?"),
        ("\"roe\"", "\"配当性向\"", "line 7, column 11", "Did you mean `payout_ratio`?"),
        ("\"roe\"", "\"score.esg\"", "line 7, column 11", "Did you mean `scores.esg`?"),
        (
            "\"trailing_yield\"",
            "{ roe = 1, pbrr = 1 }",
            "line 10, column 17",
            "Did you mean `pbr`?",
        ),
        ("\"equal\"", "\"equals\"", "line 13, column 6", "Did you mean `equal`?"),
        ("[[screen]]", "[screen]", "line 6", "double brackets"),
        ("\"8%\"", "8%", "line 8", "in plain quotes"),
        ("\"8%\"", "nan", "line 8, column 7", "Give a number"),
        ("min = \"8%\"", "", "line 6", "tests nothing"),
        ("min = \"8%\"", "min = 2\nmax = 1", "line 6", "Swap them"),
        ("min = \"8%\"", "min = 2\ndrop_lowest = 0.1", "line 6", "two screens"),
        ("min = \"8%\"", "drop_lowest = 20", "line 8, column 15", "from 0 to 1"),
        ("30", "３０", "line 11", "half-width"),
        ("\"roe\"", "\"pbr\"", "line 8, column 7", "is no percentage"),
        ("[[screen]]", "[[screens]]", "line 6", "Did you mean [[screen]]?"),
        ("[5]", "[5, 13]", "line 3, column 15", "from 1 to 12"),
        ("[5]", "[5]\nmonths_to_effect = 0", "line 4, column 20", "from 1 to 11"),
        ("30", "0", "line 11, column 9", "from 1 to 5000"),
        (
            "\"equal\"",
            "\"equal\"\ncap = \"3%\"",
            "line 14, column 7",
            "30 stocks at 3% each make only 90%",
        ),
        ("\"mine\"", "\"../mine\"", "line 1, column 6", "lower-case letters"),
        ("\"mine\"", "\"mine\"\nname = \"\\u001b[2J\"", "line 2, column 8", "on one line"),
        ("count = 30", "", "`rank.count` is missing", "under [rank]"),
    ] {
        let error = IndexFile::parse(&SOUND.replacen(right, wrong, 1)).unwrap_err();
        assert_japanese(&error);
        let error = error.to_string();
        assert!(error.starts_with(place) && error.contains(words), "{wrong}: {error}");
    }
}

fn value(index: &IndexFile, name: &str) -> Value {
    index.keys().into_iter().find(|key| key.name == name).unwrap().value
}

#[test]
fn a_key_is_changed_by_its_whole_name() {
    let file = IndexFile::parse(SOUND).unwrap();
    let changes = [
        ("rank.count", json!(20)),
        ("screen.roe.min", json!("none")),
        ("screen.1.max", json!("30%")),
        ("rank.by", json!({ "roe": 1, "pbr": -0.5 })),
        ("rank.by.roe", json!(2)),
    ];
    let changed = file.with(changes.iter().map(|(key, value)| (*key, value))).unwrap();
    // A buffer that the file does not give follows the count.
    assert_eq!(value(&changed, "rank.buffer"), 20);
    assert_eq!(value(&changed, "screen.1.min"), Value::Null);
    assert_eq!(value(&changed, "screen.1.max"), 0.3);
    assert_eq!(value(&changed, "rank.by"), json!({ "pbr": -0.5, "roe": 2 }));

    let unscreened = file.with([("screen.roe", &json!("off"))]).unwrap();
    assert!(unscreened.keys().iter().all(|key| !key.name.starts_with("screen")));

    for (key, words) in
        [("rank.cont", "Did you mean `rank.count`?"), ("screen.2.min", "from 1 to 1")]
    {
        let error = file.with([(key, &json!(1))]).unwrap_err();
        assert_japanese(&error);
        assert!(error.position.is_none() && error.remedy.english().contains(words), "{error}");
    }
}

#[test]
fn the_way_that_a_value_is_written_does_not_change_the_keys() {
    let respelt = SOUND.replace("\"8%\"", "8e-2 # A comment.").replace("30", "30\nbuffer = 30");
    assert_eq!(IndexFile::parse(&respelt).unwrap().keys(), IndexFile::parse(SOUND).unwrap().keys());
}

#[test]
fn no_cut_or_changed_text_panics() {
    let mut refused = 0;
    for (at, _) in SOUND.char_indices() {
        for extra in ["", "\"", "[", "=", ".", "９", "\n", "-99999999999999999999", "{}"] {
            let text = format!("{}{extra}{}", &SOUND[..at], &SOUND[at + 1..]);
            refused += usize::from(IndexFile::parse(&text).is_err());
        }
    }
    assert!(refused > SOUND.len());
}

#[test]
fn the_parser_s_common_messages_are_translated_and_the_rest_are_quoted() {
    for (line, words) in [
        ("id = 'a'\nid = 'b'", "キーが重複しています"),
        ("id = mine", "文字列が引用符で囲まれていません"),
        ("id = \"mine", "文字列が閉じていない"),
        ("id", "キーの後に `=` と値がありません"),
        ("[rank", "`]` で閉じていません"),
        ("[[screen]", "`]]` で閉じていません"),
        ("名前 = 'a'", "キーに使えない文字があります"),
        ("count = 1__0", "`'_' may only go between digits"),
    ] {
        let error = IndexFile::parse(line).unwrap_err();
        assert_japanese(&error);
        assert!(error.problem.japanese().contains(words), "{line}: {:?}", error.problem);
    }
}
