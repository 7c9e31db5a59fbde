//! Random UDF programs, each with an oracle program in GNU C. The oracle enforces the order of
//! evaluation with statement expressions.

mod expressions;
mod kind;
mod loops;
mod memory;
mod statements;
mod temporaries;
mod tensors;
mod vector_loops;

use super::choices::{Choices, MakesChoices};
use super::context::GeneratorContext;
use super::oracle::{WithOracle, joined, paired, plain, same};
use super::swarm::{Profile, SwarmFeature};
use kind::ValueKind::{self, Array, Cells, Int, IntPointer, Real, RealPointer, Tensor, Text};
use kind::{SHAPES, print_statement};
use memory::AliasedPlace;
use temporaries::{DECLARATIONS, HELPERS};

/// The line at which a differential program can be split into separately compiled modules.
pub const MODULE_BREAK: &str = "// The next module\n";
const ENTRY_MODULE: &str = "forward int start()\npublic int udf() { return start(); }\n";

const HEADERS: &str = "\
forward ptr<auto> mem_alloc(int bytes)
forward ptr<auto> mem_realloc(ptr<auto> old, int bytes)
forward int strlen(string s)
forward string readln(ptr<auto> buffer, int size)
forward string itoa(int i, ptr<auto> buffer, int size)
forward ptr<real> row(int depth, real first)
forward ptr<int> cleared(ptr<int> array)
forward void litter(int depth)
forward void show_int(int depth, ptr<int> p)
forward void show_real(int depth, ptr<real> p)
forward void observe(int depth)
";

struct Globals {
    declarations: WithOracle,
    definitions: WithOracle,
    /// The statements that initialise the globals which cannot have an initialiser.
    set_up: WithOracle,
}

pub(super) struct Generator {
    pub context: GeneratorContext<ValueKind>,
    /// The program's tensor shapes. There are only two, so that its tensors often alias each other.
    shapes: [ValueKind; 2],
    /// The parameters, apart from the recursion depth, and the result of each function.
    signatures: Vec<(Vec<ValueKind>, Option<ValueKind>)>,
    /// The index of the function that is being generated, or `None` in the entry function.
    current: Option<usize>,
    /// Which of `break` and `continue` are allowed at the current position.
    jumps: &'static [&'static str],
    /// The place that the innermost enclosing `overwrite` stores to.
    aliased: Option<AliasedPlace>,
    /// The statements that fill the arrays which the current block has declared.
    array_initialisers: Vec<WithOracle>,
}

impl MakesChoices for Generator {
    fn choices(&mut self) -> &mut Choices {
        &mut self.context.choices
    }
}

impl Generator {
    pub fn new(profile: Profile, choices: Choices) -> Self {
        let mut context = GeneratorContext::new(profile, choices);
        let shapes = &SHAPES[..context.by_profile(5, SHAPES.len())];
        let shapes = [(); 2].map(|()| context.pick(shapes));
        Self {
            context,
            shapes,
            signatures: Vec::new(),
            current: None,
            jumps: &[],
            aliased: None,
            array_initialisers: Vec::new(),
        }
    }

    pub fn program(&mut self) -> WithOracle {
        if self.context.is_differential() { self.modules() } else { self.single_file() }
    }

    fn single_file(&mut self) -> WithOracle {
        let max_count = if self.context.has(SwarmFeature::Globals) { 3 } else { 0 };
        let globals = joined(self.list("global", 0..=max_count, Self::global), "");
        let functions = self.functions();
        same("$0$1public int udf() $2", &[&globals, &functions, &self.part("entry", Self::entry)])
    }

    fn modules(&mut self) -> WithOracle {
        let Globals { declarations, definitions, set_up } = self.public_globals();
        let second_module = same("$0$1", &[&definitions, &self.helpers()]);
        let parts = [&self.functions(), &set_up, &self.entry()];
        let first_module =
            paired("$0public int start() {\n$1$2}\n", "$0int §main(void) {\n$1$2}\n", &parts);
        paired(
            &format!(
                "{HEADERS}{DECLARATIONS}$0$1{MODULE_BREAK}{HELPERS}$2{MODULE_BREAK}{ENTRY_MODULE}"
            ),
            "$2$1",
            &[&declarations, &first_module, &second_module],
        )
    }

