//! Random IFJ20 programs, each with a twin in Go. The twin hides its literals behind calls, since
//! Go would compute with them exactly.

use super::twin::{COMPARISONS, Context, Twin, joined, plain, same, twin};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Int,
    Float,
    Text,
    Bool,
}

use Kind::*;

const KINDS: [Kind; 7] = [Int, Int, Int, Int, Float, Text, Bool];
const INTS: [i64; 20] = [
    0,
    0,
    1,
    1,
    2,
    2,
    3,
    4,
    7,
    10,
    255,
    256,
    65536,
    -1,
    -2,
    -8,
    1 << 31,
    1 << 32,
    i64::MAX,
    -i64::MAX,
];
const FLOATS: [&str; 10] =
    ["0.0", "1.0", "0.5", "3.0", "4.0", "0.1", "1e16", "1e308", "5e-324", "11.0"];
const TEXTS: [&str; 8] =
    ["", "a", "b", "ab", r"\x00#\\ \n", r"\xff\x80", "the quick brown fox jumps", "a b"];

/// The sign of a NaN depends on the order of a machine instruction's operands, so it is not shown.
const HELPERS: &str = r#"
func §show(x float64) {
if x != x {
print("nan ")
return
}
print(x, " ")
}
func §cut(s string) string {
r, _ := substr(s, 0, 300)
return r
}
func §first(s string, e int) string {
print(e)
return s
}
func §code(n int, e int) int {
return n + e*1000
}
"#;

struct Generator {
    context: Context<Kind>,
    /// The parameters after the depth, and the results.
    signatures: Vec<(Vec<Kind>, Vec<Kind>)>,
    /// `None` in `main`.
    current: Option<usize>,
}

fn type_name(kind: Kind) -> Twin {
    plain(["int", "float64", "string", "bool"][kind as usize])
}

fn integer(value: i64) -> Twin {
    twin("($0)", "id($0)", &[&plain(value)])
}

fn shown(value: &Twin, kind: Kind) -> Twin {
    same(if kind == Float { "§show($0)\n" } else { "print($0, \" \")\n" }, &[value])
}

pub fn generate(seed: u64) -> Twin {
    let mut generator =
        Generator { context: Context::new(seed), signatures: Vec::new(), current: None };
    for _ in 0..=generator.context.below(5) {
        let (parameters, results) =
            (generator.context.below(5), generator.context.pick(&[0, 1, 1, 1, 2, 3, 4]));
        let signature = (generator.kinds(parameters), generator.kinds(results));
        generator.signatures.push(signature);
    }
    let functions =
        joined((0..generator.signatures.len()).map(|index| generator.function(index)), "");
    let program = same("$0$1$2", &[&plain(HELPERS), &functions, &generator.main()]);
    twin("package main\n$0", "$0", &[&program])
}

impl Generator {
    fn kinds(&mut self, count: usize) -> Vec<Kind> {
        (0..count).map(|_| self.context.pick(&KINDS)).collect()
    }

    fn main(&mut self) -> Twin {
        (self.current, self.context.calls_left) = (None, 12);
        let reads = [(); 4].map(|()| self.definition(&[Int], &plain("§code(inputi())")));
        // A NaN swallows other floats, so only some programs get one.
        let factor = plain(self.context.pick(&["1.0", "1.0", "1e308"]));
        let unknown = same("int2float(§code(inputi())) * $0 * 0.0", &[&factor]);
        let body = [self.definition(&[Float], &unknown), self.statements(12, 3)];
        let variables = self.context.visible().into_iter().map(|each| shown(&each.name, each.kind));
        same(
            "func §main() {\n$0$1$2}\n",
            &[&joined(reads, ""), &joined(body, ""), &joined(variables, "")],
        )
    }

    fn function(&mut self, index: usize) -> Twin {
        let (parameters, results) = self.signatures[index].clone();
        (self.current, self.context.calls_left) = (Some(index), 0);
        self.context.enter();
        let has_named_results = self.context.one_in(3) && !results.is_empty();
        let mut field =
            |kind| same("$0 $1", &[&self.context.declare(kind, true), &type_name(kind)]);
        let fields = joined(
            [plain("depth int")].into_iter().chain(parameters.into_iter().map(&mut field)),
            ", ",
        );
        let result = |&kind| if has_named_results { field(kind) } else { type_name(kind) };
        let result_fields = joined(results.iter().map(result), ", ");
        let mut guard = Twin::default();
        if !self.context.one_in(3) {
            guard = same("if depth <= 0 {\n$0}\n", &[&self.return_statement()]);
            self.context.calls_left = 5;
        }
        let length = self.context.pick(&[0, 1, 2, 5]);
        let body = self.statements(length, 2);
        let end = if has_named_results && self.context.one_in(2) {
            plain("return\n")
        } else {
            self.return_statement()
        };
        self.context.leave();
        same(
            "func §f$0($1) ($2) {\n$3$4$5}\n",
            &[&plain(index), &fields, &result_fields, &guard, &body, &end],
        )
    }

