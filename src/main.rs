//! The `advcalc` command.

fn main() -> std::process::ExitCode {
    advcalc::cli::main()
}
