//! Lowers the typed trees to MIR, the IR that all the languages share.

mod arithmetic;
mod expressions;
pub(super) mod formula;
mod rows;
pub(super) mod search;
mod statements;

use super::Program;
use super::packed::Packed;
use crate::mir::{Module, Optimisation};
use crate::source::Source;
use statements::Lowering;

/// The number of batches in a partition. Their IR and machine code take a few megabytes.
const BATCHES_PER_PARTITION: usize = 8;

/// A closure that lowers one part of a long program. Before the module runs, its globals must be
/// given the values that earlier partitions left in the globals of the same names.
pub(crate) type Partition<'a> = Box<dyn Fn() -> Module + Send + 'a>;

impl Program {
    pub fn lower(&self, sources: &[Source], optimisation: Optimisation) -> Module {
        let mut lowering = Lowering::new(self, sources);
        if !self.inputs.is_empty() {
            rows::for_each_row(&mut lowering);
        } else if optimisation == Optimisation::Full {
            // The checker has computed every value, so the program only has to print its output.
            lowering.print_text(self.output(&sources[0]));
        } else {
            lowering.batches(&self.batches);
        }
        lowering.finish()
    }

    /// Splits the program into modules that run one after another, so that only a few are in memory
    /// at a time. Returns `None` if the program is short, is optimised, or has inputs.
    pub fn partitions<'a>(
        &'a self,
        sources: &'a [Source],
        optimisation: Optimisation,
    ) -> Option<Vec<Partition<'a>>> {
        let partition = |batches: &'a [Packed]| -> Partition {
            Box::new(move || {
                let mut lowering = Lowering::new(self, sources);
                lowering.batches(batches);
                lowering.finish()
            })
        };
        // A program with inputs runs again for each row of input, so its code cannot be freed.
        let runs_once = self.inputs.is_empty();
        (runs_once
            && optimisation == Optimisation::None
            && self.batches.len() > BATCHES_PER_PARTITION)
            .then(|| self.batches.chunks(BATCHES_PER_PARTITION).map(partition).collect())
    }
}