    fn return_statement(&mut self) -> Twin {
        let Some(index) = self.current else { return plain("return\n") };
        let results = self.signatures[index].1.clone();
        let values = match self.context.below(4) {
            0 if results == [Int]
                && let Some(call) = self.call_of(index) =>
            {
                let operator = plain(self.context.pick(&["+", "*"]));
                same("$0 $1 $2", &[&self.expression(Int, 1), &operator, &call])
            }
            1 if let Some(call) = self.call_of(index) => {
                return same(
                    if results.is_empty() { "$0\nreturn\n" } else { "return $0\n" },
                    &[&call],
                );
            }
            _ => self.expressions(&results, 2),
        };
        same("return $0\n", &[&values])
    }

    fn statements(&mut self, count: usize, depth: usize) -> Twin {
        joined((0..count).map(|_| self.statement(depth)), "")
    }

    fn block(&mut self, depth: usize) -> Twin {
        self.context.enter();
        let count = self.context.below(4);
        let mut body = self.statements(count, depth - 1);
        if self.current.is_some() && self.context.one_in(5) {
            body = same("$0$1", &[&body, &self.return_statement()]);
        }
        self.context.leave();
        same("{\n$0}", &[&body])
    }

    fn statement(&mut self, depth: usize) -> Twin {
        let kind = self.context.pick(&KINDS);
        match self.context.below(14) {
            0 | 1 if depth > 0 => self.conditional(depth),
            2 | 3 if depth > 0 => self.repetition(depth),
            4 | 5 if let Some(target) = self.context.writable(kind) => {
                same("$0 = $1\n", &[&target, &self.expression(kind, 3)])
            }
            6 if let Some(target) = self.context.writable(kind).filter(|_| kind != Bool) => {
                let (operator, value) = match kind {
                    Text => ("+", self.literal(Text)),
                    _ => (self.context.pick(&["+", "-", "*"]), self.expression(kind, 2)),
                };
                same("$0 $1= $2\n", &[&target, &plain(operator), &value])
            }
            7 if let [Some(first), Some(second), Some(third)] =
                [(); 3].map(|()| self.context.writable(kind)) =>
            {
                same("$0, $1, $2 = $1, $2, $0\n", &[&first, &second, &third])
            }
            8 | 9
                if let index = self.context.below(self.signatures.len())
                    && let Some(call) = self.call_of(index) =>
            {
                let results = self.signatures[index].1.clone();
                if results.is_empty() {
                    same("$0\n", &[&call])
                } else {
                    self.definition(&results, &call)
                }
            }
            10 | 11 => shown(&self.expression(kind, 3), kind),
            12 => {
                let (kind, call) = self.fallible_builtin(kind == Int, 2);
                self.definition(&[kind, Int], &call)
            }
            _ => {
                let kinds = [kind, self.context.pick(&KINDS)];
                let values = self.expressions(&kinds, 2);
                self.definition(&kinds, &values)
            }
        }
    }

    fn definition(&mut self, kinds: &[Kind], values: &Twin) -> Twin {
        let names = joined(kinds.iter().map(|&kind| self.context.declare(kind, true)), ", ");
        twin("$0 := $1\n", "$0 := $1\nuse($0)\n", &[&names, values])
    }

    fn conditional(&mut self, depth: usize) -> Twin {
        let start = same("if $0 $1", &[&self.expression(Bool, 2), &self.block(depth)]);
        match self.context.below(4) {
            0 => same("$0 else $1", &[&start, &self.conditional(depth)]),
            1 => same("$0 else $1\n", &[&start, &self.block(depth)]),
            _ => same("$0\n", &[&start]),
        }
    }

    fn repetition(&mut self, depth: usize) -> Twin {
        let (start, comparison, bound, step) = self.context.loop_shape(i64::MAX);
        let mut bound = integer(bound);
        if (start, comparison) == (0, "<") && self.context.one_in(2) {
            bound = same("$0 - $0 / 5 * 5", &[&self.leaf(Int)]);
        }
        self.context.enter();
        self.context.repeats *= 4;
        let counter = self.context.declare(Int, false);
        let mut condition = same("$0 $1 $2", &[&counter, &plain(comparison), &bound]);
        if self.context.one_in(5) {
            condition = same("$0 && $1", &[&condition, &self.expression(Bool, 1)]);
        }
        let body = self.block(depth);
        self.context.repeats /= 4;
        self.context.leave();
        same(
            "for $0 := $1; $2; $0 += $3 $4\n",
            &[&counter, &integer(start), &condition, &plain(step), &body],
        )
    }

    fn call_of(&mut self, index: usize) -> Option<Twin> {
        self.context.may_call().then(|| {
            let depth = plain(if self.current.is_some() { "depth - 1" } else { "3" });
            let arguments =
                self.signatures[index].0.clone().into_iter().map(|kind| self.expression(kind, 1));
            same("§f$0($1)", &[&plain(index), &joined([depth].into_iter().chain(arguments), ", ")])
        })
    }

