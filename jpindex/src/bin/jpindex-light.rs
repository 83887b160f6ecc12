//! The command under another name, so that `cargo xtask backtest` can build it without `import`
//! and `fetch`, and leave no such `jpindex` behind.

fn main() -> std::process::ExitCode {
    jpindex::cli::main()
}
