//! Prints a query in SMT-LIB 2, so that another solver can check the answer. The query is printed
//! as it was translated, before any stage of the prover has changed it.

use super::query::Query;
use super::term::{Operator, Sign, Term};

/// Returns the script. `names` are the names of the inputs.
pub(super) fn script(query: &Query, names: &[String]) -> String {
    let printer = Printer { query, names };
    let sort = |term: Term| format!("(_ BitVec {})", query.terms[term].width);
    let mut lines = vec![
        "; `unsat` means that the expressions are equal. A model is a counterexample.".to_owned(),
        "(set-option :produce-models true)".to_owned(),
        "(set-logic QF_BV)".to_owned(),
    ];
    for &input in &query.inputs {
        lines.push(format!("(declare-const {} {})", printer.name(input), sort(input)));
    }
    for term in query.reachable() {
        if !query.terms[term].operands.is_empty() {
            let (name, body) = (printer.name(term), printer.operation(term));
            lines.push(format!("(define-fun {name} () {} {body})", sort(term)));
        }
    }
    for (root, meaning) in [(query.condition, "The condition holds"), (query.goal, "They differ")] {
        lines.push(format!("(assert (= {} #b1)) ; {meaning}.", printer.name(root)));
    }
    lines.join("\n") + "\n(check-sat)\n"
}

struct Printer<'a> {
    query: &'a Query,
    names: &'a [String],
}

impl Printer<'_> {
    fn name(&self, term: Term) -> String {
        let node = &self.query.terms[term];
        match node.operator {
            // Without the prefix, a name such as `and` or `true` would be one of SMT-LIB's own.
            Operator::Input(number) => format!("input.{}", self.names[number]),
            Operator::Constant(bits) => format!("(_ bv{bits} {})", node.width),
            _ => format!("t{}", term.index()),
        }
    }

    fn operation(&self, term: Term) -> String {
        let node = &self.query.terms[term];
        let operands = Vec::from_iter(node.operands.iter().map(|&operand| self.name(operand)));
        let (first, width) = (&operands[0], self.query.terms[node.operands[0]].width);
        let call = |function: &str| format!("({function} {})", operands.join(" "));
        let test = |relation: &str| format!("(ite {} #b1 #b0)", call(relation));
        let by_sign = |sign, signed, unsigned| if sign == Sign::Signed { signed } else { unsigned };
        let extend = |sign, added: u32, operand: &str| {
            format!("((_ {}_extend {added}) {operand})", by_sign(sign, "sign", "zero"))
        };
        let bit = |position: u32| format!("((_ extract {position} {position}) {first})");
        match node.operator {
            Operator::Input(_) | Operator::Constant(_) => unreachable!("these have no operands"),
            Operator::Resize(sign) if node.width > width => extend(sign, node.width - width, first),
            Operator::Resize(_) => format!("((_ extract {} 0) {first})", node.width - 1),
            Operator::Not => call("bvnot"),
            Operator::CountOnes => {
                let bits = (0..width).map(|n| extend(Sign::Unsigned, width - 1, &bit(n)));
                format!("(bvadd {})", Vec::from_iter(bits).join(" "))
            }
            Operator::LeadingZeros => {
                (0..width).fold(format!("(_ bv{width} {width})"), |rest, n| {
                    format!("(ite (= {} #b1) (_ bv{} {width}) {rest})", bit(n), width - 1 - n)
                })
            }
            Operator::And => call("bvand"),
            Operator::Or => call("bvor"),
            Operator::Xor => call("bvxor"),
            Operator::Add => call("bvadd"),
            Operator::Subtract => call("bvsub"),
            Operator::Multiply => call("bvmul"),
            Operator::MultiplyHigh(sign) => {
                let [left, right] = [0, 1].map(|n| extend(sign, width, &operands[n]));
                format!("((_ extract {} {width}) (bvmul {left} {right}))", 2 * width - 1)
            }
            Operator::Divide(sign) => call(by_sign(sign, "bvsdiv", "bvudiv")),
            Operator::Remainder(sign) => call(by_sign(sign, "bvsrem", "bvurem")),
            Operator::ShiftLeft => call("bvshl"),
            Operator::ShiftRight(sign) => call(by_sign(sign, "bvashr", "bvlshr")),
            Operator::Equal => test("="),
            Operator::Less(sign) => test(by_sign(sign, "bvslt", "bvult")),
            Operator::Select => format!("(ite (= {first} #b1) {} {})", operands[1], operands[2]),
        }
    }
}
