//! The heavy tests have two sizes. `cargo test` uses the quick size, and CI uses the full size.

use std::io::Write;

pub fn is_ci() -> bool {
    std::env::var("CI").as_deref() == Ok("true")
}

/// Returns the number in an environment variable, or `default` if the variable is not set.
pub fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

pub fn is_full_size() -> bool {
    is_ci() || setting("ADVCALC_TEST_FULL", 0) != 0
}

/// Chooses a test's size. The quick size must still reach the code that the test is about.
pub fn quick_or_full<T>(quick: T, full: T) -> T {
    if is_full_size() { full } else { quick }
}

/// Returns whether to run checks that cannot be made smaller, and prints a notice if not.
pub fn runs_at_full_size(checks: &str) -> bool {
    if !is_full_size() {
        announce_skipped(&format!("{checks} (set ADVCALC_TEST_FULL=1 to include them)"));
    }
    is_full_size()
}

/// Unlike the output of `eprintln!`, this notice is shown even for a test that passes.
pub fn announce_skipped(checks: &str) {
    std::io::stderr().write_all(format!("skipped: {checks}\n").as_bytes()).unwrap();
}
