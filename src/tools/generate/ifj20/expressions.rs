//! Random IFJ20 expressions.

use super::Generator;
use super::Kind::{self, *};
use crate::tools::generate::twin::{COMPARISONS, Twin, joined, plain, same, twin};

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

pub(super) fn integer(value: i64) -> Twin {
    twin("($0)", "id($0)", &[&plain(value)])
}

impl Generator {
    pub(super) fn call_of(&mut self, index: usize) -> Option<Twin> {
        self.context.may_call().then(|| {
            let depth = plain(if self.current.is_some() { "depth - 1" } else { "3" });
            let arguments =
                self.signatures[index].0.clone().into_iter().map(|kind| self.expression(kind, 1));
            same("§f$0($1)", &[&plain(index), &joined([depth].into_iter().chain(arguments), ", ")])
        })
    }

    pub(super) fn fallible_builtin(&mut self, gives_int: bool, depth: usize) -> (Kind, Twin) {
        let text = self.expression(Text, depth);
        let number = self.expression(Int, depth.min(1));
        match self.context.below(4) {
            _ if gives_int => (Int, same("ord($0, $1)", &[&text, &number])),
            0 => (Text, same("chr($0)", &[&number])),
            _ => (Text, same("substr($0, $1, $2)", &[&text, &number, &self.leaf(Int)])),
        }
    }

    pub(super) fn expressions(&mut self, kinds: &[Kind], depth: usize) -> Twin {
        joined(kinds.iter().map(|&kind| self.expression(kind, depth)), ", ")
    }

    pub(super) fn literal(&mut self, kind: Kind) -> Twin {
        match kind {
            Int => integer(self.context.pick(&INTS)),
            Float => twin("$0", "id[float64]($0)", &[&plain(self.context.pick(&FLOATS))]),
            Text => plain(format!("\"{}\"", self.context.pick(&TEXTS))),
            Bool => plain(self.context.one_in(2)),
        }
    }

    pub(super) fn leaf(&mut self, kind: Kind) -> Twin {
        self.context
            .variable(kind)
            .filter(|_| !self.context.one_in(4))
            .unwrap_or_else(|| self.literal(kind))
    }

    pub(super) fn expression(&mut self, kind: Kind, depth: usize) -> Twin {
        let depth = depth.min(self.context.deepest_expression);
        if depth == 0 || self.context.one_in(5) {
            return self.leaf(kind);
        }
        let depth = depth - 1;
        let index = self.context.below(self.signatures.len());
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
            (Bool, 7) => {
                let power = integer(self.context.pick(&[2, 4, 256]));
                return same("($0 - $0/$1*$1 == 0)", &[&self.leaf(Int), &power]);
            }
            (Bool, 5 | 6) => return self.related_comparisons(),
            (Bool, _) => {
                let compared = self.kind();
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
