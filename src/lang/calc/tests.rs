use super::packed::Packed;
use super::typed::{Expression, Statement};
use super::variables::Variables;
use super::{Dialect, IntegerType, Program, analyse};
use crate::diagnostics::Reports;
use crate::listing::Listing;
use crate::mir::{self, Optimisation};
use crate::runtime::style::Base;
use crate::source::Source;

/// Everything that a reader of the tree can find out.
fn describe(statement: &Statement) -> Vec<String> {
    let mut nodes = vec![format!("{:?} {:?}", statement.target(), statement.assigned())];
    statement.expression.walk(&mut |node: Expression| {
        nodes.push(format!(
            "{:?} {:?} {} {:?} {}",
            node.kind, node.span, node.of, node.value, node.index
        ))
    });
    nodes
}

#[test]
fn packing_loses_nothing() {
    // Values of each size, long spans, wide gaps and high indices all need more room than usual.
    let powers =
        (0..64).map(|bit| format!("1 << {bit}; (1 << {bit}) - 1; -1 << {bit}; ~(1 << {bit})\n"));
    let variables = (0..70_000).map(|number| format!("v{number} = x[7:4] ? {number} : -x / x\n"));
    let odd = format!(
        "v69999 + {}1{}\nf(1, 2, 3, 4); y = (; ans",
        " ".repeat(300),
        " + 1".repeat(40_000)
    );
    let text = String::from_iter(powers.chain(variables)) + &odd;
    let text = text.as_bytes();
    let dialect = Dialect::bits(IntegerType::I64);
    let variables = &mut Variables::for_program(text, dialect, &["x".into()]);

    let mut packed = Packed::default();
    let mut before = Vec::new();
    analyse(text, dialect, variables, &mut Reports::new(Some(0)), |statement| {
        before.push(describe(statement));
        packed.push(statement);
    });
    let mut after = Vec::new();
    packed.take().for_each(|statement| after.push(describe(statement)));
    assert_eq!(before.len(), 4 * 64 + 70_000 + 4);
    assert!(before == after);
}

/// The source text that each line containing one of `parts` comes from.
fn origins<'a>(listing: &Listing, source: &'a Source, parts: &[&str]) -> Vec<&'a str> {
    let lines = listing.lines().filter(|line| parts.iter().any(|part| line.text.contains(part)));
    lines.map(|line| line.provenance.unwrap().written.span.word(source.text())).collect()
}

fn checked(source: &Source, dialect: Dialect, inputs: &[String]) -> Program {
    Program::check(source, dialect, Base::Decimal, inputs, &mut Reports::default())
}

#[test]
fn each_line_of_the_published_listing_comes_from_its_own_node() {
    let source = &Source::new("", "a = 5\nb = (ls(a, 3) + 1) * not(a)\nrr(b, 1)").unwrap();
    let listing = &checked(source, Dialect::ADVCALC_PLUS_PLUS, &[]).published_llvm();
    assert_eq!(origins(listing, source, &["alloca", "load"]), ["a", "b", "a", "a", "b"]);
    assert_eq!(
        origins(listing, source, &["add", "xor", "mul"]),
        ["ls(a, 3) + 1", "not(a)", "(ls(a, 3) + 1) * not(a)"]
    );
    assert_eq!(
        origins(listing, source, &["shl", "urem"]),
        ["ls(a, 3)", "rr(b, 1)", "rr(b, 1)", "rr(b, 1)"]
    );
    assert_eq!(origins(listing, source, &["store"]), ["a = 5", "b = (ls(a, 3) + 1) * not(a)"]);
}

#[test]
fn each_instruction_comes_from_its_own_operator() {
    let source = &Source::new("", "y = x << 3 && 7 / (x - 1); -y").unwrap();
    let program = checked(source, Dialect::bits(IntegerType::I32), &["x".into()]);
    let listing = &mir::listing(&program.lower(source, Optimisation::None));
    let parts = ["shift_left", "subtract", "check", "divide", "negate"];
    assert_eq!(
        origins(listing, source, &parts),
        ["x << 3", "x - 1", "(x - 1)", "7 / (x - 1)", "-y"]
    );
}
