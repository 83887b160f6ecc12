//! The help of the arguments that several commands have.

use super::language::say;

pub(super) fn as_of() -> String {
    say!(
        "Use only what was known on this day [default: the last priced day]",
        "この日までに判明していた情報だけを使います [既定値: 株価のある最後の日]"
    )
}

pub(super) fn cost() -> String {
    say!(
        "Add the total return after paying this many basis points on each purchase and sale",
        "売買のたびにこのコスト（bp）を差し引いた配当込みリターンも示します"
    )
}

pub(super) fn first_day() -> String {
    say!(
        "The day of the first level [default: the earliest that works]",
        "計算の初日 [既定値: 計算できる最も早い日]"
    )
}

pub(super) fn index() -> String {
    say!(
        "A built-in index, or an index file NAME.toml",
        "組み込みの指数、または指数ファイル NAME.toml"
    )
}

pub(super) fn json() -> String {
    say!("Print JSON, and nothing else, on stdout", "標準出力に JSON だけを出力します")
}

pub(super) fn last_day() -> String {
    say!(
        "The day of the last level [default: the latest that works]",
        "計算の最終日 [既定値: 計算できる最も遅い日]"
    )
}

pub(super) fn paths() -> String {
    say!("The number of simulated paths", "シミュレーションの試行回数")
}

pub(super) fn seed() -> String {
    say!("The simulation's seed", "シミュレーションの乱数のシード")
}
