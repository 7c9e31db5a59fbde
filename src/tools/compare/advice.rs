//! Chooses the instruction to blame for a wrong value, and says what is wrong with it. A change is
//! suggested only if computing the value again with that change gives the right one.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::Comparison;
use super::locate::Expected;
use super::pairing::{MAX_CANDIDATES, Pairing, opcode_of, with_other_signedness};
use crate::diagnostics::quoted;
use crate::lang::calc::typed::{Expression, Kind};
use crate::lang::llvm::operators::BinaryOperator as Opcode;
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
        let first_wrong = steps.iter().copied().find(|&step| pairing.is_wrong(step));
        let verified =
            first_wrong.and_then(|step| self.verified_change(pairing, pairing.nodes[&step], step));
        if let Some(advice) = verified {
            return advice;
        }
        // A wrong value that is still defined may be the reason why a later one is not.
        if first_wrong
            .is_none_or(|step| self.number(step).is_none() || self.step(step).result.is_none())
            && let Some(maker) = self.step(root).inputs.iter().find_map(|input| input.undefined_by)
        {
            let step = steps
                .iter()
                .copied()
                .find(|&step| self.step(step).instruction == maker)
                .unwrap_or(root);
            let cause = self.ir.cause(maker, &self.execution.steps[..=step], self.ir_source.text());
            let opcode = self.ir.instructions[maker].operation.name();
            return Advice {
                step,
                help: Some(format!("the `{opcode}` {}; {}", cause.clause, cause.help)),
            };
        }
        let step = first_wrong.unwrap_or(root);
        let help = self.unused_result(pairing, steps, step);
        if help.is_some() || first_wrong.is_none() {
            return Advice { step, help };
        }
        let node = pairing.nodes[&step];
        let help = match node.kind {
            Kind::Variable => self.wrong_variable(pairing, node, step, root),
            Kind::Unary(_) => self.wrong_complement(node, step),
            _ => self
                .wrong_direction(node, step)
                .or_else(|| self.wrong_operands(pairing, node, step)),
        };
        Advice { step, help }
    }

    /// Looks for a step outside `steps` that computes a value which the step `user` needs.
    fn unused_result(
        &self,
        pairing: &Pairing,
        steps: &BTreeSet<usize>,
        user: usize,
    ) -> Option<String> {
        let node = *pairing.unpaired.get(&user)?.iter().find(|node| node.operand_count > 0)?;
        let computes_it = |step: &usize| {
            !steps.contains(step)
                && self.number(*step) == node.value
                && pairing.has_same_operator(node, *step)
                && pairing.equal_operands(node, *step) == 2
        };
        let maker = self.instruction((0..user).rev().take(MAX_CANDIDATES).find(computes_it)?);
        Some(format!(
            "{} on line {} has the value of {}, but is not used here",
            quoted(maker.name?.of(self.ir_source.text())),
            self.ir_source.line_number(maker.span.start),
            quoted(node.span.of(self.source.text())),
        ))
    }

    fn wrong_variable(
        &self,
        pairing: &Pairing,
        node: Expression,
        step: usize,
        root: usize,
    ) -> Option<String> {
        let (text, name) = (self.source.text(), node.span.of(self.source.text()));
        if let Some(other) = pairing.loaded_variable(step).filter(|&other| other != name) {
            return Some(format!(
                "this loads {}, but the program reads {}",
                quoted(other),
                quoted(name)
            ));
        }
        let stores_it = |&later: &usize| {
            self.stored_name(later) == Some(name) && self.number(later) == node.value
        };
        if let Some(store) = (step..root).rfind(stores_it) {
            let line = self.ir_source.line_number(self.instruction(store).span.start);
            return Some(format!(
                "this value is from before the `store` on line {line}; load {} again after that",
                quoted(name)
            ));
        }
        let assigns_it = |each: &Expected| {
            each.span.end <= node.span.start
                && each.target.is_some_and(|target| target.of(text) == name)
        };
        let line =
            self.source.line_number(self.expectations().into_iter().rfind(assigns_it)?.span.start);
        Some(format!(
            "this is not the value of {} from its assignment on line {line}",
            quoted(name)
        ))
    }

    /// Explains `not`, if the step has the right operand and so must do the wrong thing with it.
    fn wrong_complement(&self, node: Expression, step: usize) -> Option<String> {
        let operand = node.operand(0).known();
        let has_operand = self.step(step).inputs.iter().any(|input| input.number == operand);
        has_operand.then(|| "`not` flips every bit, so it is `xor` with -1".into())
    }

    fn wrong_direction(&self, node: Expression, step: usize) -> Option<String> {
        let (opposite, direction) = match node.kind {
            Kind::Binary(BinaryOperator::RotateLeft) => (BinaryOperator::RotateRight, "right"),
            Kind::Binary(BinaryOperator::RotateRight) => (BinaryOperator::RotateLeft, "left"),
            _ => return None,
        };
        let [value, count] = node.operands().map(|operand| operand.known());
        (self.number(step) == evaluate::integer(opposite, Type::I32, value, count))
            .then(|| format!("this is the result of rotating to the {direction} instead"))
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
        // If the compiler has grouped the operators differently, then no instruction computes one
        // of the operands, and one of the inputs belongs to no sub-expression.
        let lacks_operation =
            |nodes: &Vec<Expression>| nodes.iter().any(|node| node.operand_count > 0);
        let is_stray = |input| {
            let input = pairing.computing_step(node, input);
            !pairing.nodes.contains_key(&input)
                && matches!(self.instruction(input).operation, Operation::Binary(..))
        };
        let has_trapped = self.step(step).result.is_none();
        let is_regrouped = (has_trapped
            || pairing.unpaired.get(&step).is_some_and(lacks_operation))
            && pairing.inputs(step).any(is_stray);
        Some(format!(
            "{} is `{opcode}` of {left} and {right}, but this is `{}` of {} and {}{}",
            quoted(node.span.of(self.source.text())),
            actual.name(),
            first.number,
            second.number,
            if is_regrouped {
                "; check the precedence and associativity of your operators"
            } else {
                ""
            },
        ))
    }
}
