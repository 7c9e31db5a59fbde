//! The course's `udf` command.

fn main() -> std::process::ExitCode {
    advcalc::cli::course_compiler()
}
