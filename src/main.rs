//! The `advcalc` command.

#[global_allocator]
static ALLOCATOR: advcalc::cli::Allocator = advcalc::cli::ALLOCATOR;

fn main() -> std::process::ExitCode {
    advcalc::cli::main()
}
