//! What must hold for all five indices, and for any index file, on any market.
//! The markets are small, random and seeded.

mod extremes;
mod files;
mod indices;
mod invariants;
mod plot;
mod splits;

use proptest::test_runner::{Config, RngSeed};

/// The same `cases` markets on every run. `PROPTEST_CASES` asks for more.
fn seeded(cases: u32) -> Config {
    let asked = std::env::var("PROPTEST_CASES").ok().and_then(|number| number.parse().ok());
    Config {
        cases: asked.unwrap_or(cases),
        rng_seed: RngSeed::Fixed(1968),
        failure_persistence: None,
        max_shrink_iters: 64,
        ..Config::default()
    }
}
