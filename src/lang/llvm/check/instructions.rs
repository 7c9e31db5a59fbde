//! Checks each instruction except `call`, and converts it to the typed tree.

use std::ops::Range;

use smallvec::SmallVec;

use super::Checker;
use super::names::Entity;
use super::operands::{Resolved, Usage};
use crate::diagnostics::{Code, Diagnostic, Edit, quoted};
use crate::lang::llvm::ast::{Operand, Statement, StatementKind, WrittenType};
use crate::lang::llvm::operators::BinaryOperator;
use crate::lang::llvm::typed::{
    self, BlockId, Flags, Instruction, InstructionId, Operation, Value, Width,
};
use crate::lang::llvm::types::Type;
use crate::source::Span;

pub(super) type Operands = SmallVec<[typed::Operand; 2]>;
/// The parts of a typed instruction: its operation, its operands and the width of its result.
pub(super) type Parts = (Operation, Operands, Option<Width>);

impl<'a> Checker<'a, '_> {
    pub(super) fn block(&mut self, block: BlockId) -> Range<InstructionId> {
        let start = self.program.instructions.len();
        self.body.block = block;
        let mut first_other = None;
        for index in 0..self.body.blocks[block].statements.len() {
            let statement = self.body.blocks[block].statements[index];
            let &Statement { name, span, .. } = statement;
            let is_phi = matches!(statement.kind, StatementKind::Phi(..));
            self.body.statement = (!is_phi).then_some(span);
            match first_other {
                Some(other) if is_phi && self.body.flow.is_some() => self.error(|| {
                    Diagnostic::new(
                        Code::InvalidControlFlow,
                        "a `phi` is not at the start of its block",
                    )
                    .label(statement.opcode, "this must come before all other instructions")
                    .label(other, "move it above this one")
                }),
                None if !is_phi && !matches!(statement.kind, StatementKind::Invalid(_)) => {
                    first_other = Some(span)
                }
                _ => {}
            }
            // An instruction with a problem still takes up its place, so that the others keep
            // theirs.
            let placeholder = (Operation::Unreachable, Operands::new(), None);
            let (operation, operands, width) = self.instruction(statement).unwrap_or(placeholder);
            self.program.instructions.push(Instruction { operation, operands, width, name, span });
        }
        start..self.program.instructions.len()
    }

    fn instruction(&mut self, statement: &Statement<'a>) -> Option<Parts> {
        match statement.kind {
            StatementKind::Label | StatementKind::Invalid(_) => None,
            StatementKind::Alloca { ty, count, alignments } => {
                self.alignments(alignments);
                if let [_, second, ..] = *alignments {
                    self.error(|| {
                        Diagnostic::new(Code::UnexpectedToken, "an `alloca` has only one alignment")
                            .label(second, "this is the second one")
                    });
                }
                self.memory_type(ty)?;
                self.width(ty)?;
                match count {
                    Some(count) if count.ty.ty.bits().is_none() => {
                        self.wrong_type(count.ty, "the number of elements is an integer")
                    }
                    Some(count) => self.operand(count).and_then(|_| {
                        self.give_up("an `alloca` of several values", count.value.span)
                    }),
                    None => Some((Operation::Alloca, Operands::new(), None)),
                }
            }
            StatementKind::Load { ty, pointer, alignments } => {
                self.alignments(alignments);
                self.access(Operation::Load, ty, pointer, None)
            }
            StatementKind::Store { operands: [value, pointer], alignments } => {
                self.alignments(alignments);
                if value.ty.ty.is_pointer() && pointer.ty.ty.bits().is_some() {
                    return self.swapped_store(value, pointer);
                }
                self.access(Operation::Store, value.ty, pointer, Some(value))
            }
            StatementKind::Binary { operator, flags, operands } => {
                let flags = self.flags(operator, flags);
                if self.value_type(operands[0].ty)?.bits().is_none() {
                    let rule = format!(
                        "`{}` works on integers; to use a variable, `load` it first",
                        operator.name()
                    );
                    return self.wrong_type(operands[0].ty, &rule);
                }
                let operands = self.integers(&operands)?;
                let width = operands[0].width;
                Some((Operation::Binary(operator, flags), operands, Some(width)))
            }
            StatementKind::Compare(predicate, operands) => {
                let ty = self.value_type(operands[0].ty)?;
                if ty.bits().is_none() && !ty.is_pointer() {
                    return self.wrong_type(operands[0].ty, "`icmp` compares integers");
                }
                Some((Operation::Compare(predicate), self.integers(&operands)?, Some(Width::I1)))
            }
            StatementKind::Select(&operands) => self.select(operands),
            StatementKind::Cast(operand, to) => self.cast(statement.opcode, operand, to),
            StatementKind::Freeze(operand) => {
                self.program.may_differ_in_lli = true;
                self.value_type(operand.ty)?;
                let operands = self.integers(&[operand])?;
                let width = operands[0].width;
                Some((Operation::Freeze, operands, Some(width)))
            }
            StatementKind::Phi(ty, incoming) => self.phi(statement, ty, incoming),
            StatementKind::Call(call) => self.call(call),
            StatementKind::Jump(target) => {
                Some((Operation::Jump(self.target(target)?), Operands::new(), None))
            }
            StatementKind::Branch(&[condition, if_true, if_false]) => {
                let condition =
                    self.condition(condition).and_then(|()| self.integers(&[condition]));
                let [if_true, if_false] = [if_true, if_false].map(|target| self.target(target));
                Some((Operation::Branch([if_true?, if_false?]), condition?, None))
            }
            StatementKind::Return(operand) => self.ret(statement, operand),
            StatementKind::Unreachable => Some((Operation::Unreachable, Operands::new(), None)),
        }
    }

    /// Checks all of the operands, whose types have been checked, and converts them.
    fn integers(&mut self, operands: &[Operand<'a>]) -> Option<Operands> {
        let convert = |&operand| {
            let resolved = self.value(operand);
            self.integer(operand, resolved)
        };
        SmallVec::<[_; 3]>::from_iter(operands.iter().map(convert)).into_iter().collect()
    }

    /// Checks a `load` or a `store` of the type `ty`. The pointer becomes the last operand.
    fn access(
        &mut self,
        operation: Operation,
        ty: &WrittenType<'a>,
        pointer: Operand<'a>,
        stored: Option<Operand<'a>>,
    ) -> Option<Parts> {
        let is_valid = self.memory_type(ty).is_some();
        let operands = is_valid.then(|| self.integers(stored.as_slice())).flatten();
        let resolved = self.pointer(pointer, is_valid.then_some(ty))?;
        let (mut operands, width, span) = (operands?, self.width(ty)?, pointer.value.span);
        let (id, size) = self
            .allocation(resolved)
            .or_else(|| self.give_up("pointers that do not come from `alloca`", span))?;
        let result = stored.is_none().then_some(width);
        if width.bits() > size.bits().max(8) {
            return Some((Operation::OversizedAccess, Operands::new(), result));
        } else if *self.body.access_widths.entry(id).or_insert(width) != width {
            return self.give_up("one `alloca` that is used with two types", span);
        }
        operands.push(typed::Operand { value: Value::Result(id), width, span });
        Some((operation, operands, result))
    }

    /// Returns the `alloca` that a pointer comes from, and the width that it allocates.
    fn allocation(&self, pointer: Resolved) -> Option<(InstructionId, Width)> {
        let Resolved::Local(id) = pointer else { return None };
        let definition = &self.body.names.definitions[id];
        let Entity::Instruction { id, opcode, .. } = definition.entity else { return None };
        let width = Width::of(definition.ty?.pointee()?.bits()?)?;
        (self.text(opcode) == b"alloca").then_some((id, width))
    }

    fn swapped_store<T>(&mut self, pointer: Operand, value: Operand) -> Option<T> {
        let [first, second] =
            [pointer, value].map(|operand| operand.ty.span.to(operand.value.span));
        let swapped = [self.text(second), b", ", self.text(first)].concat();
        self.reject(|| {
            Diagnostic::new(Code::TypeMismatch, "the operands of `store` are in the wrong order")
                .label(second, "this must be the pointer")
                .help_with(
                    "write the value first, and then the pointer",
                    Edit::replace(first.to(second), swapped),
                )
        })
    }

    fn flags(&mut self, operator: BinaryOperator, words: &[Span]) -> Flags {
        use BinaryOperator::*;
        let mut flags = Flags::default();
        for &span in words {
            let (flag, is_allowed) = match self.text(span) {
                b"nsw" => (&mut flags.nsw, matches!(operator, Add | Sub | Mul | Shl)),
                b"nuw" => (&mut flags.nuw, matches!(operator, Add | Sub | Mul | Shl)),
                _ => (&mut flags.exact, matches!(operator, Sdiv | Udiv | Lshr | Ashr)),
            };
            let is_repeated = std::mem::replace(flag, true);
            if is_repeated || !is_allowed {
                let word = quoted(self.text(span));
                let label = if is_allowed {
                    "it is already there".into()
                } else {
                    format!("`{}` does not have this flag", operator.name())
                };
                self.error(|| {
                    Diagnostic::new(Code::UnexpectedToken, format!("{word} is not allowed here"))
                        .label(span, label)
                        .help_with("remove it", Edit::remove(span))
                });
            }
        }
        flags
    }

    fn condition(&mut self, operand: Operand<'a>) -> Option<()> {
        if operand.ty.ty == Type::I1 {
            return Some(());
        }
        self.wrong_type(
            operand.ty,
            "a condition is an `i1`, such as the result of `icmp ne i32 %x, 0`",
        )
    }

    fn select(
        &mut self,
        operands @ [condition, if_true, if_false]: [Operand<'a>; 3],
    ) -> Option<Parts> {
        self.condition(condition)?;
        let (first, second) = (self.value_type(if_true.ty)?, self.value_type(if_false.ty)?);
        self.expect_type(second, first, |code| {
            Diagnostic::new(code, "the two values of `select` have different types")
                .label(if_false.ty.span, format!("this is {}", second.quoted()))
                .label(if_true.ty.span, format!("this is {}", first.quoted()))
        })?;
        let operands = self.integers(&operands)?;
        let width = operands[1].width;
        Some((Operation::Select, operands, Some(width)))
    }

    fn cast(&mut self, opcode: Span, operand: Operand<'a>, to: &WrittenType<'a>) -> Option<Parts> {
        let word = opcode.word(self.tokens.text);
        let [from_bits, to_bits] = [operand.ty, to].map(|written| {
            let bits = self.value_type(written)?.bits();
            bits.or_else(|| {
                self.wrong_type(written, &format!("`{word}` converts between integer types"))
            })
        });
        let operands = from_bits.and_then(|_| self.integers(&[operand]));
        let (from_bits, to_bits) = (from_bits?, to_bits?);
        let operation = match word {
            "trunc" if to_bits < from_bits => Operation::Truncate,
            "zext" if to_bits > from_bits => Operation::ZeroExtend,
            "sext" if to_bits > from_bits => Operation::SignExtend,
            _ => {
                return self.reject(|| {
                    let message = format!("`{word}` cannot convert `i{from_bits}` to `i{to_bits}`");
                    let direction = if word == "trunc" { "narrower" } else { "wider" };
                    Diagnostic::new(Code::InvalidOperand, message)
                        .label(to.span, format!("this must be a {direction} type"))
                        .help(
                            "`sext` and `zext` add bits, and `trunc` removes them; equal \
                             types need no conversion",
                        )
                });
            }
        };
        Some((operation, operands?, Some(self.width(to)?)))
    }

    /// Checks an operand of `br` that must name a block.
    fn target(&mut self, operand: Operand<'a>) -> Option<BlockId> {
        if operand.ty.ty != Type::LABEL {
            return self.wrong_type(
                operand.ty,
                "write `br label %next`, or `br i1 %test, label %then, label %else`",
            );
        }
        self.value(operand)?;
        let span = operand.value.span;
        match self.block_named(span).or_else(|| self.give_up("this target", span))? {
            0 => self.reject(|| {
                Diagnostic::new(
                    Code::InvalidControlFlow,
                    "the first block cannot be the target of a branch",
                )
                .label(span, "this is the function's first block")
                .help("start the function with a new block, which only branches to this one")
            }),
            block => Some(block),
        }
    }

    fn ret(&mut self, statement: &Statement, operand: Option<Operand<'a>>) -> Option<Parts> {
        let found = operand.map_or(Some(Type::VOID), |operand| self.value_type(operand.ty))?;
        let declared = self.body.header?.result.ty;
        if declared.ty.is_valid_result() && declared.ty.broken_rule().is_none() {
            self.expect_type(found, declared.ty, |code| {
                let message = format!(
                    "the function returns {}, not {}",
                    declared.ty.quoted(),
                    found.quoted()
                );
                Diagnostic::new(code, message)
                    .label(
                        operand.map_or(statement.span, |operand| operand.ty.span),
                        "this does not match",
                    )
                    .label(declared.span, "the result type is declared here")
            })?;
        }
        Some((Operation::Return, self.integers(operand.as_slice())?, None))
    }

    fn phi(
        &mut self,
        statement: &Statement,
        ty: &'a WrittenType<'a>,
        incoming: &[(Operand<'a>, Span)],
    ) -> Option<Parts> {
        self.value_type(ty)?;
        let mut check = |&(operand, name): &(Operand<'a>, Span)| {
            self.local(name, Type::LABEL)?;
            let block = self.block_named(name).or_else(|| {
                self.reject(|| {
                    Diagnostic::new(Code::TypeMismatch, "this is not the name of a block")
                        .label(name, "a block is needed here")
                        .help(
                            "each pair is a value and the block that it comes from, as in \
                             `[%x, %then]`",
                        )
                })
            })?;
            let resolved = self.value_for(operand, Usage::PhiFrom(block));
            Some((block, self.integer(operand, resolved)?, name))
        };
        let mut entries = Vec::from_iter(incoming.iter().map(&mut check))
            .into_iter()
            .collect::<Option<Vec<_>>>()?;
        entries.sort_by_key(|&(block, ..)| block);
        let (blocks, operands): (Vec<_>, _) =
            entries.iter().map(|&(block, operand, _)| (block, operand)).unzip();
        self.match_predecessors(statement.opcode, &entries)?;
        if incoming.is_empty() {
            return self.give_up("a `phi` without values", statement.opcode);
        }
        Some((Operation::Phi(blocks.into()), operands, Some(self.width(ty)?)))
    }

    /// Checks that a `phi` has one value for each edge into its block. `entries` is sorted by
    /// block.
    fn match_predecessors(
        &mut self,
        opcode: Span,
        entries: &[(BlockId, typed::Operand, Span)],
    ) -> Option<()> {
        let predecessors = &self.body.flow.as_ref()?.predecessors[self.body.block];
        let matching = entries
            .iter()
            .zip(predecessors)
            .take_while(|((block, ..), from)| block == *from)
            .count();
        let conflicting = entries.array_windows().find(|[(first, one, _), (second, other, _)]| {
            first == second && one.value != other.value
        });
        let (message, span, label) =
            match (entries.get(matching), predecessors.get(matching), conflicting) {
                (Some(&(block, _, name)), from, _) if from.is_none_or(|&from| block < from) => {
                    let label = if predecessors.contains(&block) {
                        "this block already has a value"
                    } else {
                        "this block does not branch to the `phi`"
                    };
                    ("the `phi` has a value too many", name, label)
                }
                (_, Some(&from), _) => {
                    let last =
                        self.body.blocks[from].statements.last().map_or(opcode, |last| last.span);
                    (
                        "the `phi` has no value for one of its predecessors",
                        last,
                        "this branches to the block of the `phi`",
                    )
                }
                (.., Some([_, (_, operand, _)])) => (
                    "the `phi` has two values for one block",
                    operand.span,
                    "this differs from the earlier one",
                ),
                _ => return Some(()),
            };
        self.reject(|| {
            Diagnostic::new(Code::InvalidControlFlow, message)
                .label(opcode, "in this `phi`")
                .label(span, label)
                .help("a `phi` needs one `[value, %block]` for each branch to its own block")
        })
    }
}
