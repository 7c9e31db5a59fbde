//! Random IFJ20 calls and returns.

use super::Generator;
use super::ValueKind::{self, Bool, Float, Int, Text};
use crate::judge::generate::oracle::{ATOM, WithOracle, joined, plain, same};
use crate::judge::generate::swarm::SwarmFeature;

/// A call, and any statement that must come before it.
pub(super) struct Call {
    pub preparation: WithOracle,
    pub text: WithOracle,
    pub results: Vec<ValueKind>,
}

impl Generator {
    pub(super) fn callee(&mut self) -> Option<usize> {
        self.context.callee(self.current, self.signatures.len())
    }

    /// Generates an argument. Without the extension FUNEXP, it can be only a literal or a variable.
    fn argument(&mut self, kind: ValueKind, depth: usize) -> WithOracle {
        if self.context.has(SwarmFeature::NestedCalls) {
            self.expression(kind, depth)
        } else {
            self.term(kind)
        }
    }

    pub(super) fn call_of(&mut self, index: usize) -> Option<Call> {
        if !self.context.may_call() {
            return None;
        }
        let mut preparation = WithOracle::default();
        let mut arguments = Vec::from_iter(self.context.depth_argument(self.current));
        if let ([depth], Some(_)) = (&mut arguments[..], self.current)
            && !self.context.has(SwarmFeature::NestedCalls)
        {
            let name = self.context.unique();
            preparation = same("$0 := $1\n", &[&name, depth]);
            *depth = name;
        }
        let signature = self.signatures[index].clone();
        arguments.extend(signature.parameters.into_iter().map(|kind| self.argument(kind, 1)));
        let text = same("§f$0($1)", &[&plain(index), &joined(arguments, ", ")]);
        Some(Call { preparation, text, results: signature.results })
    }

    fn builtin(
        &mut self,
        template: &str,
        parameters: &[ValueKind],
        results: &[ValueKind],
        depth: usize,
    ) -> Call {
        let arguments: Vec<WithOracle> =
            parameters.iter().map(|&kind| self.argument(kind, depth)).collect();
        let text = same(template, &arguments.iter().collect::<Vec<_>>());
        Call { preparation: WithOracle::default(), text, results: results.into() }
    }

    /// Generates a call of a built-in that returns an int or a string, and an error flag.
    pub(super) fn fallible_builtin(&mut self, kind: ValueKind, depth: usize) -> Call {
        // The result of a failed call is unspecified, so programs for students mostly use small
        // indices, with which the call is likely to succeed.
        if !self.context.is_differential() && self.context.usually(3) {
            let [start, count] = [(); 2].map(|()| self.context.below(3));
            let template = if kind == Int {
                format!("ord($0, {start})")
            } else {
                format!("substr($0, {start}, {count})")
            };
            return self.builtin(
                &template,
                &[Text],
                &[if kind == Int { Int } else { Text }, Int],
                depth,
            );
        }
        match self.context.below(4) {
            _ if kind == Int => self.builtin("ord($0, $1)", &[Text, Int], &[Int, Int], depth),
            0 => self.builtin("chr($0)", &[Int], &[Text, Int], depth),
            _ => self.builtin("substr($0, $1, $2)", &[Text, Int, Int], &[Text, Int], depth.min(1)),
        }
    }

    /// Generates a call of a built-in that returns only an int or a float.
    pub(super) fn conversion(&mut self, kind: ValueKind, depth: usize) -> Call {
        match kind {
            Float => self.builtin("int2float($0)", &[Int], &[Float], depth),
            _ if self.context.one_in(2) => self.builtin("float2int($0)", &[Float], &[Int], depth),
            _ => {
                let mut call = self.builtin("len($0)", &[Text], &[Int], depth);
                call.text.judge = format!("id({})", call.text.judge);
                call
            }
        }
    }

    pub(super) fn read(&mut self, kind: ValueKind) -> Call {
        let (call, lines): (_, &[&str]) = match kind {
            Int => ("inputi()", &["3\n", "-7\n", "0\n", "1000003\n", "word\n", ""]),
            Float => ("inputf()", &["2.5\n", "-0.125\n", "12\n", "word\n", ""]),
            Text => ("inputs()", &["word\n", "12\n", ""]),
            Bool => ("inputb()", &["true\n", "false\n", ""]),
        };
        self.input += self.context.pick(lines);
        self.builtin(call, &[], &[kind, Int], 0)
    }

    /// Generates a statement that stores a call's results in new variables. It may use `:=` if the
    /// extensions allow that. Otherwise the variables are defined first and then assigned with `=`.
    pub(super) fn call_statement(
        &mut self,
        Call { preparation, text, results }: Call,
    ) -> WithOracle {
        if results.is_empty() {
            return same("$0$1\n", &[&preparation, &text]);
        }
        let may_define = self.context.has(SwarmFeature::NestedCalls)
            & (results.len() == 1 || self.context.has(SwarmFeature::SeveralNames));
        if may_define && (self.context.is_differential() || self.context.one_in(2)) {
            return same("$0$1", &[&preparation, &self.definition(&results, &text)]);
        }
        // These names are unique, so they shadow no variable that the arguments use.
        let mut definitions = vec![preparation];
        let mut targets = Vec::new();
        for kind in results {
            if !self.context.usually(4) {
                targets.push(plain("_"));
                continue;
            }
            let zero = plain(["0", "0.0", "\"\"", "false"][kind as usize]);
            let name = self.context.declare(kind, false);
            definitions.push(same("$0 := $1\n", &[&name, &zero]));
            targets.push(name);
        }
        same("$0$1 = $2\n", &[&joined(definitions, ""), &joined(targets, ", "), &text])
    }

    pub(super) fn return_statement(&mut self) -> WithOracle {
        let Some(index) = self.current else { return plain("return\n") };
        let results = self.signatures[index].results.clone();
        let may_nest = self.context.is_differential()
            || (results.len() <= 1 && self.context.has(SwarmFeature::NestedCalls));
        let call =
            if self.context.wants_tail_call() && may_nest { self.call_of(index) } else { None };
        let Some(Call { preparation, text, .. }) = call else {
            let values = self.expressions(&results, 2);
            return self.returning(&values);
        };
        let statement = if results.is_empty() {
            same("$0\nreturn\n", &[&text])
        } else if results == [Int] && self.context.one_in(2) {
            let template = self.context.pick(&["$0 + $1", "$1 + $0", "$0 * $1", "$0 - $1"]);
            let value = same(template, &[&self.expression(Int, 1).operand_of(ATOM), &text]);
            self.returning(&value)
        } else {
            self.returning(&text)
        };
        same("$0$1", &[&preparation, &statement])
    }

    fn returning(&self, values: &WithOracle) -> WithOracle {
        if values.own.is_empty() {
            plain("return\n")
        } else if self.named_results.is_empty() || self.context.is_differential() {
            same("return $0\n", &[values])
        } else {
            same("$0 = $1\nreturn\n", &[&joined(self.named_results.clone(), ", "), values])
        }
    }
}
