//! The settings of a calculator program that do not change its grammar.

use super::output::OutputFormat;

#[derive(Clone, Default)]
pub(crate) struct Settings {
    pub output: OutputFormat,
    /// The names of the inputs. If there are any, the program runs once for each row of its
    /// standard input. They must be distinct, and each must be a valid name.
    pub inputs: Vec<String>,
}
