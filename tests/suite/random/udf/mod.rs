//! Random UDF programs, each with a twin in GNU C. The twin fixes the order of evaluation with
//! statement expressions.

mod expressions;

use super::twin::{Context, Twin, joined, plain, same, twin};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Int,
    Real,
    Text,
    /// Points to at least [`ARRAY_LENGTH`] ints.
    Array,
    IntPointer,
    RealPointer,
    /// Rows and columns; a vector has no rows.
    Tensor(usize, usize),
}

use Kind::*;

const ARRAY_LENGTH: usize = 6;
/// No product of these is large enough for the runtime to fuse its roundings.
const SHAPES: [Kind; 7] = [
    Tensor(0, 3),
    Tensor(0, 6),
    Tensor(2, 3),
    Tensor(3, 2),
    Tensor(3, 3),
    Tensor(0, 21),
    Tensor(3, 7),
];

struct Generator {
    context: Context<Kind>,
    /// Each program has only a few, so that its tensors often alias one another.
    shapes: [Kind; 2],
    /// The parameters after the depth, and the result.
    signatures: Vec<(Vec<Kind>, Option<Kind>)>,
    /// `None` in `udf`.
    current: Option<usize>,
}

impl Kind {
    fn name(self) -> Twin {
        match self {
            Int => plain("int"),
            Real => twin("real", "double", &[]),
            Text => twin("string", "char *", &[]),
            Array | IntPointer => twin("ptr<int>", "int *", &[]),
            RealPointer => twin("ptr<real>", "double *", &[]),
            Tensor(..) => twin("tensor<$0>", "tensor", &[&self.dimensions()]),
        }
    }

    fn sizes(self) -> Vec<usize> {
        let Tensor(rows, columns) = self else { return Vec::new() };
        [rows, columns].into_iter().filter(|&size| size > 0).collect()
    }

    fn dimensions(self) -> Twin {
        joined(self.sizes().into_iter().map(plain), ",")
    }

    fn cells(self) -> usize {
        self.sizes().iter().product()
    }

    /// A pointer is never assigned or returned, so it cannot outlive what it points to.
    fn is_pointer(self) -> bool {
        matches!(self, Array | IntPointer | RealPointer)
    }
}

fn written(value: &Twin, kind: Kind) -> Twin {
    let (own, judge) = match kind {
        Int => ("$0", "write_int($0)".into()),
        Real => ("$0", "write_real($0)".into()),
        Text => ("$0", "fputs($0, stdout)".into()),
        Array => ("$0[0], $0[5]", "write_int($0[0]); write_int($0[5])".into()),
        IntPointer => ("$0[0]", "write_int($0[0])".into()),
        RealPointer => ("$0[0]", "write_real($0[0])".into()),
        Tensor(rows, columns) => ("$0", format!("write_tensor($0, {rows}, {columns})")),
    };
    twin(&format!("writeln {own};\n"), &format!("{judge}; putchar(10);\n"), &[value])
}

pub fn generate(seed: u64) -> Twin {
    let mut context = Context::new(seed);
    let shapes = [(); 2].map(|()| context.pick(&SHAPES));
    let mut generator = Generator { context, shapes, signatures: Vec::new(), current: None };
    let (globals, set_up) = generator.globals();
    let mut headers = Vec::new();
    for index in 0..=generator.context.below(5) {
        let parameters = (0..generator.context.below(5)).map(|_| generator.kind()).collect();
        let result = Some(generator.kind()).filter(|kind| !kind.is_pointer());
        generator.signatures.push((parameters, result));
        generator.context.enter();
        headers.push(twin("$0\n", "$0;\n", &[&generator.header(index)]));
        generator.context.leave();
    }
    let functions = joined((0..headers.len()).map(|index| generator.function(index)), "");
    same("$0$1$2$3", &[&globals, &joined(headers, ""), &functions, &generator.entry(&set_up)])
}

impl Generator {
    fn kind(&mut self) -> Kind {
        let [first, second] = self.shapes;
        self.context.pick(&[
            Int,
            Int,
            Int,
            Int,
            Int,
            Real,
            Real,
            Text,
            Array,
            IntPointer,
            RealPointer,
            first,
            first,
            second,
        ])
    }

    /// The declarations, and the statements with which the twin makes its tensors.
    fn globals(&mut self) -> (Twin, Twin) {
        let (mut declarations, mut set_up) = (Vec::new(), Vec::new());
        for kind in [Int, Int, Real, Text, self.shapes[0], self.shapes[1]] {
            let name = self.context.declare_unique(kind);
            if let Tensor(..) = kind {
                declarations.push(same("$0 $1;\n", &[&kind.name(), &name]));
                set_up.push(twin("", "$0 = zeros($1);\n", &[&name, &plain(kind.cells())]));
            } else {
                let value = plain(if kind == Text { "\"text\"" } else { "5" });
                declarations.push(same("$0 $1 = $2;\n", &[&kind.name(), &name, &value]));
            }
        }
        (joined(declarations, ""), joined(set_up, ""))
    }

    fn entry(&mut self, set_up: &Twin) -> Twin {
        (self.current, self.context.calls_left) = (None, 12);
        self.context.enter();
        let reads = [(); 4].map(|()| {
            twin("int $0 = input;\n", "int $0 = input();\n", &[&self.context.declare(Int, true)])
        });
        let (locals, body) = (self.declarations(6), self.statements(10, 3));
        let variables =
            self.context.visible().into_iter().map(|each| written(&each.name, each.kind));
        let body = same(
            "$0$1$2$3$4return 0;\n",
            &[set_up, &joined(reads, ""), &locals, &body, &joined(variables, "")],
        );
        twin("public int udf() {\n$0}\n", "int §main(void) {\n$0}\n", &[&body])
    }

