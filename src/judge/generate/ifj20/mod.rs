//! Random IFJ20 programs, each with an oracle program in Go. The oracle wraps its literals in
//! calls, since Go would otherwise evaluate constant expressions exactly.

mod calls;
mod expressions;
mod loops;
mod statements;

use super::choices::{Choices, MakesChoices};
use super::context::GeneratorContext;
use super::oracle::{WithOracle, joined, paired, plain, same};
use super::swarm::{Profile, SwarmFeature};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum ValueKind {
    Int,
    Float,
    Text,
    Bool,
}

use ValueKind::{Bool, Float, Int, Text};

/// The helper functions of differential programs.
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

#[derive(Clone)]
struct Signature {
    /// The parameters, apart from the recursion depth.
    parameters: Vec<ValueKind>,
    results: Vec<ValueKind>,
}

pub(super) struct Generator {
    pub context: GeneratorContext<ValueKind>,
    /// The program's input, with at most one line for each call that `read` generates.
    pub input: String,
    signatures: Vec<Signature>,
    /// The index of the function that is being generated, or `None` in `main`.
    current: Option<usize>,
    /// The names of the current function's results, if it names them.
    named_results: Vec<WithOracle>,
}

fn type_name(kind: ValueKind) -> WithOracle {
    plain(["int", "float64", "string", "bool"][kind as usize])
}

fn print_statement(value: &WithOracle) -> WithOracle {
    same("print($0, \" \")\n", &[value])
}

impl MakesChoices for Generator {
    fn choices(&mut self) -> &mut Choices {
        &mut self.context.choices
    }
}

impl Generator {
    pub fn new(profile: Profile, choices: Choices) -> Self {
        let context = GeneratorContext::new(profile, choices);
        Self {
            context,
            input: String::new(),
            signatures: Vec::new(),
            current: None,
            named_results: Vec::new(),
        }
    }

    pub fn program(&mut self) -> WithOracle {
        let max_count = if self.context.has(SwarmFeature::Calls) { 2 } else { 0 };
        self.signatures = self.list(
            "signature",
            self.context.by_profile(max_count / 2..=max_count, 1..=5),
            Self::signature,
        );
        let indices = 0..self.signatures.len();
        let function = |index| self.part("function", |generator| generator.function(index));
        let functions = joined(indices.map(function), "");
        let parts = [
            &plain(self.context.by_profile("", HELPERS)),
            &functions,
            &self.part("main", Self::main),
        ];
        let program = same(self.context.pick(&["$0$1$2", "$0$2$1"]), &parts);
        paired("package main\n$0", "$0", &[&program])
    }

    fn kind(&mut self) -> ValueKind {
        use SwarmFeature::{Logic, Reals, Strings};
        let feature =
            [Reals, Reals, Strings, Strings, Logic].get(self.context.below(7).wrapping_sub(2));
        match feature.filter(|&&feature| self.context.has(feature)) {
            Some(Reals) => Float,
            Some(Strings) => Text,
            Some(_) => Bool,
            None => Int,
        }
    }

    fn signature(&mut self) -> Signature {
        let is_long = self.context.has(SwarmFeature::LongSignatures);
        let max_count =
            if is_long { self.context.by_profile(5, 20) } else { self.context.by_profile(2, 4) };
        let parameters = self.list("kind", 0..=max_count, Self::kind);
        let result_count = self.context.pick(&[0, 1, 1, 1, 2, 3, 4]);
        Signature {
            parameters,
            results: self.list("kind", result_count..=result_count, Self::kind),
        }
    }

    fn main(&mut self) -> WithOracle {
        self.current = None;
        self.named_results.clear();
        self.context.calls_left = 12;
        let mut body =
            if self.context.is_differential() { self.unknown_values() } else { Vec::new() };
        body.push(
            self.statements(self.context.by_profile(1..=6, 12..=12), self.context.by_profile(2, 3)),
        );
        if self.context.sometimes(SwarmFeature::ManyLiveVariables, 25) {
            body.push(self.many_live_variables());
        }
        body.push(self.print_variables());
        same("func §main() {\n$0}\n", &[&joined(body, "")])
    }

