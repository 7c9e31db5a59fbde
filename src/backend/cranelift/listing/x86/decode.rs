//! Separates a function's instructions from the constants that are embedded among them.

use std::collections::{BTreeMap, BTreeSet};

use iced_x86::{Decoder, DecoderOptions, FlowControl, Instruction, MemorySize, OpKind};

use super::Relocations;

/// The contents of a function's code. All addresses are offsets from the start of the function.
#[derive(Default)]
pub(super) struct Decoded {
    pub instructions: Vec<Instruction>,
    pub jump_targets: BTreeSet<u64>,
    /// The offset of each constant, and the size and type with which it is read.
    pub constants: BTreeMap<u64, MemorySize>,
}

/// Disassembles by recursive traversal: only bytes that are reachable from the start are code.
pub(super) fn decode(bytes: &[u8], relocations: &Relocations) -> Decoded {
    let mut decoded = Decoded::default();
    let mut is_seen = vec![false; bytes.len()];
    let mut pending = vec![0];
    while let Some(start) = pending.pop() {
        let rest = bytes.get(start as usize..).unwrap_or_default();
        for instruction in Decoder::with_ip(64, rest, start, DecoderOptions::NONE) {
            if std::mem::replace(&mut is_seen[instruction.ip() as usize], true) {
                break;
            }
            decoded.instructions.push(instruction);
            // A relocated address is not filled in yet, and points outside the function.
            if relocations.within(&instruction).is_none() {
                if instruction.op0_kind() == OpKind::NearBranch64 {
                    decoded.jump_targets.insert(instruction.near_branch_target());
                    pending.push(instruction.near_branch_target());
                } else if instruction.is_ip_rel_memory_operand() {
                    let address = instruction.ip_rel_memory_address();
                    decoded.constants.insert(address, instruction.memory_size());
                }
            }
            if !falls_through(&instruction) {
                break;
            }
        }
    }
    decoded.instructions.sort_by_key(Instruction::ip);
    decoded
}

fn falls_through(instruction: &Instruction) -> bool {
    !matches!(
        instruction.flow_control(),
        FlowControl::UnconditionalBranch
            | FlowControl::IndirectBranch
            | FlowControl::Return
            | FlowControl::Exception
    )
}
