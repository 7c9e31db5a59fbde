//! The settings of a calculator program that do not change its grammar.

use std::ops::Range;

use super::output::OutputFormat;

#[derive(Clone, Default)]
pub(crate) struct Settings {
    pub output: OutputFormat,
    /// The names of the inputs. If there are any, the program runs once for each row of its
    /// standard input. They must be distinct, and each must be a valid name.
    pub inputs: Vec<String>,
    /// The column of each input, counted from 0, for a table without a header.
    pub columns: Vec<u32>,
    /// The radix of the digits in a row that have no prefix, if it is not 10.
    pub input_radix: Option<i32>,
    pub skips_bad_rows: bool,
    /// The numbers of the sources whose definitions are available to the program, which is source
    /// 0.
    pub includes: Range<usize>,
    /// The number of the source that runs once before the first row.
    pub begin: Option<usize>,
    /// The number of the source that runs once after the last row.
    pub end: Option<usize>,
}

impl Settings {
    pub fn source_count(&self) -> usize {
        1 + self.includes.len() + self.begin.iter().chain(&self.end).count()
    }
}
