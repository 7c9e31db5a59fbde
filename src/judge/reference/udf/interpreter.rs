//! A tree-walking interpreter for valid UDF programs: statements, calls and output.

use rustc_hash::FxHashSet;

use super::feature;
use super::memory::{Address, GaveUp, Memory, Value};
use crate::judge::reference::{Notes, RunSetup};
use crate::lang::syntax::descend;
use crate::lang::udf::ENTRY_NAME;
use crate::lang::udf::typed::{
    Definition, Expression, ExpressionKind, File, Statement, StatementKind, SymbolIndex,
};
use crate::lang::udf::types::Type;
use crate::runtime::number_format;

/// The limit is low because a compiled program has only the usual 8 MiB of stack.
const MAX_CALL_DEPTH: usize = 2_000;
const PRINTED_DIGITS: usize = 7;

enum Completion<'a> {
    Next,
    Break,
    Continue,
    Return(Value<'a>),
}

pub(super) struct Interpreter<'a, 'n> {
    pub notes: &'n mut Notes,
    pub text: &'a [u8],
    pub memory: Memory<'a>,
    /// The address of each global, indexed by symbol.
    pub globals: Vec<Address>,
    /// The addresses of the current function's locals, followed by the arrays from its `objects`.
    pub frame: Vec<Address>,
    /// The lowest-numbered block that was changed during the innermost `watching_effects`, or
    /// `usize::MAX` if there is none. Printing counts as a change to block 0.
    pub oldest_change: usize,
    /// The blocks of the tensors that two variables may share: those that were assigned from a
    /// load, a call or another assignment.
    pub shared: FxHashSet<usize>,
    file: &'a File<'a>,
    output: Vec<u8>,
    steps_left: u64,
    calls: Vec<SymbolIndex>,
}

impl<'a, 'n> Interpreter<'a, 'n> {
    /// Runs the program, and returns its output and its exit status.
    pub fn run(
        file: &'a File<'a>,
        setup: RunSetup<'a>,
        notes: &'n mut Notes,
    ) -> Result<(Vec<u8>, u8), GaveUp> {
        let mut interpreter = Self {
            notes,
            text: setup.source.text(),
            memory: Memory::default(),
            globals: Vec::new(),
            frame: Vec::new(),
            oldest_change: usize::MAX,
            shared: FxHashSet::default(),
            file,
            output: Vec::new(),
            steps_left: setup.max_steps,
            calls: Vec::new(),
        };
        for symbol in &file.symbols {
            let value = match (&symbol.definition, symbol.ty) {
                (Some(Definition::Variable(Some(initialiser))), _) => {
                    interpreter.value(initialiser)?
                }
                (Some(Definition::Variable(None)), Some(ty)) => interpreter.zero(ty)?,
                _ => Value::Unset,
            };
            interpreter.globals.push(interpreter.memory.allocate(vec![value]));
        }
        let entry = file.symbols.iter().position(|symbol| symbol.name.text == ENTRY_NAME);
        let status = interpreter.invoke(entry.ok_or(GaveUp)?, &[])?.int().unwrap_or(0);
        Ok((interpreter.output, status as u8))
    }

    pub fn spend(&mut self, steps: u64) -> Result<(), GaveUp> {
        self.steps_left = self.steps_left.checked_sub(steps).ok_or(GaveUp)?;
        Ok(())
    }

    pub fn invoke(
        &mut self,
        function: SymbolIndex,
        arguments: &[Value<'a>],
    ) -> Result<Value<'a>, GaveUp> {
        let symbol = &self.file.symbols[function];
        let Some(Definition::Function(body)) = &symbol.definition else {
            return self.library(symbol.name.text, arguments);
        };
        if self.calls.len() >= MAX_CALL_DEPTH {
            return Err(GaveUp);
        }
        self.spend(body.locals.len() as u64)?;
        self.notes.add_if(self.calls.contains(&function), feature::RECURSION);
        let values =
            (0..body.locals.len()).map(|local| arguments.get(local).unwrap_or(&Value::Unset));
        let frame = values.map(|&value| self.memory.allocate(vec![value])).collect();
        let callers_frame = std::mem::replace(&mut self.frame, frame);
        self.calls.push(function);
        let completion = self.statements(body.statements)?;
        self.calls.pop();
        for address in std::mem::replace(&mut self.frame, callers_frame) {
            self.memory.free(address);
        }
        Ok(if let Completion::Return(value) = completion { value } else { Value::Unset })
    }