    fn functions(&mut self) -> WithOracle {
        let max_count = if self.context.has(SwarmFeature::Calls) { 2 } else { 0 };
        self.signatures = self.list(
            "signature",
            self.context.by_profile(max_count / 2..=max_count, 1..=5),
            Self::signature,
        );
        let mut parts = Vec::new();
        // Only programs with recursion call a function before its definition, and so need headers.
        for index in
            (0..self.signatures.len()).filter(|_| self.context.has_recursion).collect::<Vec<_>>()
        {
            self.context.enter();
            parts.push(paired(
                "$0\n",
                "$0;\n",
                &[&self.part("header", |generator| generator.header(index))],
            ));
            self.context.leave();
        }
        for index in 0..self.signatures.len() {
            parts.push(self.part("function", |generator| generator.function(index)));
        }
        joined(parts, "")
    }

    fn signature(&mut self) -> (Vec<ValueKind>, Option<ValueKind>) {
        let is_long = self.context.has(SwarmFeature::LongSignatures);
        let max_count =
            if is_long { self.context.by_profile(4, 9) } else { self.context.by_profile(2, 4) };
        let parameters = self.list("kind", 0..=max_count, Self::kind);
        let has_result = self.context.usually(self.context.by_profile(4, 20));
        (parameters, Some(self.kind()).filter(|kind| has_result && !kind.may_dangle()))
    }

    fn global(&mut self) -> WithOracle {
        let kind = Some(self.kind()).filter(|kind| !kind.may_dangle()).unwrap_or(Int);
        let parts = [&kind.name(), &self.context.declare_global(kind)];
        match kind {
            Int | Real if self.context.usually(3) => same("$0 $1 = 5;\n", &parts),
            Text => same("$0 $1 = \"text\";\n", &parts),
            _ => same("$0 $1;\n", &parts),
        }
    }

    fn kind(&mut self) -> ValueKind {
        use SwarmFeature::{CellPointers, Pointers, Reals, Strings, Tensors};
        let features = [Reals, Reals, Strings, Pointers, Pointers, Tensors, Tensors, CellPointers];
        match self.context.feature(&features).filter(|_| self.context.below(8) > 2) {
            Some(Reals) => Real,
            Some(Strings) => Text,
            Some(Pointers) => self.context.pick(&[Array, IntPointer, RealPointer]),
            Some(Tensors) => self.context.pick(&[self.shapes[0], self.shapes[0], self.shapes[1]]),
            Some(_) => Cells,
            None => Int,
        }
    }

    fn public_globals(&mut self) -> Globals {
        let [mut declarations, mut definitions, mut set_up] = [const { Vec::new() }; 3];
        for kind in [Int, Int, Real, Text, Array, IntPointer, Cells].into_iter().chain(self.shapes)
        {
            let name = self.context.declare_global(kind);
            let initialiser = match kind {
                Int | Real => " = 5",
                Text => " = \"text\"",
                _ => "",
            };
            let parts = [&kind.name(), &name, &plain(initialiser)];
            declarations.push(paired("forward $0 $1;\n", "", &parts));
            definitions.push(paired("public $0 $1$2;\n", "$0 $1$2;\n", &parts));
            set_up.push(match kind {
                Array => paired("$0 = objects(6);\n", "$0 = calloc(6, sizeof(int));\n", &[&name]),
                IntPointer => {
                    paired("$0 = $1?;\n", "$0 = &$1;\n", &[&name, &self.context.global(Int)])
                }
                Cells => same("$0 = row(0, 1);\n", &[&name]),
                Tensor(..) => paired("", "$0 = zeros($1);\n", &[&name, &plain(kind.cells())]),
                _ => WithOracle::default(),
            });
        }
        let [declarations, definitions, set_up] =
            [declarations, definitions, set_up].map(|lines| joined(lines, ""));
        Globals { declarations, definitions, set_up }
    }

