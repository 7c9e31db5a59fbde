//! Translates operators and built-ins to IFJcode20 instructions.

use std::fmt::Write;

use super::FunctionEmitter;
use crate::mir::{
    BinaryOperator, Builtin, Callee, Comparison, Constant, Instruction, Operation, Place, Type,
    UnaryOperator, Value,
};
use crate::runtime::number_format::hex_float;

pub(super) fn constant_text(constant: &Constant) -> String {
    match constant {
        Constant::Bool(truth) => format!("bool@{truth}"),
        Constant::I8(_) | Constant::I16(_) | Constant::I32(_) | Constant::I64(_) => {
            format!("int@{constant}")
        }
        Constant::Float(bits) => {
            format!("float@{}", hex_float(f64::from_bits(*bits)).escape_ascii())
        }
        Constant::Null => "nil@nil".into(),
        Constant::Text(bytes) | Constant::Data(bytes) => {
            bytes.iter().fold("string@".into(), |mut text: String, &byte| {
                let _ = if byte.is_ascii_graphic() && !b"#\\".contains(&byte) {
                    text.write_char(byte.into())
                } else {
                    write!(text, "\\{byte:03}")
                };
                text
            })
        }
    }
}

impl FunctionEmitter<'_, '_> {
    pub(super) fn instruction(&mut self, instruction: &Instruction) {
        let result =
            instruction.results.single().map(|result| self.operand(result)).unwrap_or_default();
        let is_float = |value| self.function.type_of(value) == Type::Float;
        let text = match instruction.operation {
            Operation::Unary(operator, value) => {
                let operand = self.operand(value);
                match operator {
                    // Subtracting from zero would not turn 0.0 into -0.0.
                    UnaryOperator::Negate if is_float(value) => {
                        format!("MUL {result} {operand} float@-0x1p+0")
                    }
                    UnaryOperator::Negate => format!("SUB {result} int@0 {operand}"),
                    UnaryOperator::Not => format!("NOT {result} {operand}"),
                    UnaryOperator::ToFloat => format!("INT2FLOAT {result} {operand}"),
                    UnaryOperator::ToInteger => format!("FLOAT2INT {result} {operand}"),
                    _ => unreachable!("IFJcode20 has no {operator:?}"),
                }
            }
            Operation::Binary(operator, left, right) => {
                let opcode = match operator {
                    BinaryOperator::Add => "ADD",
                    BinaryOperator::Subtract => "SUB",
                    BinaryOperator::Multiply => "MUL",
                    BinaryOperator::Divide if is_float(left) => "DIV",
                    BinaryOperator::Divide => "IDIV",
                    _ => unreachable!("IFJcode20 has no {operator:?}"),
                };
                format!("{opcode} {result} {} {}", self.operand(left), self.operand(right))
            }
            Operation::Compare(comparison, left, right)
                if self.comparison(&result, comparison, left, right) =>
            {
                format!("NOT {result} {result}")
            }
            Operation::Compare(..) => return,
            Operation::Load(Place::Slot(slot)) => {
                format!("MOVE {result} {}", self.name(self.slots[slot]))
            }
            Operation::Store(Place::Slot(slot), value) => {
                format!("MOVE {} {}", self.name(self.slots[slot]), self.operand(value))
            }
            Operation::Call(Callee::Builtin(builtin), ref arguments) => {
                return self.builtin(builtin, &result, arguments);
            }
            _ => unreachable!("IFJcode20 has no pointers or globals"),
        };
        self.push(text);
    }

    /// Emits a comparison into `result`. Returns true if `result` contains its negation instead.
    pub(super) fn comparison(
        &mut self,
        result: &str,
        comparison: Comparison,
        left: Value,
        right: Value,
    ) -> bool {
        let operands = format!("{} {}", self.operand(left), self.operand(right));
        let (opcode, is_negated) = match comparison {
            Comparison::Equal | Comparison::NotEqual => ("EQ", comparison == Comparison::NotEqual),
            Comparison::Less | Comparison::Below => ("LT", false),
            Comparison::Greater => ("GT", false),
            // With a NaN, `a <= b` is not the opposite of `a > b`.
            _ if self.function.type_of(left) == Type::Float => {
                let equal = self.shared("equal");
                self.push(format!("EQ {equal} {operands}"));
                self.push(format!(
                    "{} {result} {operands}",
                    if comparison == Comparison::LessOrEqual { "LT" } else { "GT" }
                ));
                self.push(format!("OR {result} {result} {equal}"));
                return false;
            }
            Comparison::LessOrEqual => ("GT", true),
            Comparison::GreaterOrEqual => ("LT", true),
        };
        self.push(format!("{opcode} {result} {operands}"));
        is_negated
    }

