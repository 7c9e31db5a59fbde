//! The text that `advcalc emit mir` prints.

use std::fmt::{self, Display, Formatter};

use super::*;

impl Display for Type {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.write_str(&snake_case(self))
    }
}

impl Display for Constant {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Constant::Bool(truth) => write!(formatter, "{truth}"),
            Constant::I32(value) => write!(formatter, "{value}"),
            Constant::I64(value) => write!(formatter, "{value}"),
            Constant::Float(bits) => write!(formatter, "{:?}", f64::from_bits(*bits)),
            Constant::Null => write!(formatter, "null"),
            Constant::Text(bytes) => write!(formatter, "\"{}\"", bytes.escape_ascii()),
            Constant::Data(bytes) => write!(formatter, "data \"{}\"", bytes.escape_ascii()),
        }
    }
}

impl Display for Module {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        for GlobalData { name, linkage, initial } in self.globals.values() {
            writeln!(
                formatter,
                "{} global @{name}: {} = {initial}",
                snake_case(linkage),
                initial.type_of()
            )?;
        }
        for (index, function) in self.functions.values().enumerate() {
            let separator = if index > 0 || !self.globals.is_empty() { "\n" } else { "" };
            write!(formatter, "{separator}{}", Printer { module: self, function })?;
        }
        Ok(())
    }
}

struct Printer<'a> {
    module: &'a Module,
    function: &'a Function,
}

impl Display for Printer<'_> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let Function { name, linkage, signature, .. } = self.function;
        let (parameters, results) = (list(&signature.parameters), list(&signature.results));
        write!(formatter, "{} function @{name}({parameters}) -> ({results})", snake_case(linkage))?;
        if self.function.blocks.is_empty() {
            return writeln!(formatter);
        }
        writeln!(formatter, " {{")?;
        for (slot, SlotData { name, holds, is_root }) in &self.function.slots {
            let (name, role) = (name.as_deref(), if *is_root { ", a root" } else { "" });
            writeln!(formatter, "    {slot}: {holds}  ; {}{role}", name.unwrap_or("temporary"))?;
        }
        for block in flow::reverse_postorder(self.function) {
            let data = &self.function.blocks[block];
            writeln!(formatter, "{block}({}):", self.declared(data.parameters.iter().copied()))?;
            for Instruction { operation, results, .. } in &data.instructions {
                let results = self.declared(results.iter());
                let equals = if results.is_empty() { "" } else { " = " };
                writeln!(formatter, "    {results}{equals}{}", self.operation(operation))?;
            }
            writeln!(formatter, "    {}", self.terminator(&data.terminator))?;
        }
        writeln!(formatter, "}}")
    }
}

impl Printer<'_> {
    fn operation(&self, operation: &Operation) -> String {
        match *operation {
            Operation::Unary(operator, operand) => {
                format!("{} {}", snake_case(&operator), self.values(&[operand]))
            }
            Operation::Binary(operator, left, right) => {
                format!("{} {}", snake_case(&operator), self.values(&[left, right]))
            }
            Operation::Compare(comparison, left, right) => {
                format!("{} {}", snake_case(&comparison), self.values(&[left, right]))
            }
            Operation::Select(condition, left, right) => {
                format!("select {}", self.values(&[condition, left, right]))
            }
            Operation::Load(place) => format!("load {}", self.place(place)),
            Operation::Store(place, value) => {
                format!("store {}, {}", self.place(place), self.values(&[value]))
            }
            Operation::AddressOf(place) => format!("address_of {}", self.place(place)),
            Operation::Call(Callee::Function(callee), ref arguments) => {
                format!("call @{}({})", self.module.functions[callee].name, self.values(arguments))
            }
            Operation::Call(Callee::Builtin(builtin), ref arguments) => {
                format!("call {}({})", snake_case(&builtin), self.values(arguments))
            }
            Operation::Check { condition, fault, .. } => {
                format!(
                    "check {} else {:?}",
                    self.values(&[condition]),
                    self.module.faults[fault].fault.description()
                )
            }
        }
    }

    fn terminator(&self, terminator: &Terminator) -> String {
        let edges = terminator.edges().iter();
        let edges =
            list(edges.map(|edge| format!("{}({})", edge.target, self.values(&edge.arguments))));
        match terminator {
            Terminator::Jump(_) => format!("jump {edges}"),
            Terminator::Branch(condition, _) => {
                format!("branch {}, {edges}", self.values(&[*condition]))
            }
            Terminator::Return(values) => {
                format!("return {}", self.values(values)).trim_end().into()
            }
            Terminator::Unreachable => "unreachable".into(),
        }
    }

    fn place(&self, place: Place) -> String {
        match place {
            Place::Slot(slot) => slot.to_string(),
            Place::Global(global) => format!("@{}", self.module.globals[global].name),
            Place::Memory { address, offset, .. } => {
                format!("[{} + {offset}]", self.values(&[address]))
            }
        }
    }

    fn values(&self, values: &[Value]) -> String {
        let text = |&value| {
            self.function.as_constant(value).map_or_else(|| format!("{value}"), Constant::to_string)
        };
        list(values.iter().map(text))
    }

    fn declared(&self, values: impl Iterator<Item = Value>) -> String {
        list(values.map(|value| format!("{value}: {}", self.function.type_of(value))))
    }
}

fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// The name of an enum's variant, as `shift_left`.
fn snake_case(variant: &impl fmt::Debug) -> String {
    let mut name = String::new();
    for letter in format!("{variant:?}").chars() {
        if letter.is_ascii_uppercase() && !name.is_empty() {
            name.push('_');
        }
        name.push(letter.to_ascii_lowercase());
    }
    name
}
