//! This module generates random programs that use the whole subset. Their branches go anywhere, so
//! some loops have several entries, and a counter of backward branches makes every program end. A
//! few programs have undefined behaviour.

use std::fmt::Write;

use fastrand::Rng;

const WIDTHS: [u32; 8] = [1, 8, 16, 32, 32, 32, 64, 64];
pub const OPERATORS: [&str; 13] = [
    "add", "sub", "mul", "and", "or", "xor", "shl", "lshr", "ashr", "sdiv", "udiv", "srem", "urem",
];
pub const PREDICATES: [&str; 10] =
    ["eq", "ne", "slt", "sle", "sgt", "sge", "ult", "ule", "ugt", "uge"];
/// Each format, as LLVM writes it, with the widths of its arguments.
const FORMATS: [(&str, &[u32]); 6] = [
    ("%d\\0A", &[32]),
    ("%lld %llu\\0A", &[64, 64]),
    ("%u%% %#x %-6i|%+05d\\0A", &[32, 32, 32, 32]),
    ("%hhd %hu %lo %.3X\\0A", &[32, 32, 64, 32]),
    ("<%c>\\0A", &[32]),
    ("text\\\\\\0A", &[]),
];

pub struct Generator {
    random: Rng,
    /// Whether the text uses `ptr`, which only LLVM 19 reads.
    has_opaque_pointers: bool,
    /// Whether the text has the attributes and alignments that clang writes.
    is_like_clang: bool,
    /// The longest run of instructions in a block.
    size: usize,
    text: String,
    /// The result width and the parameter widths of each function so far.
    functions: Vec<(Option<u32>, Vec<u32>)>,
    /// The names and widths of the values that can be used here.
    values: Vec<(String, u32)>,
    variables: Vec<(String, u32)>,
    name_count: usize,
    /// The definitions that take a number, in order. Their names are replaced when the function
    /// ends.
    numbered: Vec<String>,
}

impl Generator {
    pub fn program(seed: u64, size: usize, may_use_ptr: bool) -> String {
        let mut random = Rng::with_seed(seed);
        let mut generator = Self {
            has_opaque_pointers: random.bool() && may_use_ptr,
            is_like_clang: random.bool(),
            random,
            size,
            text: String::new(),
            functions: Vec::new(),
            values: Vec::new(),
            variables: Vec::new(),
            name_count: 0,
            numbered: Vec::new(),
        };
        let functions =
            String::from_iter((0..generator.random.usize(..3)).map(|_| generator.function(false)));
        let functions = functions + &generator.function(true);
        generator.with_declarations(&functions)
    }

    fn with_declarations(&self, functions: &str) -> String {
        let mut text = String::from("; ModuleID = 'random'\n");
        if self.is_like_clang {
            text += "source_filename = \"a.c\"\n";
        }
        for (index, (format, _)) in FORMATS
            .iter()
            .enumerate()
            .filter(|(index, _)| functions.contains(&format!("@.s{index}")))
        {
            let linkage = if self.is_like_clang { "private unnamed_addr " } else { "" };
            writeln!(
                text,
                "@.s{index} = {linkage}constant {} c\"{format}\\00\"",
                array_type(format)
            )
            .unwrap();
        }
        text += functions;
        writeln!(text, "declare i32 @printf({}, ...)", self.pointer_to("i8")).unwrap();
        for (side, width) in
            ["l", "r"].into_iter().flat_map(|side| [1, 8, 16, 32, 64].map(|width| (side, width)))
        {
            if functions.contains(&format!("@llvm.fsh{side}.i{width}(")) {
                writeln!(
                    text,
                    "declare i{width} @llvm.fsh{side}.i{width}(i{width}, i{width}, i{width})"
                )
                .unwrap();
            }
        }
        if self.is_like_clang {
            text += "attributes #0 = { noinline nounwind optnone \"frame-pointer\"=\"all\" }\n";
        }
        text
    }

