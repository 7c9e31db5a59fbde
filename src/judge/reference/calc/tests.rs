use super::feature;
use crate::Language::{AdvCalc, AdvCalcPlusPlus};
use crate::judge::reference::tests::{assessed, expect_unspecified, output_of};

#[test]
fn unspecified_behaviour_is_detected() {
    let cases = [
        ["2147483647 + 1 - 1", "overflow", "2147483647 - 1 + 1"],
        ["2147483648", "overflow", "0 - 2147483647 - 1"],
        ["4294967296", "literal", "2147483647"],
        ["ls(1, 31)", "overflow", "lr(1, 31)"],
        ["rr(1, 32)", "count", "rr(1, 0)"],
        ["lr(1, 0 - 1)", "count", "lr(0 - 1, 1)"],
        ["rs(0 - 8, 1)", "`rs`", "ls(0 - 8, 1)"],
        ["(0 - 7) % 2", "remainder", "(0 - 6) % 2"],
        [&format!("1{:>256}", "+2"), "256", &format!("1{:>255}", "+2")],
        ["1 / 0", "zero divisor", "0 / 1"],
        ["007", "leading zero", "0"],
        ["1 +\t2", "tab", "1 +  2"],
        ["1\r\n", "carriage return", "1\n"],
        ["a = +\na", "only assignment", "a = 1\na = +\na"],
        ["xor = 1", "function's name", "1 xor 2"],
        ["1 %", "`%`", "1 /"],
        ["0 / 0)", "may be zero", "0 / 2)"],
    ];
    expect_unspecified(AdvCalcPlusPlus, str::to_owned, &cases);
    expect_unspecified(
        AdvCalc,
        str::to_owned,
        &[["ls(1, 63)", "overflow", "ls(1, 62) % a remark"]],
    );
}

#[test]
fn invalid_lines_are_output() {
    assert_eq!(output_of(&assessed(AdvCalcPlusPlus, "1\n\nb\n2", "")), "Error on line 3!\n");
    assert_eq!(output_of(&assessed(AdvCalc, "1\n\nb b\nb", "")), "1\nError!\n0\n");
}

#[test]
fn features_follow_the_values() {
    let features = |program| assessed(AdvCalcPlusPlus, program, "").features;
    assert!(features("a = not(1)\nlr(a, 1)").contains_key(&feature::ROTATE_NEGATIVE));
    assert!(!features("a = not(not(1))\nlr(a, 1)").contains_key(&feature::ROTATE_NEGATIVE));
    assert_eq!(features("longname = 1")[&feature::NAME_LENGTH], 8);
}