    /// Generates the body of the entry function, which ends by printing all the variables.
    fn entry(&mut self) -> WithOracle {
        self.current = None;
        self.context.calls_left = 12;
        self.context.enter();
        let read_count = self.context.by_profile(0, 4);
        let read = |_| {
            paired("int $0 = input;\n", "int $0 = input();\n", &[&self.context.declare(Int, true)])
        };
        let reads = joined((0..read_count).map(read), "");
        let locals = self.declarations(self.context.by_profile(0..=3, 6..=6));
        let body =
            self.statements(self.context.by_profile(1..=4, 10..=10), self.context.by_profile(2, 3));
        let variables = self
            .context
            .visible()
            .into_iter()
            .rev()
            .map(|each| print_statement(&each.name, each.kind));
        same("{\n$0$1$2$3return 0;\n}\n", &[&reads, &locals, &body, &joined(variables, "")])
    }

    fn header(&mut self, index: usize) -> WithOracle {
        let (parameters, result) = self.signatures[index].clone();
        let depth = self.context.has_recursion.then(|| plain("int depth"));
        let field =
            |kind: ValueKind| same("$0 $1", &[&kind.name(), &self.context.declare(kind, true)]);
        let fields = joined(depth.into_iter().chain(parameters.into_iter().map(field)), ", ");
        same(
            "$0 §f$1($2)",
            &[&result.map_or(plain("void"), ValueKind::name), &plain(index), &fields],
        )
    }

    fn function(&mut self, index: usize) -> WithOracle {
        self.current = Some(index);
        self.context.calls_left = 0;
        self.context.enter();
        let header = self.header(index);
        let mut guard = WithOracle::default();
        if self.context.usually(3) {
            if self.context.has_recursion {
                guard = same("if ($0) $1", &[&self.context.depth_test(), &self.return_statement()]);
            }
            self.context.calls_left = 5;
        }
        self.context.enter();
        let parts = [
            &header,
            &guard,
            &self.declarations(self.context.body_length()),
            &self.statements(self.context.body_length(), 2),
            &self.part("end", Self::last_statement),
        ];
        self.context.leave();
        self.context.leave();
        // Declarations must come first in a block, so those after the guard need an inner block.
        let is_nested = self.context.has_recursion;
        same(if is_nested { "$0 {\n$1{\n$2$3$4}\n}\n" } else { "$0 {\n$2$3$4}\n" }, &parts)
    }

    /// Generates a function's final `return`, or omits it: reaching the end returns zero.
    fn last_statement(&mut self) -> WithOracle {
        let result = self.current.and_then(|index| self.signatures[index].1);
        match result {
            Some(Int | Real) if self.context.sometimes(SwarmFeature::MissingReturns, 3) => {
                paired("", "return 0;\n", &[])
            }
            _ => self.return_statement(),
        }
    }

    fn return_statement(&mut self) -> WithOracle {
        let Some(index) = self.current else { return plain("return 0;\n") };
        let form = self.context.wants_tail_call().then(|| self.context.below(2));
        match (self.signatures[index].1, form) {
            (None, Some(_)) if let Some(call) = self.call_of(index) => {
                same("{ $0; return; }\n", &[&call])
            }
            (None, _) => plain("return;\n"),
            (Some(Int), Some(0)) if let Some(call) = self.call_of(index) => {
                let operator = self.context.pick(&["+", "+", "*", "-"]);
                let other = self.expression(Int, 1);
                let (left, right) =
                    if self.context.one_in(3) { (call, other) } else { (other, call) };
                same("return $0;\n", &[&self.infix(left, operator, right)])
            }
            (Some(_), Some(_)) if let Some(call) = self.call_of(index) => {
                same("return $0;\n", &[&call])
            }
            (Some(kind), _) => same("return $0;\n", &[&self.expression(kind, 2)]),
        }
    }
}
