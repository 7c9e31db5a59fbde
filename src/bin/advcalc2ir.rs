//! The course's `advcalc2ir` command.

fn main() -> std::process::ExitCode {
    advcalc::cli::course_transpiler()
}