    fn fallible_builtin(&mut self, gives_int: bool, depth: usize) -> (Kind, Twin) {
        let (text, number) = (self.expression(Text, depth), self.expression(Int, depth.min(1)));
        match self.context.below(4) {
            _ if gives_int => (Int, same("ord($0, $1)", &[&text, &number])),
            0 => (Text, same("chr($0)", &[&number])),
            _ => (Text, same("substr($0, $1, $2)", &[&text, &number, &self.leaf(Int)])),
        }
    }

    fn expressions(&mut self, kinds: &[Kind], depth: usize) -> Twin {
        joined(kinds.iter().map(|&kind| self.expression(kind, depth)), ", ")
    }

    fn literal(&mut self, kind: Kind) -> Twin {
        match kind {
            Int => integer(self.context.pick(&INTS)),
            Float => twin("$0", "id[float64]($0)", &[&plain(self.context.pick(&FLOATS))]),
            Text => plain(format!("\"{}\"", self.context.pick(&TEXTS))),
            Bool => plain(self.context.one_in(2)),
        }
    }

    fn leaf(&mut self, kind: Kind) -> Twin {
        self.context
            .variable(kind)
            .filter(|_| !self.context.one_in(4))
            .unwrap_or_else(|| self.literal(kind))
    }

    fn expression(&mut self, kind: Kind, depth: usize) -> Twin {
        if depth == 0 || self.context.one_in(5) {
            return self.leaf(kind);
        }
        let (depth, index) = (depth - 1, self.context.below(self.signatures.len()));
        let (template, operands): (&str, &[Kind]) = match (kind, self.context.below(12)) {
            (_, 0 | 1)
                if self.signatures[index].1 == [kind]
                    && let Some(call) = self.call_of(index) =>
            {
                return call;
            }
            (Int | Text, 2) => {
                let call = self.fallible_builtin(kind == Int, depth).1;
                return same(if kind == Int { "§code($0)" } else { "§first($0)" }, &[&call]);
            }
            (Int | Float, 3 | 4) => return self.division(kind, depth),
            (Int, 5) if self.context.one_in(2) => ("id(len($0))", &[Text]),
            (Int, 5) => ("float2int($0)", &[Float]),
            (Float, 5) => ("int2float($0)", &[Int]),
            (Int | Float, 6) => ("(-$0)", &[kind]),
            (Int | Float, 7 | 8) => ("($0 * $1)", &[kind, kind]),
            (Int | Float, 9) => ("($0 - $1)", &[kind, kind]),
            (Int | Float, _) => ("($0 + $1)", &[kind, kind]),
            (Text, _) => ("§cut($0 + $1)", &[Text, Text]),
            (Bool, 2) => ("(!$0)", &[Bool]),
            (Bool, 3) => ("($0 && $1)", &[Bool, Bool]),
            (Bool, 4) => ("($0 || $1)", &[Bool, Bool]),
            (Bool, 5 | 6) => return self.related_comparisons(),
            (Bool, _) => {
                let compared = self.context.pick(&KINDS);
                let allowed = &COMPARISONS[..if compared == Bool { 2 } else { 6 }];
                (&format!("($0 {} $1)", self.context.pick(allowed)), &[compared, compared])
            }
        };
        let operands: Vec<Twin> =
            operands.iter().map(|&kind| self.expression(kind, depth)).collect();
        twin(
            &template.replace("id(", "(").replace('§', ""),
            template,
            &operands.iter().collect::<Vec<_>>(),
        )
    }

    /// Two tests of the same operands, of which the first may decide the second.
    fn related_comparisons(&mut self) -> Twin {
        let kind = self.context.pick(&[Int, Float, Text]);
        let operands = [self.leaf(kind), self.leaf(kind)];
        let [first, second] = [(); 2].map(|()| self.context.pick(&COMPARISONS));
        let joiner = self.context.pick(&["&&", "||"]);
        let (left, right) = self.context.pick(&[("$0", "$1"), ("$1", "$0")]);
        same(&format!("($0 {first} $1 {joiner} {left} {second} {right})"), &operands.each_ref())
    }

    /// A divisor is seldom zero, since that ends the program.
    fn division(&mut self, kind: Kind, depth: usize) -> Twin {
        let divisor = match (self.context.variable(kind), self.context.below(30)) {
            (Some(variable), 0) => variable,
            (Some(variable), 1..12) if kind == Int => same("($0 * 2 + 1)", &[&variable]),
            _ if kind == Int => integer(self.context.pick(&INTS[2..])),
            _ => twin("$0", "id[float64]($0)", &[&plain(self.context.pick(&FLOATS[1..]))]),
        };
        if kind == Int && self.context.one_in(3) {
            return twin(
                "($0 - $0 / $1 * $1)",
                "($0 - divide($0, $1) * $1)",
                &[&self.leaf(Int), &divisor],
            );
        }
        twin("($0 / $1)", "divide($0, $1)", &[&self.expression(kind, depth), &divisor])
    }
}
