//! The text of the prompt's `:help`.

use crate::{IntegerType, Language};

/// The name, argument and purpose of each of the prompt's commands.
pub(in crate::cli) const COMMANDS: [(&str, &str, &str); 7] = [
    ("help", "", "show this help"),
    ("vars", "", "list the variables"),
    ("type", "TYPE", "compute in i8, i16, i32, i64, u8, u16, u32 or u64"),
    ("base", "BASE", "print values in dec, hex, oct, bin or all"),
    ("bits", "EXPR", "show a value in every base, with its bits numbered"),
    ("ir", "EXPR", "show an expression's LLVM IR"),
    ("quit", "", "leave the calculator (or press Ctrl-D)"),
];

const BITS: &str = "\
Numbers: 42, 0xff, 0o17, 0b1010, 1_000. `ans` is the last value, and `#` starts a comment.
Operators, highest precedence first: x[7] x[7:4], then - ~ !, then * / %, then + -,
  then << >>, then &, then ^, then |, then == != < <= > >=, then &&, then ||, then c ? a : b
Functions: popcount(a), clz(a), ctz(a), bswap(a), reverse(a), abs(a), min(a, b), max(a, b),
  rotations lr(a, n) and rr(a, n), and xor, not, ls and rs for ^, ~, << and >>
Compound assignments such as `x += 1` update a variable, and `;` separates statements.
";

pub(super) fn commands(
    language: Language,
) -> impl Iterator<Item = (&'static str, &'static str, &'static str)> {
    COMMANDS.into_iter().filter(move |&(name, ..)| name != "type" || language == Language::Bits)
}

pub(super) fn text(language: Language, integer: IntegerType) -> String {
    let course = |operators| {
        format!(
            "Operators, highest precedence first: {operators}\n\
             Functions: xor(a, b), not(a), shifts ls(a, n) and rs(a, n), rotations lr(a, n) and rr(a, n)\n\
             For hex, unary minus and the operators of C, run `advcalc bits` instead.\n"
        )
    };
    let notation = match language {
        Language::Bits => BITS.into(),
        Language::AdvCalc => course("*, then + -, then &, then |; % starts a comment"),
        _ => course("* / %, then + -, then &, then |"),
    };
    let line =
        |(name, argument, purpose)| format!("  {:<13}{purpose}\n", format!(":{name} {argument}"));
    format!(
        "Type an expression, or `name = expression`. Values are {} integers of {} bits.\n\
         {notation}Tab completes a name, and Ctrl-C discards the line.\n\n{}",
        if integer.is_signed() { "signed" } else { "unsigned" },
        integer.width(),
        String::from_iter(commands(language).map(line))
    )
}