    fn builtin(&mut self, builtin: Builtin, result: &str, arguments: &[Value]) {
        let operands: Vec<_> = arguments.iter().map(|&argument| self.operand(argument)).collect();
        let (opcode, operands) = match builtin {
            Builtin::PrintHexFloat if self.function.as_constant(arguments[0]).is_none() => {
                return self.write_float(&operands[0]);
            }
            Builtin::PrintInteger
            | Builtin::PrintBool
            | Builtin::PrintHexFloat
            | Builtin::PrintText => return self.push(format!("WRITE {}", operands[0])),
            Builtin::ReadText => return self.read(result, "string", Type::Text),
            Builtin::ReadInteger => return self.read(result, "int", Type::I64),
            Builtin::ReadFloat => return self.read(result, "float", Type::Float),
            Builtin::ReadBool => return self.read(result, "bool", Type::Bool),
            Builtin::ReadFailed => ("MOVE", self.shared("failed")),
            Builtin::TextLength => ("STRLEN", operands.join(" ")),
            Builtin::TextByte => ("STRI2INT", operands.join(" ")),
            Builtin::TextFromByte => ("INT2CHAR", operands.join(" ")),
            Builtin::TextJoin => ("CONCAT", operands.join(" ")),
            Builtin::TextSlice if self.function.as_integer(arguments[2]) == Some(1) => {
                ("GETCHAR", operands[..2].join(" "))
            }
            Builtin::TextSlice => ("MOVE", self.slice(&operands[0], &operands[1], &operands[2])),
            _ => unreachable!("IFJcode20 has no {builtin:?}"),
        };
        self.push(format!("{opcode} {result} {operands}"));
    }

    /// Prints a float. `WRITE` alone would show the sign of a NaN, which the other back ends do
    /// not.
    fn write_float(&mut self, float: &str) {
        let shown = self.shared("shown");
        let done = self.new_label();
        self.push(format!("MOVE {shown} {float}"));
        self.jump("JUMPIFEQ", done.clone(), &format!(" {float} {float}"));
        self.push(format!("MOVE {shown} string@nan"));
        self.label(done);
        self.push(format!("WRITE {shown}"));
    }

    /// Emits a read. A failed `READ` stores nil, but the built-in must return zero and set a flag.
    fn read(&mut self, result: &str, type_name: &str, ty: Type) {
        let failed = self.shared("failed");
        let done = self.new_label();
        self.push(format!("READ {result} {type_name}"));
        self.push(format!("MOVE {failed} int@0"));
        self.jump("JUMPIFNEQ", done.clone(), &format!(" {result} nil@nil"));
        self.push(format!("MOVE {result} {}", constant_text(&Constant::zero(ty))));
        self.push(format!("MOVE {failed} int@1"));
        self.label(done);
    }

    /// Emits a loop that builds a substring byte by byte, and returns the variable that contains
    /// it.
    fn slice(&mut self, text: &str, start: &str, length: &str) -> String {
        let [slice, index, end, byte] =
            ["slice", "index", "end", "byte"].map(|purpose| self.shared(purpose));
        let loop_start = self.new_label();
        let done = self.new_label();
        self.push(format!("MOVE {slice} string@"));
        self.push(format!("MOVE {index} {start}"));
        self.push(format!("ADD {end} {start} {length}"));
        self.jump("JUMPIFEQ", done.clone(), &format!(" {index} {end}"));
        self.label(loop_start.clone());
        self.push(format!("GETCHAR {byte} {text} {index}"));
        self.push(format!("CONCAT {slice} {slice} {byte}"));
        self.push(format!("ADD {index} {index} int@1"));
        self.jump("JUMPIFNEQ", loop_start, &format!(" {index} {end}"));
        self.label(done);
        slice
    }
}
