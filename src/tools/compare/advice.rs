//! Chooses the instruction to blame for a wrong value, and says what is wrong with it. A change is
//! suggested only if computing the value again with that change gives the right one.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::Comparison;
use super::pairing::{Pairing, opcode_of, with_other_signedness};
use crate::diagnostics::quoted;
use crate::lang::calc::typed::{Expression, Kind};
use crate::lang::llvm::ast::BinaryOperator as Opcode;
use crate::lang::llvm::typed::{Operation, Width};
use crate::mir::{BinaryOperator, Type, evaluate};

/// The most steps of one sub-expression for which changes are tried.
const MAX_CHANGED_STEPS: usize = 50;

pub(super) struct Advice {
    /// The step to blame.
    pub step: usize,
    pub help: Option<String>,
}

/// A change to the binary instruction of one step.
#[derive(Clone, Copy)]
struct Change {
    step: usize,
    opcode: Opcode,
    swaps_operands: bool,
}

impl Comparison<'_> {
    /// Returns the advice for `steps`, the last of which shows the symptom.
    pub(super) fn advice(&self, pairing: &Pairing, steps: &BTreeSet<usize>, root: usize) -> Advice {
        if let Some(maker) = self.step(root).inputs.iter().find_map(|input| input.undefined_by) {
            let step = steps.iter().copied().find(|&step| self.step(step).instruction == maker);
            let cause = self.ir.cause(
                maker,
                &self.execution.steps[..=step.unwrap_or(root)],
                self.ir_source.text(),
            );
            let subject = format!("the `{}`", self.ir.instructions[maker].operation.name());
            return Advice {
                step: step.unwrap_or(root),
                help: Some(format!("{subject} {}; {}", cause.clause, cause.help)),
            };
        }
        let Some(step) = steps.iter().copied().find(|&step| pairing.is_wrong(step)) else {
            return Advice { step: root, help: None };
        };
        let node = pairing.nodes[&step];
        let source = quoted(node.span.of(self.source.text()));
        if node.kind == Kind::Variable {
            let help = match pairing.loaded_variable(step) {
                Some(other) if other != node.span.of(self.source.text()) => {
                    format!("this loads {}, but the program reads {source}", quoted(other))
                }
                _ => format!(
                    "{source} already has the wrong value, so look at what was last stored to it"
                ),
            };
            return Advice { step, help: Some(help) };
        }
        self.verified_change(pairing, node, step)
            .unwrap_or_else(|| Advice { step, help: self.wrong_operands(pairing, node, step) })
    }

    fn verified_change(&self, pairing: &Pairing, node: Expression, last: usize) -> Option<Advice> {
        // These are the steps that belong to the node itself, and not to one of its operands.
        let mut own = BTreeSet::from([last]);
        let mut pending = vec![last];
        while let Some(step) = pending.pop().filter(|_| own.len() < MAX_CHANGED_STEPS) {
            pending.extend(
                pairing
                    .inputs(step)
                    .filter(|input| !pairing.nodes.contains_key(input) && own.insert(*input)),
            );
        }
        let opcode_at = |step: usize| match self.instruction(step).operation {
            Operation::Binary(opcode, _) => Some(opcode),
            _ => None,
        };
        let source = quoted(node.span.of(self.source.text()));
        let signedness = own.iter().filter_map(|&step| {
            let (old, opcode) = (opcode_at(step)?, with_other_signedness(opcode_at(step)?)?);
            let problem = match old {
                Opcode::Ashr => "copies the sign bit into the upper bits",
                Opcode::Lshr => "shifts zeros into the upper bits",
                Opcode::Udiv | Opcode::Urem => "reads a negative operand as a large positive one",
                _ => "reads its operands as signed",
            };
            let help =
                format!("`{}` {problem}; with `{}`, {source} is right", old.name(), opcode.name());
            Some((Change { step, opcode, swaps_operands: false }, help))
        });
        let has_own_instruction =
            opcode_of(node).zip(opcode_at(last)).filter(|_| !pairing.unpaired.contains_key(&last));
        let direct = has_own_instruction.map(|(opcode, old)| {
            let help = if opcode == old {
                format!("the operands are in the wrong order; swapped, they give {source}")
            } else {
                format!("{source} needs `{}`, not `{}`", opcode.name(), old.name())
            };
            (Change { step: last, opcode, swaps_operands: opcode == old }, help)
        });
        let (change, help) = signedness
            .chain(direct)
            .find(|&(change, _)| self.value_after(change, &own) == node.value)?;
        Some(Advice { step: change.step, help: Some(help) })
    }

    /// Computes `steps` again with one change, and returns the value of the last.
    fn value_after(&self, change: Change, steps: &BTreeSet<usize>) -> Option<i64> {
        let mut values = FxHashMap::default();
        for &step in steps {
            let old = self.step(step).inputs.iter();
            let new = Vec::from_iter(old.clone().map(|input| {
                input.step.and_then(|step| values.get(&step)).map_or(input.number, |&value| value)
            }));
            let instruction = self.instruction(step);
            let value = match (&instruction.operation, &new[..]) {
                (&Operation::Binary(opcode, _), &[left, right])
                    if instruction.width == Some(Width::I32) =>
                {
                    let is_changed = step == change.step;
                    let operator =
                        BinaryOperator::from(if is_changed { change.opcode } else { opcode });
                    let (left, right) = if is_changed && change.swaps_operands {
                        (right, left)
                    } else {
                        (left, right)
                    };
                    let is_poison = operator.is_shift() && !(0..32).contains(&right);
                    evaluate::integer(operator, Type::I32, left, right).filter(|_| !is_poison)?
                }
                _ if old.map(|input| input.number).eq(new.iter().copied()) => self.number(step)?,
                (
                    Operation::Load
                    | Operation::Store
                    | Operation::Parameter
                    | Operation::Call(_)
                    | Operation::Return,
                    &[copied],
                ) => copied,
                _ => return None,
            };
            values.insert(step, value);
        }
        values.get(steps.last()?).copied()
    }

    /// Describes the operation that a node needs, if its step got other operands.
    fn wrong_operands(&self, pairing: &Pairing, node: Expression, step: usize) -> Option<String> {
        let opcode = opcode_of(node)?.name();
        let [left, right] = node.operands().map(|operand| operand.known());
        let (Operation::Binary(actual, _), [first, second]) =
            (&self.instruction(step).operation, &self.step(step).inputs[..])
        else {
            return None;
        };
        let is_regrouped = pairing
            .unpaired
            .get(&step)
            .is_some_and(|nodes| nodes.iter().any(|node| node.operand_count > 0));
        let has_other_operation = pairing.inputs(step).any(|input| {
            !pairing.nodes.contains_key(&input)
                && matches!(self.instruction(input).operation, Operation::Binary(..))
        });
        Some(format!(
            "{} is `{opcode}` of {left} and {right}, but this is `{}` of {} and {}{}",
            quoted(node.span.of(self.source.text())),
            actual.name(),
            first.number,
            second.number,
            if is_regrouped && has_other_operation {
                "; check the precedence and associativity of your operators"
            } else {
                ""
            },
        ))
    }
}