    fn header(&mut self, index: usize) -> Twin {
        let (parameters, result) = self.signatures[index].clone();
        let field = |kind: Kind| same("$0 $1", &[&kind.name(), &self.context.declare(kind, true)]);
        let fields =
            joined([plain("int depth")].into_iter().chain(parameters.into_iter().map(field)), ", ");
        same("$0 §f$1($2)", &[&result.map_or(plain("void"), Kind::name), &plain(index), &fields])
    }

    fn function(&mut self, index: usize) -> Twin {
        (self.current, self.context.calls_left) = (Some(index), 0);
        self.context.enter();
        let (header, mut guard) = (self.header(index), Twin::default());
        if !self.context.one_in(3) {
            guard = same("if (depth <= 0) $0", &[&self.return_statement()]);
            self.context.calls_left = 5;
        }
        self.context.enter();
        let [locals, length] = [(); 2].map(|()| self.context.pick(&[0, 1, 2, 4]));
        let parts = [
            &header,
            &guard,
            &self.declarations(locals),
            &self.statements(length, 2),
            &self.return_statement(),
        ];
        self.context.leave();
        self.context.leave();
        same("$0 {\n$1{\n$2$3$4}\n}\n", &parts)
    }

    fn return_statement(&mut self) -> Twin {
        let Some(index) = self.current else { return plain("return 0;\n") };
        match (self.signatures[index].1, self.context.below(4)) {
            (None, 0) if let Some(call) = self.call_of(index) => {
                same("{ $0; return; }\n", &[&call])
            }
            (None, _) => plain("return;\n"),
            (Some(Int), 0) if let Some(call) = self.call_of(index) => {
                let (operator, other) = (self.context.pick(&["+", "*"]), self.expression(Int, 1));
                same("return $0;\n", &[&self.infix(other, operator, call)])
            }
            (Some(_), 1) if let Some(call) = self.call_of(index) => same("return $0;\n", &[&call]),
            (Some(kind), _) => same("return $0;\n", &[&self.expression(kind, 2)]),
        }
    }

    fn declarations(&mut self, count: usize) -> Twin {
        let declaration = |_| {
            let kind = self.kind();
            let value = self.expression(kind, 2);
            let parts = [&kind.name(), &self.context.declare(kind, true), &value];
            let may_infer = !kind.is_pointer() && self.context.one_in(4);
            twin(
                if may_infer { "auto $1 = $2;\n" } else { "$0 $1 = $2;\n" },
                "$0 $1 = $2;\n",
                &parts,
            )
        };
        joined((0..count).map(declaration), "")
    }

    fn statements(&mut self, count: usize, depth: usize) -> Twin {
        joined((0..count).map(|_| self.statement(depth)), "")
    }

    fn block(&mut self, depth: usize, may_leave: bool) -> Twin {
        self.context.enter();
        let (locals, count) = (self.context.pick(&[0, 0, 1, 2]), self.context.below(4));
        let (locals, body) = (self.declarations(locals), self.statements(count, depth - 1));
        let end = match self.context.below(6) {
            0 if may_leave && self.current.is_some() => self.return_statement(),
            1 if may_leave && self.context.repeats > 1 => twin("break\n", "break;\n", &[]),
            2 if may_leave && self.context.repeats > 1 => twin("continue\n", "continue;\n", &[]),
            _ => Twin::default(),
        };
        self.context.leave();
        same("{\n$0$1$2}\n", &[&locals, &body, &end])
    }

    fn statement(&mut self, depth: usize) -> Twin {
        let (kind, index) = (self.kind(), self.context.below(self.signatures.len()));
        match self.context.below(12) {
            0 | 1 if depth > 0 => {
                let start = same("if ($0) $1", &[&self.condition(2), &self.block(depth, true)]);
                match self.context.below(4) {
                    0 => twin(
                        "$0elif ($1) $2",
                        "$0else if ($1) $2",
                        &[&start, &self.condition(1), &self.block(depth, true)],
                    ),
                    1 => same("$0else $1", &[&start, &self.block(depth, true)]),
                    _ => start,
                }
            }
            2 | 3 if depth > 0 => self.repetition(depth),
            4 | 5 if let Some(call) = self.call_of(index) => same("$0;\n", &[&call]),
            _ if kind.is_pointer() => same("$0;\n", &[&self.assignment(Int, 2)]),
            6 | 7 => written(&self.expression(kind, 3), kind),
            _ => same("$0;\n", &[&self.assignment(kind, 2)]),
        }
    }

    fn repetition(&mut self, depth: usize) -> Twin {
        let (start, comparison, bound, step) = self.context.loop_shape(i32::MAX.into());
        let mut bound = plain(bound);
        if (start, comparison) == (0, "<") && self.context.one_in(2) {
            bound = same("$0 % 5", &[&self.leaf(Int)]);
        }
        self.context.enter();
        self.context.repeats *= 4;
        let (counter, body) = (self.context.declare(Int, false), self.block(depth, false));
        self.context.repeats /= 4;
        self.context.leave();
        let parts = [&counter, &plain(start), &plain(comparison), &bound, &plain(step), &body];
        same("for (int $0 = $1; $0 $2 $3; $0 = $0 + $4) $5", &parts)
    }
}
