//! The text of the prompt's `:help`.

use clap::ValueEnum;

use crate::cli::arguments::BaseName;
use crate::{IntegerType, Language};

/// The name, argument and purpose of each of the prompt's commands.
pub(in crate::cli) const COMMANDS: [(&str, &str, &str); 7] = [
    ("help", "", "show this help"),
    ("vars", "", "list the variables and the functions"),
    ("type", "TYPE", "compute in i8, i16, i32, i64, u8, u16, u32 or u64"),
    ("base", "BASE", "print in dec, hex, oct, bin, all, char, float or size, or a list"),
    ("bits", "EXPR", "show a value in every base, with its bits numbered"),
    ("ir", "EXPR", "show an expression's LLVM IR"),
    ("quit", "", "leave the calculator (or press Ctrl-D)"),
];

const BITS: &str = "\
Literals: 42, 0xff, 0o17, 0b1010, 1_000, 'A', 4KiB, 1UL, 7_u8, INT_MAX, u32::MAX
Casts: u8(x), x as u8, (uint8_t)x
Operators, highest precedence first: x[7] x[7:4], then **, then - ~ !, then * / %, then + -,
  then << >>, then &, then ^, then |, then == != < <= > >=, then &&, then ||, then c ? a : b
Functions: popcount(a), clz(a), ctz(a), log2(a), bswap(a), reverse(a), rotl(a, n), rotr(a, n),
  abs(a), min(a, b), max(a, b), sext(a, n), mulhi(a, b), bit(n), mask(high, low),
  align_up(x, a), align_down(x, a), f32(1.5), f64(1.5), sizeof(T), and xor, not, ls, rs, lr, rr
Statements: x += 1, x++, x[7:4] = 5, uint32_t v = 1, f(a, b) = a + b; `;` separates them.
`ans` is the last value, and a line such as `* 2` continues from it. `#` starts a comment.
";

pub(super) fn bases() -> Vec<String> {
    let values = BaseName::value_variants().iter().filter_map(ValueEnum::to_possible_value);
    values.map(|value| value.get_name().into()).collect()
}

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