    fn pointer_to(&self, ty: &str) -> String {
        if self.has_opaque_pointers { "ptr".into() } else { format!("{ty}*") }
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.random.usize(..items.len())].clone()
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.random.usize(..count) == 0
    }

    /// Returns a new name, which ends in `_` so that it is not the start of another one.
    fn name(&mut self) -> String {
        self.name_count += 1;
        format!("v{}_", self.name_count)
    }

    fn maybe_number(&mut self, name: &str) {
        if self.random.bool() {
            self.numbered.push(name.into());
        }
    }

    fn line(&mut self, line: &str) {
        writeln!(self.text, "  {line}").unwrap();
    }

    fn define(&mut self, width: u32, instruction: &str) -> String {
        let name = self.name();
        self.maybe_number(&name);
        self.line(&format!("%{name} = {instruction}"));
        self.values.push((format!("%{name}"), width));
        format!("%{name}")
    }

    fn literal(&mut self, width: u32) -> String {
        let smallest = i64::MIN >> (64 - width);
        let any = self.random.i64(..) >> (64 - width);
        match width {
            1 => self.pick(&["true", "false", "0", "1"]).into(),
            _ => self.pick(&[0, 1, -1, 2, 7, -100, smallest, !smallest, any, any]).to_string(),
        }
    }

    fn value(&mut self, width: u32) -> String {
        let fitting = Vec::from_iter(self.values.iter().filter(|value| value.1 == width).cloned());
        if fitting.is_empty() || self.one_in(4) {
            self.literal(width)
        } else {
            self.pick(&fitting).0
        }
    }

    fn arguments(&mut self, widths: &[u32]) -> Vec<String> {
        let attribute = if self.is_like_clang { " noundef" } else { "" };
        widths.iter().map(|&width| format!("i{width}{attribute} {}", self.value(width))).collect()
    }

    fn function(&mut self, is_main: bool) -> String {
        (self.values, self.variables, self.numbered) = Default::default();
        let result =
            if is_main { Some(32) } else { Some(self.pick(&WIDTHS)).filter(|_| !self.one_in(5)) };
        let widths = Vec::from_iter(
            (0..if is_main { 0 } else { self.random.usize(..5) }).map(|_| self.pick(&WIDTHS)),
        );
        let mut parameters = Vec::new();
        for &width in &widths {
            let name = self.name();
            self.maybe_number(&name);
            parameters.push(format!("i{width} %{name}"));
            self.values.push((format!("%{name}"), width));
        }
        let name = if is_main { "main".into() } else { format!("f{}", self.functions.len()) };
        let (before, after) = if self.is_like_clang { ("dso_local ", " #0") } else { ("", "") };
        self.text = format!(
            "define {before}{} @{name}({}){after} {{\n",
            type_name(result),
            parameters.join(", ")
        );
        self.body(result);
        self.functions.push((result, widths));
        let numbered = self.numbered.iter().enumerate().filter(|(_, name)| !name.is_empty());
        numbered.fold(self.text.clone() + "}\n", |text, (number, name)| {
            text.replace(name, &number.to_string())
        })
    }

    fn body(&mut self, result: Option<u32>) {
        let count = self.pick(&[1, 1, 2, 3, 5]);
        let labels = Vec::from_iter((0..count).map(|_| self.name()));
        // Each block ends by computing one value, which the `phi` instructions of its successors
        // use.
        let phi_width = self.pick(&WIDTHS);
        let outputs = Vec::from_iter((0..count).map(|_| self.name()));
        let targets = Vec::from_iter((0..count).map(|block| match count - block {
            1 => vec![],
            _ if self.one_in(4) => vec![self.random.usize(block + 1..count)],
            _ => vec![self.random.usize(1..count), self.random.usize(block + 1..count)],
        }));
        let mut from_entry = 0;
        for block in 0..count {
            if block == 0 && self.random.bool() {
                self.numbered.push(labels[0].clone());
            } else {
                self.maybe_number(&labels[block]);
                writeln!(self.text, "{}:", labels[block]).unwrap();
            }
            let edges = targets
                .iter()
                .enumerate()
                .flat_map(|(from, to)| to.iter().filter(|&&to| to == block).map(move |_| from));
            let edges = Vec::from_iter(edges);
            let phis = Vec::from_iter(
                (0..if edges.is_empty() { 0 } else { self.random.usize(..3) }).map(|_| self.name()),
            );
            for name in &phis {
                // In a loop of one block, the `phi` instructions may read each other.
                let other = format!("%{}", self.pick(&phis));
                let incoming = edges.iter().map(|&from| {
                    let value =
                        if from == block { other.clone() } else { format!("%{}", outputs[from]) };
                    format!("[ {value}, %{} ]", labels[from])
                });
                self.line(&format!(
                    "%{name} = phi i{phi_width} {}",
                    Vec::from_iter(incoming).join(", ")
                ));
                self.values.push((format!("%{name}"), phi_width));
            }
            if block == 0 {
                self.allocate();
            }
            (0..self.random.usize(1..=self.size)).for_each(|_| self.instruction());
            if count > 1 {
                let [left, right] = [(); 2].map(|()| self.value(phi_width));
                self.line(&format!("%{} = xor i{phi_width} {left}, {right}", outputs[block]));
            }
            self.terminate(&targets[block], block, &labels, result);
            from_entry = if block == 0 { self.values.len() } else { from_entry };
            self.values.truncate(from_entry);
        }
    }

    fn allocate(&mut self) {
        self.variables.push(("%fuel".into(), 32));
        for index in 0..self.random.usize(1..3) {
            let width = self.pick(&WIDTHS);
            self.variables.push((format!("%\"x {index}\""), width));
        }
        for (name, width) in self.variables.clone() {
            let alignment = if self.is_like_clang { ", align 8" } else { "" };
            self.line(&format!("{name} = alloca i{width}{alignment}"));
            let value = if name == "%fuel" { "5".into() } else { self.value(width) };
            if name == "%fuel" || !self.one_in(20) {
                self.line(&format!(
                    "store i{width} {value}, {} {name}{alignment}",
                    self.pointer_to(&format!("i{width}"))
                ));
            }
        }
        self.variables.remove(0);
    }

    fn terminate(
        &mut self,
        targets: &[usize],
        block: usize,
        labels: &[String],
        result: Option<u32>,
    ) {
        let line = match *targets {
            [target] => format!("br label %{}", labels[target]),
            [first, second] => {
                let condition = if first > block {
                    self.value(1)
                } else {
                    let pointer = self.pointer_to("i32");
                    let fuel = self.define(32, &format!("load i32, {pointer} %fuel"));
                    let less = self.define(32, &format!("sub nsw i32 {fuel}, 1"));
                    self.line(&format!("store i32 {less}, {pointer} %fuel"));
                    self.define(1, &format!("icmp sgt i32 {less}, 0"))
                };
                format!("br i1 {condition}, label %{}, label %{}", labels[first], labels[second])
            }
            _ => result
                .map_or("ret void".into(), |width| format!("ret i{width} {}", self.value(width))),
        };
        self.line(&line);
    }

    fn instruction(&mut self) {
        let width = self.pick(&WIDTHS);
        let [left, right, third] = [(); 3].map(|()| self.value(width));
        let (variable, size) = self.pick(&self.variables.clone());
        let pointer = format!("{} {variable}", self.pointer_to(&format!("i{size}")));
        let (width, instruction) = match self.random.usize(..15) {
            0..5 => (width, self.binary(width, left, right)),
            5 => (1, format!("icmp {} i{width} {left}, {right}", self.pick(&PREDICATES))),
            6 => (width, format!("select i1 {}, i{width} {left}, i{width} {right}", self.value(1))),
            7 | 8 => match self.pick(&WIDTHS) {
                // Freezing an undefined value would give any result, so only a literal is frozen.
                to if to == width => (width, format!("freeze i{width} {}", self.literal(width))),
                to if to < width => (to, format!("trunc i{width} {left} to i{to}")),
                to => (to, format!("{} i{width} {left} to i{to}", self.pick(&["sext", "zext"]))),
            },
            9 => (size, format!("load i{size}, {pointer}")),
            10 => {
                let value = self.value(size);
                return self.line(&format!("store i{size} {value}, {pointer}"));
            }
            11 => {
                let side = self.pick(&["l", "r"]);
                (
                    width,
                    format!(
                        "call i{width} @llvm.fsh{side}.i{width}(i{width} {left}, i{width} {right}, i{width} {third})"
                    ),
                )
            }
            12 | 13 if !self.functions.is_empty() => {
                let index = self.random.usize(..self.functions.len());
                let (result, widths) = self.functions[index].clone();
                let call = format!(
                    "call {} @f{index}({})",
                    type_name(result),
                    self.arguments(&widths).join(", ")
                );
                let Some(width) = result else { return self.line(&call) };
                (width, call)
            }
            _ => return self.print(None),
        };
        let result = self.define(width, &instruction);
        if self.size > 3 && self.random.bool() {
            let wide = if width < 64 {
                self.define(64, &format!("sext i{width} {result} to i64"))
            } else {
                result
            };
            self.print(Some(wide));
        }
    }

    fn binary(&mut self, width: u32, left: String, mut right: String) -> String {
        let operator = self.pick(&OPERATORS);
        let flags: &[&str] = match operator {
            "add" | "sub" | "mul" | "shl" => &["nsw ", "nuw ", "nuw nsw "],
            "lshr" | "ashr" | "sdiv" | "udiv" => &["exact "],
            _ => &[""],
        };
        let flag = if self.one_in(15) { self.pick(flags) } else { "" };
        if operator.contains("sh") && !self.one_in(20) {
            right = self.define(width, &format!("and i{width} {right}, {}", width - 1));
        } else if (operator.ends_with("div") || operator.ends_with("rem")) && !self.one_in(20) {
            right = self.define(width, &format!("or i{width} {right}, 1"));
        }
        format!("{operator} {flag}i{width} {left}, {right}")
    }

    /// Prints a 64-bit value, or else random values in a random format.
    fn print(&mut self, value: Option<String>) {
        let index = if value.is_some() { 1 } else { self.random.usize(..FORMATS.len()) };
        let (format, widths) = FORMATS[index];
        let array = array_type(format);
        let address = match self.has_opaque_pointers {
            true => format!("ptr @.s{index}"),
            false => {
                format!("i8* getelementptr inbounds ({array}, {array}* @.s{index}, i64 0, i32 0)")
            }
        };
        let mut arguments = [vec![address], self.arguments(widths)].concat();
        if let Some(value) = value {
            arguments[1] = format!("i64 {value}");
        }
        let call =
            format!("call i32 ({}, ...) @printf({})", self.pointer_to("i8"), arguments.join(", "));
        if self.random.bool() {
            self.define(32, &call);
        } else {
            self.numbered.push(String::new());
            self.line(&call);
        }
    }
}

fn type_name(width: Option<u32>) -> String {
    width.map_or("void".into(), |width| format!("i{width}"))
}

fn array_type(format: &str) -> String {
    format!("[{} x i8]", format.replace("\\\\", "_").replace("\\0A", "_").len() + 1)
}