    /// Generates definitions whose values an optimiser cannot know.
    fn unknown_values(&mut self) -> Vec<WithOracle> {
        let mut reads =
            Vec::from([(); 4].map(|()| self.definition(&[Int], &plain("§code(inputi())"))));
        // A NaN spreads to other floats and hides their values, so only some programs get one.
        let factor = plain(self.context.pick(&["1.0", "1.0", "1e308"]));
        let unknown = same("int2float(§code(inputi())) * $0 * 0.0", &[&factor]);
        reads.push(self.definition(&[Float], &unknown));
        reads
    }

    fn print_variables(&mut self) -> WithOracle {
        joined(
            self.context.visible().iter().rev().map(|variable| print_statement(&variable.name)),
            "",
        )
    }

    fn function(&mut self, index: usize) -> WithOracle {
        let Signature { parameters, results } = self.signatures[index].clone();
        self.current = Some(index);
        self.context.enter();
        let mut fields = Vec::from_iter(self.context.has_recursion.then(|| plain("depth int")));
        for kind in parameters {
            fields.push(same("$0 $1", &[&self.context.declare(kind, true), &type_name(kind)]));
        }
        let result_fields = self.result_fields(&results);
        let mut body =
            vec![self.part("guard", Self::guard), self.statements(self.context.body_length(), 2)];
        if !self.context.is_differential() && self.context.one_in(2) {
            body.push(self.print_variables());
        }
        body.push(self.part("end", Self::end_of_function));
        self.context.leave();
        let parts = [&plain(index), &joined(fields, ", "), &result_fields, &joined(body, "")];
        let has_list = !results.is_empty() || self.context.sometimes(SwarmFeature::Brackets, 3);
        same(
            if has_list { "func §f$0($1) ($2) {\n$3}\n" } else { "func §f$0($1) {\n$3}\n" },
            &parts,
        )
    }

    fn result_fields(&mut self, results: &[ValueKind]) -> WithOracle {
        self.named_results.clear();
        if !self.context.sometimes(SwarmFeature::SeveralNames, 3) {
            return joined(results.iter().map(|&kind| type_name(kind)), ", ");
        }
        self.named_results = results.iter().map(|&kind| self.context.declare(kind, true)).collect();
        let fields = self.named_results.iter().zip(results);
        joined(fields.map(|(name, &kind)| same("$0 $1", &[name, &type_name(kind)])), ", ")
    }

    /// Generates the base case of a recursion, and sets the budget of calls. Sometimes the base
    /// case is omitted and the budget is zero, so that the function makes no calls.
    fn guard(&mut self) -> WithOracle {
        self.context.calls_left = 0;
        let mut guard = WithOracle::default();
        if self.context.usually(3) {
            if self.context.has_recursion {
                let parts =
                    [&self.context.depth_test(), &self.return_statement(), &self.empty_else()];
                guard = same("if $0 {\n$1}$2\n", &parts);
            }
            self.context.calls_left = 5;
        }
        guard
    }

    fn end_of_function(&mut self) -> WithOracle {
        let has_results =
            self.current.is_some_and(|index| !self.signatures[index].results.is_empty());
        if !self.named_results.is_empty() && self.context.one_in(2) {
            plain("return\n")
        } else if has_results && self.context.has(SwarmFeature::MissingReturns) {
            let parts = [&self.term(Int), &self.return_statement()];
            paired("if $0 != 7 {\n$1}\n", "if $0 != 7 {\n$1}\nos.Exit(6)\npanic(0)\n", &parts)
        } else if has_results || self.context.usually(2) {
            self.return_statement()
        } else {
            WithOracle::default()
        }
    }
}
