//! Converts the parsed lines of one function to blocks and instructions.

use std::collections::BTreeMap;

use cranelift_entity::EntityRef;

use super::grammar::{Line, Statement, Term};
use super::words::{Named, constant, number};
use super::{Result, origin_at};
use crate::mir::{
    Access, BinaryOperator, Block, Builtin, Callee, Comparison, Edge, Function, Instruction,
    Module, Name, Operation, Place, Results, Slot, SlotData, Terminator, Trap, Type, UnaryOperator,
    Value,
};

pub(super) struct Body<'a> {
    pub module: &'a mut Module,
    pub function: &'a mut Function,
}

impl Body<'_> {
    pub fn read(&mut self, lines: &[Line]) -> Result<()> {
        self.declare_values(lines)?;
        let mut current = None;
        for line in lines {
            match line {
                Line::Slot { is_root, declaration: (_, ty), name } => {
                    let name = name.map(Name::from);
                    self.function.slots.push(SlotData {
                        name,
                        holds: Type::named(ty)?,
                        is_root: *is_root,
                    });
                }
                Line::Block { is_cold, name, parameters } => {
                    let block = self.block(name)?;
                    self.function.blocks[block].is_cold = *is_cold;
                    for (name, _) in parameters {
                        self.function.blocks[block].parameters.push(Value::new(number(name, "v")?));
                    }
                    current = Some(block);
                }
                Line::Statement(statement) => {
                    self.statement(current.ok_or("code must be in a block")?, statement)?
                }
            }
        }
        Ok(())
    }

    /// Creates the declared values before any constant, so that `v3` in the text is value number 3.
    fn declare_values(&mut self, lines: &[Line]) -> Result<()> {
        let mut types = BTreeMap::new();
        for line in lines {
            if let Line::Block { parameters: declared, .. }
            | Line::Statement(Statement { results: declared, .. }) = line
            {
                for (name, ty) in declared {
                    types.insert(number(name, "v")?, Type::named(ty)?);
                }
            }
        }
        for (number, ty) in types {
            while self.function.value_count() <= number {
                self.function.new_value(ty);
            }
        }
        Ok(())
    }

    fn statement(&mut self, block: Block, statement: &Statement) -> Result<()> {
        let origin = origin_at(self.module, statement.span);
        let terminator = match (statement.opcode, &statement.operands[..]) {
            ("jump", [edge]) => Terminator::Jump(self.edge(edge)?),
            ("branch", [condition, if_true, if_false]) => {
                let edges = [self.edge(if_true)?, self.edge(if_false)?];
                Terminator::Branch(self.value(condition)?, edges)
            }
            ("return", values) => Terminator::Return(self.values(values)?),
            ("unreachable", []) => Terminator::Unreachable,
            (opcode, operands) => {
                let operation = self.operation(opcode, operands)?;
                // An instruction's results have consecutive numbers.
                let first =
                    statement.results.first().map_or(Ok(0), |(name, _)| number(name, "v"))?;
                let results = Results::new(first..first + statement.results.len());
                let instruction = Instruction { operation, results, origin };
                self.function.blocks[block].instructions.push(instruction);
                return Ok(());
            }
        };
        self.function.blocks[block].end_with(terminator, origin);
        Ok(())
    }

    fn operation(&mut self, opcode: &str, operands: &[Term]) -> Result<Operation> {
        Ok(match (opcode, operands) {
            ("load", [place]) => Operation::Load(self.place(place)?),
            ("store", [place, value]) => Operation::Store(self.place(place)?, self.value(value)?),
            ("address_of", [place]) => Operation::AddressOf(self.place(place)?),
            ("select", [condition, left, right]) => {
                Operation::Select(self.value(condition)?, self.value(left)?, self.value(right)?)
            }
            ("call", [Term::Applied(name, arguments)]) => {
                let callee = match Builtin::named(name) {
                    Ok(builtin) => Callee::Builtin(builtin),
                    Err(_) => Callee::Function(super::function_named(self.module, name)?),
                };
                Operation::Call(callee, self.values(arguments)?.into())
            }
            ("check", [condition, Term::Text(message), rest @ ..]) => {
                // The text has only the message. The other fields do not matter to the passes, so
                // they are copied from an arbitrary trap.
                let trap = self.module.traps.add(Trap {
                    message: String::from_utf8_lossy(message).into_owned().into(),
                    shows_detail: !rest.is_empty(),
                    ..Trap::stack_overflow(self.module.failure_status)
                });
                let detail = self.value(rest.first().unwrap_or(&Term::Word("0_i32")))?;
                Operation::Check { condition: self.value(condition)?, trap, detail }
            }
            (_, [operand]) => Operation::Unary(UnaryOperator::named(opcode)?, self.value(operand)?),
            (_, [left, right]) if let Ok(comparison) = Comparison::named(opcode) => {
                Operation::Compare(comparison, self.value(left)?, self.value(right)?)
            }
            (_, [left, right]) => Operation::Binary(
                BinaryOperator::named(opcode)?,
                self.value(left)?,
                self.value(right)?,
            ),
            _ => return Err(format!("`{opcode}` has the wrong operands")),
        })
    }

    fn place(&mut self, term: &Term) -> Result<Place> {
        match term {
            Term::Word(word) if let Some(name) = word.strip_prefix('@') => {
                let found = self.module.globals.iter().find(|(_, data)| *data.name == *name);
                Ok(Place::Global(found.ok_or_else(|| format!("there is no global {word}"))?.0))
            }
            Term::Word(word) => Ok(Place::Slot(Slot::new(number(word, "slot")?))),
            Term::Memory(access, address, offset) => Ok(Place::Memory {
                address: self.value(address)?,
                offset: offset.parse().map_err(|_| format!("`{offset}` is not an offset"))?,
                access: Access::named(access)?,
            }),
            _ => Err(format!("{term:?} is not a place")),
        }
    }

    fn edge(&mut self, term: &Term) -> Result<Edge> {
        let Term::Applied(name, arguments) = term else {
            return Err(format!("{term:?} is not a block with arguments"));
        };
        Ok(Edge { target: self.block(name)?, arguments: self.values(arguments)? })
    }

    /// Returns the named block, first creating any missing blocks, so that `block3` is number 3.
    fn block(&mut self, name: &str) -> Result<Block> {
        let block = Block::new(number(name, "block")?);
        while !self.function.blocks.is_valid(block) {
            self.function.new_block();
        }
        Ok(block)
    }

    fn values(&mut self, terms: &[Term]) -> Result<Vec<Value>> {
        terms.iter().map(|term| self.value(term)).collect()
    }

    fn value(&mut self, term: &Term) -> Result<Value> {
        match term {
            Term::Word(word) if let Ok(number) = number(word, "v") => Ok(Value::new(number)),
            _ => Ok(self.function.constant(constant(term)?)),
        }
    }
}
