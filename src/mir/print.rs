//! The IR as text, for `advcalc emit mir`. It leaves out nothing that a pass depends on, so the
//! parser can read it back.

use std::fmt::{self, Display, Formatter};

use super::{
    Callee, Constant, Fault, Function, GlobalData, Instruction, Module, Operation, Origin, Place,
    SlotData, Terminator, Type, Value, flow,
};
use crate::diagnostics::printable;
use crate::source::{Location, Source};

impl Display for Type {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.write_str(&snake_case(self))
    }
}

impl Display for Constant {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Constant::Bool(truth) => write!(formatter, "{truth}"),
            Constant::I8(value) => write!(formatter, "{value}"),
            Constant::I16(value) => write!(formatter, "{value}"),
            Constant::I32(value) => write!(formatter, "{value}"),
            Constant::I64(value) => write!(formatter, "{value}"),
            Constant::Float(bits) => write!(formatter, "{:?}", f64::from_bits(*bits)),
            Constant::Null => write!(formatter, "null"),
            Constant::Text(bytes) => write!(formatter, "\"{}\"", bytes.escape_ascii()),
            Constant::Data(bytes) => write!(formatter, "data \"{}\"", bytes.escape_ascii()),
        }
    }
}

/// A line of the listing, and the code in the source that it stands for.
struct Line {
    text: String,
    origin: Option<Origin>,
}

impl From<String> for Line {
    fn from(text: String) -> Self {
        Self { text, origin: None }
    }
}

/// Each instruction is followed by its origin: `; 7`, or `; 20 > 7` if line 20 inlined it.
pub(crate) fn listing(module: &Module, sources: &[Source]) -> String {
    let mut listing = String::new();
    for GlobalData { name, linkage, initial, .. } in module.globals.values() {
        let of = initial.type_of();
        let initial = constant_text(initial);
        listing += &format!("{} global @{name}: {of} = {initial}\n", snake_case(linkage));
    }
    for (role, function) in [("entry", module.entry), ("initialiser", module.initialiser)] {
        if let Some(id) = function {
            listing += &format!("{role} @{}\n", module.functions[id].name);
        }
    }
    for function in module.functions.values() {
        if !listing.is_empty() {
            listing.push('\n');
        }
        for Line { text, origin } in (Printer { module, function }).lines() {
            listing += &match origin {
                Some(origin) => format!("{text:<47} ; {}\n", path(module, sources, origin)),
                None => format!("{text}\n"),
            };
        }
    }
    listing
}

/// A chain of inlined calls can be as long as the program, so the middle of a long one is left out.
fn path(module: &Module, sources: &[Source], origin: Origin) -> String {
    const LONGEST: usize = 5;
    let place = |Location { file, span }| {
        let line = sources[file].line_number(span.start);
        match sources {
            [_] => line.to_string(),
            _ => format!("{}:{line}", printable(sources[file].name())),
        }
    };
    let mut places: Vec<_> = module.origins.path(origin).take(LONGEST + 1).map(place).collect();
    if places.len() > LONGEST {
        places.truncate(LONGEST - 2);
        places.extend(["…".into(), place(module.origins.location(origin))]);
    }
    places.join(" > ")
}

struct Printer<'a> {
    module: &'a Module,
    function: &'a Function,
}

impl Printer<'_> {
    fn lines(&self) -> Vec<Line> {
        let Function { name, linkage, signature, .. } = self.function;
        let parameters = list(&signature.parameters);
        let results = list(&signature.results);
        let header =
            format!("{} function @{name}({parameters}) -> ({results})", snake_case(linkage));
        if self.function.blocks.is_empty() {
            return vec![header.into()];
        }
        let mut lines = vec![Line::from(header + " {")];
        for (slot, SlotData { name, holds, is_root }) in &self.function.slots {
            let name = name.as_ref().map_or(String::new(), |name| format!(" named {name}"));
            let role = if *is_root { "root " } else { "" };
            lines.push(format!("    {role}{slot}: {holds}{name}").into());
        }
        for block in flow::reverse_postorder(self.function) {
            let data = &self.function.blocks[block];
            lines.push(
                format!("{block}({}):", self.declared(data.parameters.iter().copied())).into(),
            );
            for Instruction { operation, results, origin } in &data.instructions {
                let results = self.declared(results.iter());
                let equals = if results.is_empty() { "" } else { " = " };
                let text = format!("    {results}{equals}{}", self.operation(operation));
                lines.push(Line { text, origin: Some(*origin) });
            }
            let text = format!("    {}", self.terminator(&data.terminator));
            lines.push(Line { text, origin: Some(data.terminator_origin) });
        }
        lines.push(Line::from("}".to_owned()));
        lines
    }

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
            Operation::Check { condition, fault, detail } => {
                let Fault { message, shows_detail, .. } = &self.module.faults[fault];
                let check = format!("check {}, {message:?}", self.values(&[condition]));
                if *shows_detail { format!("{check}, {}", self.values(&[detail])) } else { check }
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
            Place::Memory { address, offset, access } => {
                format!("{} [{} + {offset}]", snake_case(&access), self.values(&[address]))
            }
        }
    }

    fn values(&self, values: &[Value]) -> String {
        let text = |&value| {
            self.function.as_constant(value).map_or_else(|| format!("{value}"), constant_text)
        };
        list(values.iter().map(text))
    }

    fn declared(&self, values: impl Iterator<Item = Value>) -> String {
        list(values.map(|value| format!("{value}: {}", self.function.type_of(value))))
    }
}

/// An integer without a suffix is an `i64`.
fn constant_text(constant: &Constant) -> String {
    match constant.type_of() {
        narrow @ (Type::I8 | Type::I16 | Type::I32) => format!("{constant}_{narrow}"),
        _ => constant.to_string(),
    }
}

fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// The name of an enum's variant, as `shift_left`.
pub(super) fn snake_case(variant: &impl fmt::Debug) -> String {
    let mut name = String::new();
    for letter in format!("{variant:?}").chars() {
        if letter.is_ascii_uppercase() && !name.is_empty() {
            name.push('_');
        }
        name.push(letter.to_ascii_lowercase());
    }
    name
}
