//! The LLVM listing in the course's published form, which students compare with theirs byte for
//! byte. Where that form would be wrong or undefined for an operation's actual operands, a correct
//! sequence is written for that one operation.

pub(super) mod sources;
mod text;

use std::io::{self, Write};

use super::typed::{Computation, Program, Step, Variable};
use crate::mir::{BinaryOperator, Type, evaluate};
use text::{Buffer, Line, Word};

/// LLVM cuts local names at 1,024 bytes.
const LONGEST_NAME: usize = 1_000;

/// `WIDTH` is a constant so that the type's name costs nothing to write.
struct Listing<'a, const WIDTH: u32> {
    program: &'a Program,
    text: Buffer,
    print_call: String,
    /// The next one to be defined.
    register: Word,
    short_names: Vec<Option<Word>>,
    /// What each variable holds, once it is allocated.
    values: Vec<Option<i64>>,
    /// Operands not yet used, with their values.
    stack: Vec<(Word, i64)>,
}

pub(crate) fn write(program: &Program, output: &mut dyn Write) -> io::Result<()> {
    match program.dialect.width() {
        32 => write_with::<32>(program, "%d", output),
        _ => write_with::<64>(program, "%lld", output),
    }
}

fn write_with<const WIDTH: u32>(
    program: &Program,
    format: &str,
    output: &mut dyn Write,
) -> io::Result<()> {
    let array = format!("[{} x i8]", format.len() + 2);
    write!(
        output,
        "; ModuleID = 'advcalc2ir'\n\
         declare i32 @printf(i8*, ...)\n\
         @print.str = constant {array} c\"{format}\\0A\\00\"\n\n\
         define i32 @main() {{\n"
    )?;
    let address = format!("getelementptr ({array}, {array}* @print.str, i32 0, i32 0)");
    let mut listing = Listing::<WIDTH> {
        program,
        text: Buffer::default(),
        print_call: format!("call i32 (i8*, ...) @printf(i8* {address}, i{WIDTH} "),
        register: Word::new("%1").expect("it is short"),
        short_names: program.variable_names.iter().map(|name| Word::new(name)).collect(),
        values: vec![None; program.variable_names.len()],
        stack: Vec::new(),
    };
    let mut statements =
        program.steps.list.chunk_by(|_, next| !matches!(next, Step::Statement { .. })).peekable();
    text::stream(output, |buffer| {
        listing.text = std::mem::take(buffer);
        while !listing.text.is_full()
            && let Some(statement) = statements.next()
        {
            listing.statement(statement);
        }
        *buffer = std::mem::take(&mut listing.text);
        statements.peek().is_some()
    })?;
    output.write_all(b"ret i32 0\n}\n")
}

