//! Random UDF programs, each with a twin in GNU C. The twin fixes the order of evaluation with
//! statement expressions.

mod expressions;
mod kind;
mod loops;
mod memory;
mod statements;

use super::features::Feature;
use super::twin::{Context, Twin, joined, plain, same, twin};
use kind::Kind::{self, *};
use kind::{SHAPES, written};
use memory::Contested;

/// A program can be cut at these lines into modules, to be compiled apart.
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
    declarations: Twin,
    definitions: Twin,
    /// Statements that give a value to those that cannot start with one.
    set_up: Twin,
}

struct Generator {
    context: Context<Kind>,
    /// Each program has only a few, so that its tensors often alias one another.
    shapes: [Kind; 2],
    /// The parameters after the depth, and the result.
    signatures: Vec<(Vec<Kind>, Option<Kind>)>,
    /// `None` in `start`.
    current: Option<usize>,
    /// Which of `break` and `continue` may be written here.
    jumps: &'static [&'static str],
    contested: Option<Contested>,
}

pub fn generate(seed: u64) -> Twin {
    let mut context = Context::new(seed);
    let shapes = [(); 2].map(|()| context.pick(&SHAPES));
    let mut generator = Generator {
        context,
        shapes,
        signatures: Vec::new(),
        current: None,
        jumps: &[],
        contested: None,
    };
    let Globals { declarations, definitions, set_up } = generator.globals();
    let second_module = same("$0$1", &[&definitions, &generator.helpers()]);
    let longest = if generator.context.features.has(Feature::LongSignatures) { 9 } else { 4 };
    let mut headers = Vec::new();
    for index in 0..=generator.context.below(5) {
        let parameters =
            (0..generator.context.below(longest + 1)).map(|_| generator.kind()).collect();
        let result = Some(generator.kind()).filter(|kind| !kind.may_dangle());
        generator.signatures.push((parameters, result));
        generator.context.enter();
        headers.push(twin("$0\n", "$0;\n", &[&generator.header(index)]));
        generator.context.leave();
    }
    let functions = joined((0..headers.len()).map(|index| generator.function(index)), "");
    let first_module =
        same("$0$1$2", &[&joined(headers, ""), &functions, &generator.entry(&set_up)]);
    twin(
        &format!("{HEADERS}$0$1{MODULE_BREAK}$2{MODULE_BREAK}{ENTRY_MODULE}"),
        "$2$1",
        &[&declarations, &first_module, &second_module],
    )
}

impl Generator {
    fn kind(&mut self) -> Kind {
        use Feature::*;
        let features = [Reals, Reals, Texts, Pointers, Pointers, Tensors, Tensors, CellPointers];
        match self.context.features.pick(&features).filter(|_| self.context.below(8) > 2) {
            Some(Reals) => Real,
            Some(Texts) => Text,
            Some(Pointers) => self.context.pick(&[Array, IntPointer, RealPointer]),
            Some(Tensors) => self.context.pick(&[self.shapes[0], self.shapes[0], self.shapes[1]]),
            Some(_) => Cells,
            None => Int,
        }
    }

    fn globals(&mut self) -> Globals {
        let [mut declarations, mut definitions, mut set_up] = [const { Vec::new() }; 3];
        for kind in [Int, Int, Real, Text, Array, IntPointer, Cells].into_iter().chain(self.shapes)
        {
            let name = self.context.declare_unique(kind);
            let initialiser = match kind {
                Int | Real => " = 5",
                Text => " = \"text\"",
                _ => "",
            };
            let parts = [&kind.name(), &name, &plain(initialiser)];
            declarations.push(twin("forward $0 $1;\n", "", &parts));
            definitions.push(twin("public $0 $1$2;\n", "$0 $1$2;\n", &parts));
            set_up.push(match kind {
                Array => twin("$0 = objects(6);\n", "$0 = calloc(6, sizeof(int));\n", &[&name]),
                IntPointer => {
                    twin("$0 = $1?;\n", "$0 = &$1;\n", &[&name, &self.context.global(Int)])
                }
                Cells => same("$0 = row(0, 1);\n", &[&name]),
                Tensor(..) => twin("", "$0 = zeros($1);\n", &[&name, &plain(kind.cells())]),
                _ => Twin::default(),
            });
        }
        let [declarations, definitions, set_up] =
            [declarations, definitions, set_up].map(|lines| joined(lines, ""));
        Globals { declarations, definitions, set_up }
    }

    fn entry(&mut self, set_up: &Twin) -> Twin {
        self.current = None;
        self.context.calls_left = 12;
        self.context.enter();
        let reads = [(); 4].map(|()| {
            twin("int $0 = input;\n", "int $0 = input();\n", &[&self.context.declare(Int, true)])
        });
        let locals = self.declarations(6);
        let body = self.statements(10, 3);
        let variables =
            self.context.visible().into_iter().map(|each| written(&each.name, each.kind));
        let body = same(
            "$0{\n$1$2$3$4return 0;\n}\n",
            &[set_up, &joined(reads, ""), &locals, &body, &joined(variables, "")],
        );
        twin("public int start() {\n$0}\n", "int §main(void) {\n$0}\n", &[&body])
    }

    fn header(&mut self, index: usize) -> Twin {
        let (parameters, result) = self.signatures[index].clone();
        let field = |kind: Kind| same("$0 $1", &[&kind.name(), &self.context.declare(kind, true)]);
        let fields =
            joined([plain("int depth")].into_iter().chain(parameters.into_iter().map(field)), ", ");
        same("$0 §f$1($2)", &[&result.map_or(plain("void"), Kind::name), &plain(index), &fields])
    }

    fn function(&mut self, index: usize) -> Twin {
        self.current = Some(index);
        self.context.calls_left = 0;
        self.context.enter();
        let header = self.header(index);
        let mut guard = Twin::default();
        if !self.context.one_in(3) {
            guard = same("if ($0) $1", &[&self.context.depth_test(), &self.return_statement()]);
            self.context.calls_left = 5;
        }
        self.context.enter();
        let [locals, length] = [(); 2].map(|()| self.context.pick(&[0, 1, 2, 4]));
        let parts = [
            &header,
            &guard,
            &self.declarations(locals),
            &self.statements(length, 2),
            &self.last_statement(),
        ];
        self.context.leave();
        self.context.leave();
        same("$0 {\n$1{\n$2$3$4}\n}\n", &parts)
    }

    /// A function that reaches its end returns zero.
    fn last_statement(&mut self) -> Twin {
        let result = self.current.and_then(|index| self.signatures[index].1);
        match result {
            Some(Int | Real)
                if self.context.features.has(Feature::MissingReturns) && self.context.one_in(3) =>
            {
                twin("", "return 0;\n", &[])
            }
            _ => self.return_statement(),
        }
    }

    fn return_statement(&mut self) -> Twin {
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
