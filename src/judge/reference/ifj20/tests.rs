use crate::Language::Ifj20;
use crate::judge::reference::ExpectedRejection;
use crate::judge::reference::tests::{assessed, expect_unspecified, output_of};

fn program(statements: &str) -> String {
    "package main\nfunc loud() (int) {\nprint(1)\nreturn 1\n}\n\
     func two() (int, int) {\nreturn 1, 2\n}\nfunc add(a int, b int) {\n}\n\
     func main() {\nn := 1\nz := 0\n"
        .to_owned()
        + statements
        + "\n}\n"
}

#[test]
fn unspecified_behaviour_is_detected() {
    let cases = [
        ["n = 2147483647 + n - n", "32 bits", "n = 2147483647 - n + n"],
        ["x := 1e308\nx = x * x", "infinity", "x := 1e30\nx = x * x"],
        ["x := 0.0\nx = -x", "negative zero", "x := 0.0\nx = 0.0 - x"],
        ["x := 0.1 + 0.2", "rounding", "x := 0.1\nx = x + 0.2"],
        ["s, e := chr(256)\nprint(s)", "first result", "s, e := chr(256)\nprint(e)"],
        ["_, n = substr(\"a\", 1, 1)", "length", "_, n = substr(\"a\", 2, 1)"],
        ["_, n = inputi()", "input", "_, n = inputf()"],
        ["if z != 0 {\nn = n / z\n}", "never reached", "if z == 0 {\nn = n / z\n}"],
        ["b := z == 1 && loud() == 1", "short circuit", "b := z == 0 && loud() == 1"],
        ["print(n, loud())", "`print`", "print(n + loud())"],
        ["n = loud() + loud()", "order", "n = loud() + n"],
        ["add(two())", "several results", "n, z = two()"],
        ["for ; n < 1; n = loud() {\n}", "last clause", "for ; n < loud(); n = 1 {\n}"],
        ["n, n = 1, 2", "twice", "_, _ = 1, 2"],
        ["if n == 0 {\nmain()\n}", "`main`", "if n == 0 {\nadd(n, n)\n}"],
        ["n =\n2", "line break", "n = n +\n2"],
        ["n = 017", "leading zero", "n = 0o17"],
        ["print(\"é\")", "above 127", "print(\"\\xe9\") // é"],
        ["} func f() {", "one line", "}\nfunc f() {"],
        ["n = --n", "`--`", "n = - -n"],
        ["loud()", "own examples", "_ = loud()"],
        ["}\nfunc f() int {\nreturn 1", "parentheses", "}\nfunc f() (int) {\nreturn 1"],
        ["}\nfunc f() (r int) {\nreturn 1", "named", "}\nfunc f() (r int) {\nreturn"],
        ["}\nfunc f() (int) {\nreturn 1\nprint()", "its end", "return\nprint()"],
    ];
    expect_unspecified(Ifj20, program, &cases);
}

#[test]
fn a_zero_divisor_may_end_either_stage() {
    for divisor in ["z", "0"] {
        let assessment = assessed(Ifj20, &program(&format!("print(7)\nn = n / {divisor}")), "");
        let expectation = assessment.specified_expectation().unwrap();
        assert!(expectation.rejection == ExpectedRejection::With(vec![9]));
        assert_eq!(expectation.run.as_ref().unwrap().statuses, [9]);
        assert_eq!(output_of(&assessment), "7");
    }
}

#[test]
fn an_error_allows_all_its_acceptable_statuses() {
    let cases: [(&str, &[u8]); 4] =
        [("n = m", &[3]), ("n = _", &[2, 3, 7]), ("n = \"a\"", &[5, 7]), ("n = loud(1)", &[6])];
    for (statement, statuses) in cases {
        let expectation = assessed(Ifj20, &program(statement), "").expectation.unwrap();
        assert!(expectation.rejection == ExpectedRejection::With(statuses.into()), "{statement}");
    }
}

#[test]
fn an_infinite_loop_leaves_no_expectation() {
    assert!(assessed(Ifj20, &program("for ; n == 1; {\n}"), "").expectation.is_none());
}