impl<const WIDTH: u32> Listing<'_, WIDTH> {
    const TYPE: Type = if WIDTH == 32 { Type::I32 } else { Type::I64 };
    const INTEGER: &'static str = if WIDTH == 32 { "i32 " } else { "i64 " };
    const POINTER: &'static str = if WIDTH == 32 { ", i32* " } else { ", i64* " };

    /// The published form depends on the operands' values, so they are worked out on the way.
    fn statement(&mut self, steps: &[Step]) {
        let integer = Self::INTEGER.trim_ascii_end();
        if let [.., Step::Assign(variable)] = *steps
            && self.values[variable as usize].is_none()
        {
            self.variable(variable, " = alloca ");
            self.text.line(|line| line.put(integer).put("\n"));
        }
        for &step in steps {
            match step {
                Step::Read(variable) => {
                    let result = self.define("load", |line| line.put(integer).put(Self::POINTER));
                    self.variable(variable, "\n");
                    self.stack.push((result, self.values[variable as usize].unwrap_or(0)));
                }
                Step::Compute(computation) => {
                    let result = self.compute(computation);
                    self.stack.push(result);
                }
                Step::Assign(variable) => {
                    let (operand, value) = self.pop();
                    self.values[variable as usize] = Some(value);
                    self.text.line(|line| {
                        line.put("store ").put(Self::INTEGER).word(&operand).put(Self::POINTER)
                    });
                    self.variable(variable, "\n");
                }
                Step::Print => {
                    let (operand, _) = self.pop();
                    // The call has a result, and so takes a number, though none is shown.
                    self.register.take_next();
                    self.text.line(|line| line.put(&self.print_call).word(&operand).put(")\n"));
                }
                _ => {}
            }
        }
    }

    #[inline(always)]
    fn compute(&mut self, computation: Computation) -> (Word, i64) {
        let literal = |value| (Word::number(value), value);
        match computation {
            Computation::Literal(value) => literal(value.into()),
            Computation::WideLiteral(index) => {
                literal(self.program.steps.wide_literals[index as usize])
            }
            Computation::Unary(_) => {
                let (operand, value) = self.pop();
                let flipped =
                    self.define("xor", |line| line.put(Self::INTEGER).word(&operand).put(", -1\n"));
                (flipped, !value)
            }
            Computation::Binary(operator) => {
                let right = self.pop();
                let left = self.pop();
                let value = evaluate::integer(operator, Self::TYPE, left.1, right.1).unwrap_or(0);
                (self.binary(operator, left, right, value), value)
            }
            _ => unreachable!("the course's dialects have no other steps"),
        }
    }

    #[inline(always)]
    fn pop(&mut self) -> (Word, i64) {
        self.stack.pop().expect("the checker has counted the operands")
    }

    #[inline(always)]
    fn binary(
        &mut self,
        operator: BinaryOperator,
        (left, left_value): (Word, i64),
        (right, right_value): (Word, i64),
        result: i64,
    ) -> Word {
        use BinaryOperator::*;
        let width = i64::from(WIDTH);
        // In LLVM the smallest value by -1 is undefined, and so is a shift by the width or more.
        let overflows = right_value == -1 && left_value == i64::MIN >> (64 - width);
        match operator {
            Add | Offset => self.instruction("add", left, right),
            Subtract => self.instruction("sub", left, right),
            Multiply => self.instruction("mul", left, right),
            Divide if overflows => self.instruction("mul", left, right),
            Remainder if overflows => self.instruction("srem", left, Word::number(1)),
            Divide | DivideUnsigned => self.instruction("sdiv", left, right),
            Remainder | RemainderUnsigned => self.instruction("srem", left, right),
            And => self.instruction("and", left, right),
            Or => self.instruction("or", left, right),
            Xor => self.instruction("xor", left, right),
            ShiftLeft | ShiftRight | ShiftRightUnsigned => {
                let count = if (0..width).contains(&right_value) {
                    right
                } else {
                    self.instruction("and", right, Word::number(width - 1))
                };
                self.instruction(if operator == ShiftLeft { "shl" } else { "ashr" }, left, count)
            }
            RotateLeft | RotateRight => {
                let is_right =
                    self.published_rotation(operator, left_value, right_value) == Some(result);
                self.rotate(operator, left, right, is_right)
            }
            Minimum | Maximum | Extract | Pack => unreachable!("AdvCalc++ has no {operator:?}"),
        }
    }

    /// What the published five instructions compute, unless one of their shifts is undefined.
    fn published_rotation(&self, operator: BinaryOperator, value: i64, count: i64) -> Option<i64> {
        let width = i64::from(WIDTH);
        let count = Some(count.rem_euclid(width)).filter(|&count| count != 0)?;
        let left_count = if operator == BinaryOperator::RotateLeft { count } else { width - count };
        let shift = |operator, count| evaluate::integer(operator, Self::TYPE, value, count);
        Some(
            shift(BinaryOperator::ShiftLeft, left_count)?
                | shift(BinaryOperator::ShiftRight, width - left_count)?,
        )
    }

    fn rotate(
        &mut self,
        operator: BinaryOperator,
        value: Word,
        count: Word,
        as_published: bool,
    ) -> Word {
        let width = Word::number(WIDTH.into());
        // The published form shifts the sign in, and by the whole width for a count of 0.
        let right_shift = if as_published { "ashr" } else { "lshr" };
        let (first_shift, second_shift) = if operator == BinaryOperator::RotateLeft {
            ("shl", right_shift)
        } else {
            (right_shift, "shl")
        };
        let count = self.instruction("urem", count, width);
        let first = self.instruction(first_shift, value, count);
        let mut rest = self.instruction("sub", width, count);
        if !as_published {
            rest = self.instruction("urem", rest, width);
        }
        let second = self.instruction(second_shift, value, rest);
        self.instruction("or", first, second)
    }

    #[inline(always)]
    fn instruction(&mut self, name: &str, left: Word, right: Word) -> Word {
        self.define(
            name,
            #[inline(always)]
            |line| line.put(Self::INTEGER).word(&left).put(",").word(&right).put("\n"),
        )
    }

    /// Writes an instruction that defines the next register, and gives that register.
    #[inline(always)]
    fn define(&mut self, name: &str, operands: impl FnOnce(Line) -> Line) -> Word {
        let result = self.register.take_next();
        self.text.line(
            #[inline(always)]
            |line| operands(line.word(&result).put(" = ").put(name).put(" ")),
        );
        result
    }

    #[inline(always)]
    fn variable(&mut self, variable: Variable, then: &str) {
        let name = &self.program.variable_names[variable as usize];
        match &self.short_names[variable as usize] {
            Some(name) => self.text.line(|line| line.put("%").word(name).put(then)),
            None if name.len() <= LONGEST_NAME => self.text.put(&format!("%{name}{then}")),
            None => self.text.put(&format!("%{}.{variable}{then}", &name[..LONGEST_NAME])),
        }
    }
}
