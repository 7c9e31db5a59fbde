//! The LLVM listing in the course's published form, which students compare with theirs byte for
//! byte. Where that form would be wrong or undefined for an operation's actual operands, a correct
//! sequence is written for that one operation.

use std::io::{self, Write};

use super::typed::{Action, Program, Statement, StepKind, Variable};
use crate::mir::{BinaryOperator, Type, evaluate};

const FLUSH_SIZE: usize = 64 << 10;
/// LLVM cuts local names at 1,024 bytes.
const LONGEST_NAME: usize = 1_000;

#[derive(Clone, Copy)]
enum Operand {
    Literal(i64),
    Register(u32),
}

struct Listing<'a> {
    program: &'a Program,
    text: Vec<u8>,
    /// `i32` or `i64`.
    integer: [u8; 3],
    print_call: String,
    last_register: u32,
    is_allocated: Vec<bool>,
    /// Operands not yet used, with their values.
    stack: Vec<(Operand, i64)>,
}

pub(crate) fn write(program: &Program, output: &mut dyn Write) -> io::Result<()> {
    let (integer, format, size) =
        if program.dialect.integer == Type::I32 { ("i32", "%d", 4) } else { ("i64", "%lld", 6) };
    let array = format!("[{size} x i8]");
    let header = format!(
        "; ModuleID = 'advcalc2ir'\ndeclare i32 @printf(i8*, ...)\n@print.str = constant {array} c\"{format}\\0A\\00\"\n\ndefine i32 @main() {{\n"
    );
    let mut listing = Listing {
        program,
        text: header.into_bytes(),
        integer: std::array::from_fn(|index| integer.as_bytes()[index]),
        print_call: format!(
            "call i32 (i8*, ...) @printf(i8* getelementptr ({array}, {array}* @print.str, i32 0, i32 0), {integer} "
        ),
        last_register: 0,
        is_allocated: vec![false; program.variable_names.len()],
        stack: Vec::new(),
    };
    for statement in &program.statements {
        listing.statement(statement);
        if listing.text.len() >= FLUSH_SIZE {
            output.write_all(&listing.text)?;
            listing.text.clear();
        }
    }
    output.write_all(&listing.put("ret i32 0\n}\n").text)
}

impl Listing<'_> {
    fn statement(&mut self, statement: &Statement) {
        if let Action::Assign(variable) = statement.action
            && !std::mem::replace(&mut self.is_allocated[variable as usize], true)
        {
            self.variable(variable).put(" = alloca ").integer().put("\n");
        }
        for step in self.program.steps_of(statement) {
            let result = match (step.kind, &self.stack[..]) {
                (StepKind::Read(variable), _) => self
                    .register()
                    .put("load ")
                    .integer()
                    .put(", ")
                    .integer()
                    .put("* ")
                    .variable(variable)
                    .finish_line(),
                (StepKind::Not, &[.., (operand, _)]) => self
                    .register()
                    .put("xor ")
                    .integer()
                    .put(" ")
                    .operand(operand)
                    .put(", -1")
                    .finish_line(),
                (StepKind::Binary(operator), &[.., left, right]) => {
                    self.binary(operator, left, right, step.value)
                }
                _ => Operand::Literal(step.value),
            };
            self.stack.truncate(self.stack.len() - step.kind.operand_count());
            self.stack.push((result, step.value));
        }
        let Some((value, _)) = self.stack.pop() else { return };
        if let Action::Assign(variable) = statement.action {
            self.put("store ")
                .integer()
                .put(" ")
                .operand(value)
                .put(", ")
                .integer()
                .put("* ")
                .variable(variable)
                .put("\n");
        } else {
            self.last_register += 1;
            self.text.extend_from_slice(self.print_call.as_bytes());
            self.operand(value).put(")\n");
        }
    }

    fn binary(
        &mut self,
        operator: BinaryOperator,
        (left, left_value): (Operand, i64),
        (right, right_value): (Operand, i64),
        result: i64,
    ) -> Operand {
        use BinaryOperator::*;
        let width = i64::from(self.program.dialect.width());
        let overflows = right_value == -1 && left_value == i64::MIN >> (64 - width);
        match operator {
            Add | Offset => self.instruction("add", left, right),
            Subtract => self.instruction("sub", left, right),
            Multiply => self.instruction("mul", left, right),
            Divide if overflows => self.instruction("mul", left, right),
            Remainder if overflows => self.instruction("srem", left, Operand::Literal(1)),
            Divide | DivideUnsigned => self.instruction("sdiv", left, right),
            Remainder | RemainderUnsigned => self.instruction("srem", left, right),
            And => self.instruction("and", left, right),
            Or => self.instruction("or", left, right),
            Xor => self.instruction("xor", left, right),
            ShiftLeft | ShiftRight => {
                let count = if (0..width).contains(&right_value) {
                    right
                } else {
                    self.instruction("and", right, Operand::Literal(width - 1))
                };
                self.instruction(if operator == ShiftLeft { "shl" } else { "ashr" }, left, count)
            }
            RotateLeft | RotateRight => {
                let is_right =
                    self.published_rotation(operator, left_value, right_value) == Some(result);
                self.rotate(operator, left, right, is_right)
            }
        }
    }

    /// What the published five instructions compute, unless one of their shifts is undefined.
    fn published_rotation(&self, operator: BinaryOperator, value: i64, count: i64) -> Option<i64> {
        let (integer, width) =
            (self.program.dialect.integer, i64::from(self.program.dialect.width()));
        let count = Some(count.rem_euclid(width)).filter(|&count| count != 0)?;
        let left_count = if operator == BinaryOperator::RotateLeft { count } else { width - count };
        let shift = |operator, count| evaluate::integer(operator, integer, value, count);
        Some(
            shift(BinaryOperator::ShiftLeft, left_count)?
                | shift(BinaryOperator::ShiftRight, width - left_count)?,
        )
    }

    fn rotate(
        &mut self,
        operator: BinaryOperator,
        value: Operand,
        count: Operand,
        as_published: bool,
    ) -> Operand {
        let width = Operand::Literal(self.program.dialect.width().into());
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
    fn instruction(&mut self, name: &str, left: Operand, right: Operand) -> Operand {
        self.register()
            .put(name)
            .put(" ")
            .integer()
            .put(" ")
            .operand(left)
            .put(",")
            .operand(right)
            .finish_line()
    }

    /// Starts a line that defines the next register.
    fn register(&mut self) -> &mut Self {
        self.last_register += 1;
        self.operand(Operand::Register(self.last_register)).put(" = ")
    }

    fn finish_line(&mut self) -> Operand {
        Operand::Register(self.put("\n").last_register)
    }

    fn operand(&mut self, operand: Operand) -> &mut Self {
        let mut digits = itoa::Buffer::new();
        match operand {
            Operand::Literal(value) => self.put(digits.format(value)),
            Operand::Register(number) => self.put("%").put(digits.format(number)),
        }
    }

    fn variable(&mut self, variable: Variable) -> &mut Self {
        let name = &self.program.variable_names[variable as usize];
        if name.len() > LONGEST_NAME {
            self.put(&format!("%{}.{variable}", &name[..LONGEST_NAME]))
        } else {
            self.put("%").put(name)
        }
    }

    #[inline(always)]
    fn integer(&mut self) -> &mut Self {
        self.text.extend_from_slice(&self.integer);
        self
    }

    #[inline(always)]
    fn put(&mut self, text: &str) -> &mut Self {
        self.text.extend_from_slice(text.as_bytes());
        self
    }
}
