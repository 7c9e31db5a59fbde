//! Random IFJ20 programs, each with a twin in Go. The twin hides its literals behind calls, since
//! Go would compute with them exactly.

mod expressions;
mod loops;
mod statements;

use super::features::Feature;
use super::twin::{Context, Twin, joined, plain, same, twin};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Int,
    Float,
    Text,
    Bool,
}

use Kind::*;

const HELPERS: &str = r#"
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

fn shown(value: &Twin) -> Twin {
    same("print($0, \" \")\n", &[value])
}

pub fn generate(seed: u64) -> Twin {
    let mut generator =
        Generator { context: Context::new(seed), signatures: Vec::new(), current: None };
    let longest = if generator.context.features.has(Feature::LongSignatures) { 20 } else { 4 };
    for _ in 0..=generator.context.below(5) {
        let parameters = generator.context.below(longest + 1);
        let results = generator.context.pick(&[0, 1, 1, 1, 2, 3, 4]);
        let signature = (generator.kinds(parameters), generator.kinds(results));
        generator.signatures.push(signature);
    }
    let functions =
        joined((0..generator.signatures.len()).map(|index| generator.function(index)), "");
    let program = same("$0$1$2", &[&plain(HELPERS), &functions, &generator.main()]);
    twin("package main\n$0", "$0", &[&program])
}

impl Generator {
    fn kind(&mut self) -> Kind {
        match self.context.below(7) {
            0 => Bool,
            1 | 2 if self.context.features.has(Feature::Reals) => Float,
            3 | 4 if self.context.features.has(Feature::Texts) => Text,
            _ => Int,
        }
    }

    fn kinds(&mut self, count: usize) -> Vec<Kind> {
        (0..count).map(|_| self.kind()).collect()
    }

    fn main(&mut self) -> Twin {
        self.current = None;
        self.context.calls_left = 12;
        let reads = [(); 4].map(|()| self.definition(&[Int], &plain("§code(inputi())")));
        // A NaN swallows other floats, so only some programs get one.
        let factor = plain(self.context.pick(&["1.0", "1.0", "1e308"]));
        let unknown = same("int2float(§code(inputi())) * $0 * 0.0", &[&factor]);
        let mut body = vec![self.definition(&[Float], &unknown), self.statements(12, 3)];
        if self.context.features.has(Feature::Crowds) && self.context.one_in(25) {
            body.push(self.crowd());
        }
        let variables = self.context.visible().into_iter().map(|each| shown(&each.name));
        same(
            "func §main() {\n$0$1$2}\n",
            &[&joined(reads, ""), &joined(body, ""), &joined(variables, "")],
        )
    }

    fn function(&mut self, index: usize) -> Twin {
        let (parameters, results) = self.signatures[index].clone();
        self.current = Some(index);
        self.context.calls_left = 0;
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
            guard = same("if $0 {\n$1}\n", &[&self.context.depth_test(), &self.return_statement()]);
            self.context.calls_left = 5;
        }
        let length = self.context.pick(&[0, 1, 2, 5]);
        let body = self.statements(length, 2);
        let end = if has_named_results && self.context.one_in(2) {
            plain("return\n")
        } else if !results.is_empty() && self.context.features.has(Feature::MissingReturns) {
            let parts = [&self.leaf(Int), &self.return_statement()];
            twin("if $0 != 7 {\n$1}\n", "if $0 != 7 {\n$1}\nos.Exit(6)\npanic(0)\n", &parts)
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
        let values = match self.context.wants_tail_call().then(|| self.context.below(2)) {
            Some(0)
                if results == [Int]
                    && let Some(call) = self.call_of(index) =>
            {
                let template = self.context.pick(&["$0 + $1", "$1 + $0", "$0 * $1", "$0 - $1"]);
                same(template, &[&self.expression(Int, 1), &call])
            }
            Some(_) if let Some(call) = self.call_of(index) => {
                return same(
                    if results.is_empty() { "$0\nreturn\n" } else { "return $0\n" },
                    &[&call],
                );
            }
            _ => self.expressions(&results, 2),
        };
        same("return $0\n", &[&values])
    }
}
