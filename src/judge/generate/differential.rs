//! Programs that use every ruling, for advcalc's own differential tests. The same seed gives the
//! same program.

use super::choices::Choices;
pub use super::oracle::WithOracle;
/// The released name of [`WithOracle`].
pub use super::oracle::WithOracle as Twin;
use super::swarm::Profile::Differential;
pub use super::udf::MODULE_BREAK;

/// A program of so many lines for ints of this width, and its output.
pub fn calculator(seed: u64, width: u32, lines: u32) -> (String, String) {
    let mut generator =
        super::calculator::Generator::new(Differential, width, Choices::random(seed));
    (generator.program(lines..=lines), generator.output)
}

/// With a twin in Go.
pub fn ifj20(seed: u64) -> WithOracle {
    super::ifj20::Generator::new(Differential, Choices::random(seed)).program()
}

/// With a twin in C.
pub fn udf(seed: u64) -> WithOracle {
    super::udf::Generator::new(Differential, Choices::random(seed)).program()
}