    /// Calls a library function. A function is supported only if the course's manual names it, and
    /// it needs no command-line arguments.
    fn library(&mut self, name: &str, arguments: &[Value<'a>]) -> Result<Value<'a>, GaveUp> {
        match (name, arguments) {
            ("argc", []) => Ok(Value::Int(1)),
            ("atoi", [Value::String(digits)]) if digits.iter().all(u8::is_ascii_digit) => {
                String::from_utf8_lossy(digits).parse().map(Value::Int).or(Err(GaveUp))
            }
            _ => Err(GaveUp),
        }
    }

    fn statements(&mut self, statements: &'a [Statement<'a>]) -> Result<Completion<'a>, GaveUp> {
        for statement in statements {
            match descend(|| self.statement(statement))? {
                Completion::Next => {}
                jump => return Ok(jump),
            }
        }
        Ok(Completion::Next)
    }

    fn statement(&mut self, statement: &'a Statement<'a>) -> Result<Completion<'a>, GaveUp> {
        self.spend(1)?;
        match &statement.kind {
            StatementKind::Evaluate(expression) => self.effect(expression)?,
            StatementKind::Write(item) => self.write(item)?,
            StatementKind::Break => return Ok(Completion::Break),
            StatementKind::Continue => return Ok(Completion::Continue),
            StatementKind::Return(None) => return Ok(Completion::Return(Value::Unset)),
            StatementKind::Return(Some(value)) => return self.value(value).map(Completion::Return),
            StatementKind::If { arms, otherwise } => {
                for (condition, body) in *arms {
                    if self.holds(condition)? {
                        return self.statements(body);
                    }
                }
                return self.statements(otherwise);
            }
            StatementKind::For { conditions, steps, body } => loop {
                self.spend(1)?;
                if let Some((last, earlier)) = conditions.split_last() {
                    earlier.iter().try_for_each(|condition| self.effect(condition))?;
                    if !self.holds(last)? {
                        break;
                    }
                }
                match self.statements(body)? {
                    Completion::Break => break,
                    Completion::Return(value) => return Ok(Completion::Return(value)),
                    _ => steps.iter().try_for_each(|step| self.effect(step))?,
                }
            },
        }
        Ok(Completion::Next)
    }

    fn effect(&mut self, expression: &'a Expression<'a>) -> Result<(), GaveUp> {
        let is_assignment = matches!(expression.kind, ExpressionKind::Assign(..));
        self.notes.add_if(!is_assignment && expression.ty != Type::Void, feature::DROPPED_VALUE);
        self.evaluate(expression).map(drop)
    }

    fn holds(&mut self, condition: &'a Expression<'a>) -> Result<bool, GaveUp> {
        self.notes.unspecified_if(condition.ty != Type::Int, "a condition that is not an int");
        Ok(!matches!(self.value(condition)?, Value::Int(0) | Value::Real(0.0) | Value::Null))
    }

    fn write(&mut self, item: &'a Expression<'a>) -> Result<(), GaveUp> {
        let start = self.output.len();
        let value = self.value(item)?;
        let is_later_item = self.text[..item.span.start as usize].trim_ascii_end().ends_with(b",");
        self.notes.unspecified_if(
            is_later_item && self.output.len() > start,
            "an item of `write` that prints",
        );
        match (item.ty, value) {
            (Type::Tensor(shape), _) => {
                let dimensions = item.ty.to_string().replacen('t', "T", 1);
                self.output.extend(dimensions.bytes());
                self.write_cells(shape, &self.memory.cells(value)?);
            }
            (_, Value::Int(number)) => self.output.extend(number.to_string().bytes()),
            (_, Value::Real(number)) => self.write_real(number),
            (_, Value::String(bytes)) => self.output.extend(bytes),
            _ => self.notes.unspecified("printing a null string"),
        }
        self.oldest_change = 0;
        self.spend((self.output.len() - start) as u64)
    }

    fn write_cells(&mut self, shape: &[u32], cells: &[f64]) {
        let [size, inner @ ..] = shape else { return self.write_real(cells[0]) };
        for (index, part) in cells.chunks(cells.len() / *size as usize).enumerate() {
            self.output.extend(if index == 0 { "[" } else { ", " }.bytes());
            descend(|| self.write_cells(inner, part));
        }
        self.output.push(b']');
    }

    fn write_real(&mut self, number: f64) {
        // The course's library misprints some powers of ten outside this range.
        let is_moderate = number == 0.0 || (1e-10..1e20).contains(&number.abs());
        self.notes.unspecified_if(!is_moderate, "printing a very large or small real");
        self.output.extend(&*number_format::scientific(number, PRINTED_DIGITS));
    }
}
