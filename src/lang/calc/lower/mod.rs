//! The typed trees as shared IR.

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

/// The IR and the code of one piece take a few megabytes.
const BATCHES_PER_PARTITION: usize = 8;

/// Lowers one piece of a program. Its globals start with what earlier pieces have left in those of
/// the same names.
pub(crate) type Partition<'a> = Box<dyn Fn() -> Module + Send + 'a>;

impl Program {
    pub fn lower(&self, source: &Source, optimisation: Optimisation) -> Module {
        let mut lowering = Lowering::new(self, source);
        if !self.inputs.is_empty() {
            rows::for_each_row(&mut lowering);
        } else if optimisation == Optimisation::Full {
            // The tree has every value, so all that is left to do is to print one text.
            lowering.print_text(self.output());
        } else {
            lowering.batches(&self.batches);
        }
        lowering.finish()
    }

    /// The program as modules that run one after another, so that only a few need be in memory at a
    /// time. `None` if it is best left whole.
    pub fn partitions<'a>(
        &'a self,
        source: &'a Source,
        optimisation: Optimisation,
    ) -> Option<Vec<Partition<'a>>> {
        let partition = |batches: &'a [Packed]| -> Partition {
            Box::new(move || {
                let mut lowering = Lowering::new(self, source);
                lowering.batches(batches);
                lowering.finish()
            })
        };
        // Code that runs again for each row cannot be freed.
        let runs_once = self.inputs.is_empty();
        (runs_once
            && optimisation == Optimisation::None
            && self.batches.len() > BATCHES_PER_PARTITION)
            .then(|| self.batches.chunks(BATCHES_PER_PARTITION).map(partition).collect())
    }
}
