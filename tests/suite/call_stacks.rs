//! A run-time error lists the calls that led to it, at both optimisation levels, under `run` and in
//! executables.

use serde_json::{Value, json};

use crate::support::{Folder, quick_or_full};

const ROUTES: [&str; 4] = [
    "advcalc run -O0 FILES",
    "advcalc run -O1 FILES",
    "advcalc build -O0 FILES -o built && ./built",
    "advcalc build -O1 FILES -o built && ./built",
];

/// Returns the lines under the heading "call stack".
fn stack(errors: &str) -> Vec<&str> {
    let lines = errors.lines().skip_while(|line| !line.starts_with("call stack")).skip(1);
    lines.map_while(|line| line.strip_prefix("  ")).collect()
}

fn on_every_route(folder: &Folder, files: &str, status: i32, check: impl Fn(&[&str], &str)) {
    for route in ROUTES {
        let errors = folder.shell(&route.replace("FILES", files)).exits(status).errors;
        check(&stack(&errors), &format!("{route}:\n{errors}"));
    }
}

const RATIO: &str = "package main
func ratio(a int, b int) int {
	return a / b
}
func report(n int) {
	print(ratio(100, n))
}
func main() {
	for i := 2; i >= 0; i -= 1 {
		report(i)
	}
}
";

#[test]
fn a_failed_check_lists_its_callers() {
    on_every_route(&Folder::containing("a.go", RATIO), "a.go", 9, |found, context| {
        assert_eq!(found, ["ratio at a.go:3", "report at a.go:6", "main at a.go:10"], "{context}");
    });
}

#[test]
fn json_has_the_call_stack() {
    let errors =
        Folder::containing("a.go", RATIO).shell("advcalc run --message-format json a.go").errors;
    let diagnostic: Value = serde_json::from_str(&errors).unwrap();
    assert_eq!(
        diagnostic["call_stack"][1],
        json!({ "function": "report", "file": "a.go", "line": 6, "count": 1 })
    );
}

/// `input` is lowered just after the call around it, so its origin has the number after the call's.
#[test]
fn a_bad_pointer_lists_its_callers_in_other_modules_too() {
    let main = "forward int fail(int how)\npublic int udf() {\n  return fail(input);\n}\n";
    let module = "forward int strlen(string s)
public int fail(int how) {
  ptr<string> strings = objects(1); ptr<auto> any = strings; ptr<int> bits = any; ptr<int> null;
  bits[0] = 8; bits[1] = 0;
  if (how == 1) return null[0];
  return strlen(strings[0]);
}
";
    for (how, line) in [("1", 5), ("2", 6)] {
        let folder = Folder::containing("main.udf", main).with("module.udf", module).reading(how);
        let expected = [&format!("fail at module.udf:{line}"), "udf at main.udf:3"];
        on_every_route(&folder, "main.udf module.udf", 2, |found, context| {
            assert_eq!(found, expected, "{context}");
        });
        let apart =
            "advcalc build -c module.udf && advcalc build main.udf module.o -o built && ./built";
        assert_eq!(stack(&folder.shell(apart).errors), expected);
    }
}

#[test]
fn a_recursion_is_folded_and_counted() {
    let program = "int down(int n) {\n  if (n == 0) return 1 / n;\n  return down(n - 1) / n;\n}\n\
                   public int udf() {\n  return down(input);\n}\n";
    on_every_route(
        &Folder::containing("a.udf", program).reading("1000"),
        "a.udf",
        2,
        |found, context| {
            let again = "down at a.udf:3";
            let folded = "… 997 more calls of `down`";
            assert_eq!(
                found,
                ["down at a.udf:2", again, again, again, folded, "udf at a.udf:6"],
                "{context}"
            );
        },
    );
}

#[test]
fn a_stack_overflow_names_the_recursion() {
    let program = "int odd(int n)\nint even(int n) { write \"\"; return odd(n + 1) / 2; }\n\
                   int odd(int n) { return even(n + 1) / 3; }\npublic int udf() { return even(0); }\n";
    // With less memory the stack is smaller, and fills sooner.
    let folder = Folder::containing("a.udf", program).after(quick_or_full("ulimit -v 600000", ":"));
    on_every_route(&folder, "a.udf", 2, |found, context| {
        let [.., folded, "udf at a.udf:4"] = found else { panic!("{context}") };
        assert!(
            folded.contains("`even`") && folded.contains("`odd`") && found.len() < 12,
            "{context}"
        );
    });
}

#[test]
fn a_recursion_that_became_a_loop_is_named_too() {
    let program = "package main\nfunc fact(n int) int {\n\treturn n * fact(n-1)\n}\n\
                   func main() {\n\tprint(fact(5))\n}\n";
    let finished = Folder::containing("a.go", program).shell("advcalc run a.go").exits(99);
    finished
        .reports("`fact` calls itself")
        .reports("optimised into a loop")
        .reports("main at a.go:6");
}

#[test]
fn a_long_stack_loses_its_middle() {
    let link =
        |number: usize| format!("int f{number}(int n) {{ return f{}(n) / 2; }}\n", number - 1);
    let chain: String = (1..100).map(link).collect();
    let program = format!(
        "int f0(int n) {{ return 1 / n; }}\n{chain}public int udf() {{ return f99(input); }}"
    );
    on_every_route(
        &Folder::containing("a.udf", program).reading("0"),
        "a.udf",
        2,
        |found, context| {
            let samples = [found[0], found[30], found[40]];
            assert_eq!(
                samples,
                ["f0 at a.udf:1", "… 61 more calls", "udf at a.udf:101"],
                "{context}"
            );
        },
    );
}

#[test]
fn a_corrupted_stack_does_not_crash_the_unwinder() {
    let program = "void smash(int value) {\n  int n;\n  ptr<int> p = n?;\n  \
                   for (int i = 12; i < 60; i = i + 1) p[i] = value;\n  writeln 1 / (value - 8);\n}\n\
                   public int udf() { smash(input); }\n";
    for value in ["8", "0", "-1"] {
        let folder = Folder::containing("a.udf", program).reading(value);
        folder.shell("advcalc run -O0 a.udf").exits(2).reports("error[R000");
    }
}

#[test]
fn a_module_that_c_calls_lists_its_own_functions() {
    let module = "int inner(int n) {\n  return 1 / n;\n}\npublic int outer(int n) {\n  return inner(n);\n}\n";
    let host = "int udf_outer(int);\nint main(void) { return udf_outer(0); }\n";
    let folder = Folder::containing("a.udf", module).with("host.c", host);
    let errors =
        folder.shell("cc -c host.c && advcalc build a.udf host.o -o built && ./built").errors;
    assert_eq!(stack(&errors), ["inner at a.udf:2", "outer at a.udf:5"]);
}
