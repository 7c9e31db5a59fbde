use crate::Language::Udf;
use crate::judge::reference::tests::{assessed, expect_unspecified, output_of};

fn program(statements: &str) -> String {
    "int g = 1;\nint next() { return g = g + 1; }\nint pure(int a) { return a = a + 1; }\n\
     public int udf() {\nint n = 1;\nptr<int> p = objects(2);\ntensor<2> t = [1, 2];\n"
        .to_owned()
        + statements
        + "\nreturn 0;\n}\n"
}

#[test]
fn unspecified_behaviour_is_detected() {
    let cases = [
        ["int u; writeln u;", "never set", "int u; u = 1; writeln u;"],
        ["writeln p[0];", "never set", "p[0] = 1; writeln p[0];"],
        ["writeln 2147483647 + n;", "overflow", "writeln 2147483647 - n;"],
        ["writeln -7 / 2;", "negative", "writeln -7 / 2.0;"],
        ["writeln g + next();", "order", "writeln g + pure(g);"],
        ["p[n] = next();", "order", "n = next();"],
        ["writeln 2 && n;", "0 and 1", "writeln 2 > 0 && n;"],
        ["writeln 1.234567;", "6 digits", "writeln 1.23456;"],
        ["writeln 010;", "leading zero", "writeln 0x10;"],
        ["tensor<2> u = t; u@(0) = 3;", "share", "tensor<2> u = t + 0; u@(0) = 3;"],
        ["tensor<2047> u;", "2046", "tensor<2046> u;"],
        ["if (0.5) n = 2;", "not an int", "if (5) n = 2;"],
        ["for (; 1, 0;) n = 2;", "conditions", "for (; 0; n = 1, n = 2) n = 2;"],
        ["for (;;) break;", "`;`", "for (;;) break"],
        ["{ int n = n; }", "own definition", "{ int n = g; }"],
        ["writeln 1 + ~n;", "`~`", "writeln 1 + (~n);"],
        ["writeln -t@(0);", "sign", "writeln -(t@(0));"],
    ];
    expect_unspecified(Udf, program, &cases);
}

#[test]
fn a_run_time_error_leaves_no_expectation() {
    for statement in ["writeln 1 / (n - 1);", "p[2] = 1;", "t@(2) = 1;", "for (;;) n = 1;"] {
        assert!(assessed(Udf, &program(statement), "").expectation.is_none(), "{statement}");
    }
}

#[test]
fn tensors_are_printed() {
    let assessment = assessed(Udf, &program("writeln 6 / t ** [[1, 0], [1, 5]];"), "");
    assert_eq!(output_of(&assessment), "Tensor<2>[2, 6E-1]\n");
}
