//! Prints the instructions of the published listing as text.

use super::instructions::{BatchCode, Instruction, Operand};
use crate::lang::calc::Program;
use crate::lang::calc::typed::Variable;

/// The length to which variable names are shortened. LLVM truncates local names at 1,024 bytes.
const MAX_NAME_LENGTH: usize = 1_000;
const TYPICAL_LINE_LENGTH: usize = 40;

/// The parts of the text that depend on the program, formatted once in advance.
pub(super) struct Templates {
    pub declarations: String,
    /// The name of the integer type, with a space on each side. It is an array so that copying it
    /// needs no call of `memcpy`.
    integer: [u8; 5],
    print_call: String,
    variables: Vec<String>,
    /// The whole instruction that loads each variable, apart from its result.
    loads: Vec<String>,
}

impl Templates {
    pub fn of(program: &Program) -> Self {
        let width = program.dialect.width();
        let (integer, format) = if width == 32 { (*b" i32 ", "%d") } else { (*b" i64 ", "%lld") };
        let array = format!("[{} x i8]", format.len() + 2);
        let address = format!("getelementptr ({array}, {array}* @print.str, i32 0, i32 0)");
        let variable = |(number, name): (usize, &str)| match name.len() {
            ..=MAX_NAME_LENGTH => format!("%{name}"),
            _ => format!("%{}.{number}", &name[..MAX_NAME_LENGTH]),
        };
        let names = program.variable_names.iter().map(AsRef::as_ref);
        let variables = Vec::from_iter(names.enumerate().map(variable));
        let load = |name| format!(" = load i{width}, i{width}* {name}");
        Self {
            declarations: format!(
                "; ModuleID = 'advcalc2ir'\n\
                 declare i32 @printf(i8*, ...)\n\
                 @print.str = constant {array} c\"{format}\\0A\\00\"\n\n"
            ),
            integer,
            print_call: format!("call i32 (i8*, ...) @printf(i8* {address}, i{width} "),
            loads: variables.iter().map(load).collect(),
            variables,
        }
    }

    /// Returns the text of `code`, with one line for each instruction.
    pub fn text(&self, code: &BatchCode, first_register: usize) -> Vec<u8> {
        // Each register is printed twice, but formatted only once.
        let mut buffers = vec![itoa::Buffer::new(); code.register_count];
        let registers =
            buffers.iter_mut().zip(first_register..).map(|(buffer, number)| buffer.format(number));
        let mut printer = Printer {
            text: Vec::with_capacity(TYPICAL_LINE_LENGTH * code.instructions.len()),
            templates: self,
            registers: registers.collect(),
            next_register: 0,
        };
        code.instructions.iter().for_each(|&(instruction, _)| printer.line(instruction));
        printer.text
    }
}

/// A printer that appends strings directly, which is several times as fast as `write!`.
struct Printer<'a> {
    text: Vec<u8>,
    templates: &'a Templates,
    registers: Vec<&'a str>,
    next_register: usize,
}

impl Printer<'_> {
    fn line(&mut self, instruction: Instruction) {
        let &Templates { integer, ref print_call, ref variables, ref loads, .. } = self.templates;
        let name = |variable: Variable| &variables[variable as usize];
        let [bare_integer @ .., _space] = integer;
        match instruction {
            Instruction::Alloca(variable) => {
                self.put(name(variable)).put(" = alloca").put(bare_integer)
            }
            Instruction::Store(value, variable) => {
                self.put("store").put(integer).operand(value);
                self.put(",").put(bare_integer).put("* ").put(name(variable))
            }
            Instruction::Print(value) => {
                self.next_register += 1;
                self.put(print_call).operand(value).put(")")
            }
            Instruction::Load(variable) => self.result().put(&loads[variable as usize]),
            Instruction::Not(operand) => {
                self.result().put(" = xor").put(integer).operand(operand).put(", -1")
            }
            Instruction::Binary(opcode, left, right) => {
                self.result().put(" = ").put(opcode).put(integer);
                self.operand(left).put(",").operand(right)
            }
        }
        .put("\n");
    }

    /// Prints the register that the current instruction defines.
    fn result(&mut self) -> &mut Self {
        self.next_register += 1;
        self.operand(Operand::Register(self.next_register - 1))
    }

    fn operand(&mut self, operand: Operand) -> &mut Self {
        match operand {
            Operand::Constant(value) => self.put(itoa::Buffer::new().format(value)),
            Operand::Register(index) => {
                let number = self.registers[index];
                self.put("%").put(number)
            }
        }
    }

    fn put(&mut self, text: impl AsRef<[u8]>) -> &mut Self {
        self.text.extend_from_slice(text.as_ref());
        self
    }
}
