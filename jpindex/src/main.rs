//! The `jpindex` command.

fn main() -> std::process::ExitCode {
    jpindex::cli::main()
}
