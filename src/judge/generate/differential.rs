//! Random programs for advcalc's own differential tests. They also use the behaviour that the
//! courses leave unspecified. The same seed always produces the same program.

use super::choices::Choices;
pub use super::oracle::WithOracle;
/// The released name of [`WithOracle`].
pub use super::oracle::WithOracle as Twin;
use super::swarm::Profile::Differential;
pub use super::udf::MODULE_BREAK;

/// Returns a calculator program with this many lines for ints of this width, and its output.
pub fn calculator(seed: u64, width: u32, lines: u32) -> (String, String) {
    let mut generator =
        super::calculator::Generator::new(Differential, width, Choices::random(seed));
    (generator.program(lines..=lines), generator.output)
}

/// Returns an IFJ20 program, with an equivalent oracle program in Go.
pub fn ifj20(seed: u64) -> WithOracle {
    super::ifj20::Generator::new(Differential, Choices::random(seed)).program()
}

/// Returns a UDF program, with an equivalent oracle program in C.
pub fn udf(seed: u64) -> WithOracle {
    super::udf::Generator::new(Differential, Choices::random(seed)).program()
}
