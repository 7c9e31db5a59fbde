//! Output coalescing, a peephole optimisation: joins consecutive prints of constants into one.
//!
//! ```text
//! print "n = "    =>  print "n = 12\n"
//! print 12            print x
//! print "\n"
//! print x
//! ```

use crate::mir::{Builtin, Callee, Constant, Function, Instruction, Operation};
use crate::opt::history::Pass;

pub(crate) const PASS: Pass =
    Pass { name: "merge_output", summary: "Joins prints of constants that follow one another." };

pub(crate) fn run(function: &mut Function) {
    for block in function.blocks.keys() {
        let mut merged: Vec<Instruction> = Vec::new();
        // `start` is the index in `merged` of the first print of the current sequence, and `text`
        // is the output of that sequence so far.
        let mut start = None;
        let mut text = Vec::new();
        for instruction in std::mem::take(&mut function.blocks[block].instructions) {
            if append_printed(function, &instruction.operation, &mut text).is_some() {
                // The first print of a sequence is kept, and `finish` makes it print the whole
                // text.
                if start.is_some() {
                    continue;
                }
                start = Some(merged.len());
            } else if !instruction.operation.is_pure() {
                finish(function, &mut merged, start.take(), &mut text);
            }
            merged.push(instruction);
        }
        finish(function, &mut merged, start, &mut text);
        function.blocks[block].instructions = merged;
    }
}

fn append_printed(function: &Function, operation: &Operation, text: &mut Vec<u8>) -> Option<()> {
    let Operation::Call(Callee::Builtin(builtin), arguments) = operation else { return None };
    match (builtin, function.as_constant(*arguments.first()?)?) {
        (Builtin::PrintText, Constant::Text(bytes)) => text.extend_from_slice(bytes),
        (Builtin::PrintBool, Constant::Bool(truth)) => {
            text.extend_from_slice(truth.to_string().as_bytes())
        }
        (Builtin::PrintInteger, Constant::I64(value)) => {
            text.extend_from_slice(itoa::Buffer::new().format(*value).as_bytes());
        }
        _ => return None,
    }
    Some(())
}

fn finish(
    function: &mut Function,
    merged: &mut [Instruction],
    start: Option<usize>,
    text: &mut Vec<u8>,
) {
    if let Some(start) = start {
        let text = function.constant(Constant::text(std::mem::take(text)));
        merged[start].operation =
            Operation::Call(Callee::Builtin(Builtin::PrintText), [text].into());
    }
}
