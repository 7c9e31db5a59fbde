//! These tests compile very deep and very long programs within 4 GiB of address space.
//!
//! The limit on processor time catches only behaviour that is quadratic or worse. A release build
//! must meet the documented limit of ten seconds.
//!
//! The full sizes are those of `docs/limits.md`. The quick sizes still cross the compiler's
//! thresholds for a huge function. Above 8,000 instructions the back ends keep values in stack
//! slots, and the optimiser skips its later passes if more than 32,000 remain after its first ones.

use crate::diagnostics::codes;
use crate::llvm::module;
use crate::support::{Folder, Route, has_i386_tools, is_full_size, quick_or_full};

fn limited(name: &str, source: impl AsRef<[u8]>) -> Folder {
    let seconds = if cfg!(debug_assertions) { quick_or_full(20, 60) } else { 10 };
    Folder::containing(name, source)
        .reading("1\n")
        .after(&format!("ulimit -v 4194304; ulimit -t {seconds}"))
}

/// Wraps the body in a program. `n` is 1, which the optimiser does not know.
fn go(body: &str) -> (&'static str, String) {
    ("a.go", format!("package main\nfunc main() {{\nn, _ := inputi()\n{body}\n}}\n"))
}

fn udf(body: &str) -> (&'static str, String) {
    ("a.udf", format!("public int udf() {{\nint n = input;\n{body}\n}}\n"))
}

fn nested(opening: &str, inner: &str, closing: &str, depth: usize) -> String {
    [&opening.repeat(depth), inner, &closing.repeat(depth)].concat()
}

fn numbered(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

/// Checks that a program runs and can be listed. The time that LLVM or yasm takes is not advcalc's
/// to limit, so the code for those tools is only written, and not run.
fn works((name, source): (&str, String), output: &str) {
    let folder = limited(name, source);
    let is_wanted = |route: &Route| match route {
        Route::Lli(..) | Route::Llc(..) | Route::I386 => false,
        // An executable gets its code from the same back end as the JIT.
        Route::Native(_) | Route::IfjCode(0) => is_full_size(),
        _ => true,
    };
    for route in Route::all_for(name).into_iter().filter(is_wanted) {
        route.expect(&folder, &[name], output.as_bytes(), 0);
    }
    let for_udf = if name == "a.udf" { &["emit xml", "emit i386"][..] } else { &[] };
    // Each of these commands runs the optimiser again.
    let optimised = quick_or_full(&[][..], &["ir -O1", "emit cfg-dot", "emit asm"]);
    for command in [&["ir -O0", "emit ast", "emit typed"], optimised, for_udf].concat() {
        folder.shell(&format!("advcalc {command} {name} -o /dev/null")).exits(0);
    }
}

/// Returns one program for each kind of nesting. Each program prints 1.
fn deep_programs(depth: usize) -> [(&'static str, String); 14] {
    [
        ("a.adv", nested("(", "1", ")", depth)),
        ("a.calc", nested("xor(0, ", "1", ")", depth)),
        go(&format!("print({})", nested("(", "n", ")", depth))),
        go(&format!("print({}n)", "- ".repeat(depth))),
        go(&nested("if n > 0 {\n", "print(n)\n", "}\n", depth)),
        go(&nested("for i := 0; i < n; i += 1 {\n", "print(n)\n", "}\n", depth)),
        udf(&format!("write {};", nested("(", "n", ")", depth))),
        udf(&format!("if (n) if (n) write {};", nested("(", "n", ")", depth))),
        udf(&format!("write {}n;", "~".repeat(depth))),
        udf(&format!("write {}.capacity;", nested("[", "n", "]", depth))),
        udf(&nested("{", "write n;", "}", depth)),
        udf(&nested("if (n) ", "write n;", "", depth)),
        udf(&nested("for (int i = 0; i < n; i = i + 1) ", "write n;", "", depth)),
        udf(&format!("{} p; write p == nullptr;", nested("ptr<", "int", ">", depth))),
    ]
}

#[test]
fn depth_1000_works() {
    for program in deep_programs(1_000) {
        let is_calculator = matches!(program.0, "a.adv" | "a.calc");
        works(program, if is_calculator { "1\n" } else { "1" });
    }
}

#[test]
fn deeper_nesting_is_rejected() {
    for (name, source) in [1_001, 200_000].into_iter().flat_map(deep_programs) {
        let finished = limited(name, source).shell("advcalc run a.*").exits(if name == "a.go" {
            2
        } else {
            1
        });
        assert_eq!(codes(&finished.errors), ["E0108"]);
    }
}

#[test]
fn chains_of_operators() {
    let count = quick_or_full(40_000, 200_000);
    let pairs = quick_or_full(33_000, 100_000);
    works(("a.adv", format!("n = 1\nn{}", " + n".repeat(count))), &format!("{}\n", count + 1));
    works(go(&format!("print(n{})", " + n*n".repeat(pairs))), &(pairs + 1).to_string());
    works(
        go(&format!("s, _ := chr(n)\nprint(len(s{}))", " + s".repeat(count))),
        &(count + 1).to_string(),
    );
    works(udf(&format!("write n{};", " - n/n".repeat(pairs))), &format!("-{}", pairs - 1));
    works(udf(&format!("write {}7;", "n = ".repeat(count))), "7");
}

/// Every instruction has the whole file as its origin, and the file has no line ending at which a
/// search could stop.
#[test]
fn a_program_of_one_long_line_is_listed() {
    let folder = limited("a.adv", format!("1{}", " + 1".repeat(600_000)));
    folder.shell("advcalc emit mir a.adv -o /dev/null").exits(0);
}

#[test]
fn chains_of_conditions() {
    let count = quick_or_full(17_000, 100_000);
    let alternatives = numbered(count, |index| format!(" || n == {}", count - index));
    works(go(&format!("print(n == 0{alternatives})")), "true");
    works(udf(&format!("write n{};", " && n".repeat(2 * count))), "1");
}

#[test]
fn chains_of_tensor_operators() {
    let count = quick_or_full(12_000, 200_000);
    let sum = " + t".repeat(count);
    works(udf(&format!("auto t = [n, 0, 0]; write (t{sum})@(0) == {};", count + 1)), "1");
}

#[test]
fn thousands_of_objects_among_arguments() {
    let parameters = numbered(3_000, |index| format!("ptr<int> p{index}, "));
    let function = format!("int f({parameters}int n) {{ return p0[0] + p2999[0] + n; }}\n");
    let call = format!("write f({}n);", "objects(1), ".repeat(3_000));
    let folder = limited("a.udf", function + &udf(&call).1);
    if has_i386_tools() {
        Route::I386.expect(&folder, &["a.udf"], b"1", 0);
    }
}

#[test]
fn thousands_of_else_if_arms() {
    let arms = |arm: fn(usize) -> String| numbered(3_000, |index| arm(3_000 - index));
    works(
        go(&(arms(|value| format!("if n == {value} {{\nprint({value})\n}} else ")) + "{\n}")),
        "1",
    );
    works(udf(&(arms(|value| format!("if (n == {value}) write {value}; else ")) + "{}")), "1");
    works(
        udf(&format!(
            "if (0) {{}} {}",
            arms(|value| format!("elif (n == {value}) write {value};"))
        )),
        "1",
    );
}

#[test]
fn very_many_variables() {
    let count = quick_or_full(33_000, 100_000);
    let letters = |index: usize| -> String {
        index.to_string().bytes().map(|digit| char::from(digit + 49)).collect()
    };
    let chain =
        numbered(count, |index| format!("{} = {} + 1\n", letters(index + 1), letters(index)));
    works(("a.adv", format!("a = 0\n{chain}{}", letters(count))), &format!("{count}\n"));
    // In these programs all the variables are live at once.
    let sum = numbered(count, |index| format!(" + v{index}"));
    let total = (0..count).map(|index| index % 1000).sum::<usize>().to_string();
    let definitions = numbered(count, |index| format!("v{index} := n * {}\n", index % 1000));
    works(go(&format!("{definitions}print(0{sum})")), &total);
    let declarations = numbered(count, |index| format!("int v{index} = {};\n", index % 1000));
    works(udf(&format!("{}write 0{sum};", declarations.replace("= ", "= n * "))), &total);
    works(("a.udf", declarations + &udf(&format!("write 0{sum};")).1), &total);
}

/// In the first program, one block has all the `break`s as predecessors. In the second, all the
/// variables are live across the `if`s.
#[test]
fn very_many_branches_in_one_function() {
    let count = quick_or_full(12_000, 50_000);
    let breaks = numbered(count, |index| format!("g = g + {index}; if (g == n - 9) break;\n"));
    let (name, function) =
        udf(&format!("for (int i = 0; i < n; i = i + 1) {{ {breaks} }} write g;"));
    let total = (0..count).sum::<usize>().to_string();
    limited(name, format!("int g;\n{function}")).shell("advcalc run a.*").prints(&total);

    let reads = numbered(count, |index| format!("v{index}, _ := inputi()\n"));
    let tests = numbered(count, |index| format!("if v{index} == n {{\nprint({index})\n}}\n"));
    let (name, source) = go(&(reads + &tests));
    limited(name, source).reading("1\n0\n0\n1\n").shell("advcalc run a.*").prints("2");
}

/// Even at the quick size, the chain of calls is too long to be inlined into one function.
#[test]
fn very_many_functions() {
    let count = quick_or_full(5_000, 100_000);
    let output = (count + 1).to_string();
    let functions = numbered(count, |index| {
        format!("func f{}(n int) int {{\nreturn f{index}(n) + 1\n}}\n", index + 1)
    });
    let (name, main) = go(&format!("print(f{count}(n))"));
    works((name, main + "func f0(n int) int {\nreturn n\n}\n" + &functions), &output);
    let functions = numbered(count, |index| {
        format!("int f{}(int n) {{ return f{index}(n) + 1; }}\n", index + 1)
    });
    let (name, main) = udf(&format!("write f{count}(n);"));
    works((name, format!("int f0(int n) {{ return n; }}\n{functions}{main}")), &output);
}

#[test]
fn very_long_names() {
    let name = "n".repeat(200_000);
    let programs = [
        ("a.adv", format!("{name}a = 1\n{name}b = 2\n{name}a"), "1\n"),
        (
            "a.go",
            go(&format!(
                "{name}a(n)\n}}\nfunc {name}b() {{\n}}\nfunc {name}a({name} int) {{\nprint({name})"
            ))
            .1,
            "1",
        ),
        (
            "a.udf",
            format!("public int {name}a = 1; public int {name}b() {{ return {name}a; }}")
                + &udf(&format!("write {name}b();")).1,
            "1",
        ),
    ];
    for (file, source, output) in programs {
        let folder = limited(file, source);
        for route in Route::all_for(file) {
            route.expect(&folder, &[file], output.as_bytes(), 0);
        }
    }
}

#[test]
fn unclosed_brackets_are_cheap() {
    let programs = [
        ("a.adv", "ls((".repeat(450)),
        ("a.adv", "1 | 2 & 3 + 4 * (".repeat(450)),
        go(&format!("x := {}", "n || n + n * -(".repeat(450))),
        udf(&format!("write {};", "n || ~n + n * -n[n * (".repeat(450))),
        go(&"x := f((".repeat(450)),
        go(&format!("x := {}", "f((".repeat(450))),
        go(&"if n > 0 {\nfor ; (; {\n".repeat(450)),
        udf(&format!("n = {};", "f([(n[".repeat(240))),
        udf(&"if (n) { for (;;) {".repeat(450)),
        udf(&("if (n) for (;;) ".repeat(450) + "(")),
        udf(&("n = ".repeat(900) + "(")),
    ];
    for (name, source) in programs {
        limited(name, source).shell("advcalc check a.*").exits(if name == "a.go" { 2 } else { 1 });
    }
}

/// A parser that retried a failed operand at each level of precedence would never finish these
/// programs.
#[test]
fn nested_syntax_errors_of_bits_are_cheap() {
    let levels = "1 || 1 && 1 < 1 | 1 ^ 1 & 1 << 1 + 1 * -";
    let sources = [
        format!("{levels}(").repeat(450),
        format!("{levels}min(1, ").repeat(450),
        format!("{levels}1 ? ").repeat(450),
        format!("{levels}1[").repeat(450),
        format!("{levels}(u8)(").repeat(450),
        format!("{levels}2 ** x[1:").repeat(450),
        nested(&format!("{levels}("), "1", ") < 1", 450),
        nested(&format!("{levels}1 ? "), "1", " : 1 +", 450),
    ];
    for source in sources {
        let finished = limited("a.txt", source).shell("advcalc bits < a.txt").exits(1);
        assert_eq!(codes(&finished.errors).len(), 1);
    }
}

#[test]
fn many_errors_produce_twenty_diagnostics() {
    let count = quick_or_full(20_000, 100_000);
    let lines = |line: &str| line.repeat(count);
    // An unknown name is reported only once, so the names must all differ.
    let unknown_names = |line: fn(String) -> String| -> String {
        (0..count).map(|number| line(format!("missing{number}"))).collect()
    };
    let programs = [
        ("a.adv", lines("1 +\n")),
        ("a.calc", lines("a b\n")),
        go(&lines("n = n n\n")),
        go(&unknown_names(|name| format!("print({name})\n"))),
        udf(&lines("n = ;\n")),
        udf(&unknown_names(|name| format!("{name};\n"))),
        ("a.ifjcode", format!(".IFJcode20\n{}", lines("WRTIE\n"))),
    ];
    for (name, source) in programs {
        let finished = limited(name, source)
            .shell("advcalc check a.*")
            .reports(&format!("{} more errors", count - 20));
        assert_eq!(codes(&finished.errors).len(), 20);
    }
}

#[test]
fn a_long_line_is_clipped_and_its_control_characters_are_escaped() {
    let source = format!("{}\x1B[2J\x07 {}", "1 + ".repeat(100_000), "\u{202E}é".repeat(100_000));
    let finished = limited("a.adv", source)
        .shell("advcalc check a.adv")
        .reports("a.adv:1:400001")
        .reports("1 + ␛[2J␇");
    assert!(
        finished.errors.len() < 1_000 && !finished.errors.contains(['\x1B', '\x07', '\u{202E}'])
    );
}

#[test]
fn a_source_above_1_gib_is_rejected() {
    limited("a.adv", "")
        .shell("truncate -s 1073741825 a.adv; advcalc run a.adv")
        .exits(74)
        .reports("limit of 1 GiB");
}

#[test]
fn long_and_deep_programs_of_bits() {
    let [long, branching] = quick_or_full([20_000, 8_000], [100_000, 20_000]);
    let valid = [
        nested("(", "n", ")", 1_000),
        nested("n ? ", "n", " : 0", 1_000),
        nested("n && (", "n", ")", 1_000),
        "- ".repeat(2 * long) + "n",
        "n".to_owned() + &"[0]".repeat(long),
        "n".to_owned() + &" / n".repeat(branching),
        "n".to_owned() + &" && n".repeat(branching),
        "!n ? 0 : ".repeat(branching) + "n",
        "n *= n; ".repeat(long) + "n",
        "(u8)".repeat(branching) + "n" + &" as i16".repeat(branching),
        "n ** ".repeat(branching / 8) + "n",
        nested("n[n - ", "n", "]", 1_000),
        "f(a) = a * a; ".to_owned() + &nested("f(", "n", ")", 1_000),
    ];
    for program in valid {
        let folder = limited("a.txt", program);
        for route in [Route::Jit(0), Route::Jit(1)] {
            route.expect(&folder, &["a.txt", "--lang=bits", "--each=n"], b"1\n", 0);
        }
        folder.shell("advcalc emit ast --lang bits --each n a.txt -o /dev/null").exits(0);
    }
    for opening in ["(", "1 ? ", "1 ? 1[1:0] ? ", "-~(", "1["] {
        let folder = limited("a.txt", opening.repeat(2 * long));
        assert_eq!(codes(&folder.shell("advcalc bits < a.txt").exits(1).errors), ["E0108"]);
        folder.shell("advcalc check a.txt").exits(1);
    }
}

/// The listing of a long calculator program is one block, which is split into functions.
#[test]
fn long_llvm_ir() {
    let count = quick_or_full(3_000, if cfg!(debug_assertions) { 20_000 } else { 100_000 });
    let name = |number: usize| {
        String::from_iter(number.to_string().bytes().map(|digit| char::from(digit + 49)))
    };
    let variables =
        numbered(count, |number| format!("{} = {} + 1\n", name(number + 1), name(number)));
    let program = format!("a = 1\n{variables}{}{}\n", name(count), " + a".repeat(2 * count));
    let folder = limited("a.adv", program);
    folder
        .shell("advcalc ir a.adv && advcalc run a.ll")
        .exits(0)
        .prints(&format!("{}\n", 3 * count + 1));
    let wrong = "sed '0,/add/s/add/sub/' a.ll > first.ll; tac a.ll | sed '0,/add/s/add/sub/' | tac > last.ll";
    folder.shell(wrong).exits(0);
    for (file, line) in [("first.ll", 2), ("last.ll", count + 2)] {
        let text = folder.shell(&format!("advcalc compare a.adv {file}")).exits(3).text();
        assert!(
            text.starts_with(&format!("differ\nline {line} should")) && text.lines().count() < 30
        );
    }
}

#[test]
fn large_shapes_of_llvm_ir() {
    let count = quick_or_full(3_000, if cfg!(debug_assertions) { 10_000 } else { 100_000 });
    let run = |text: String| limited("a.ll", text).shell("advcalc run a.ll");
    let arms = numbered(3_000, |n| {
        format!(
            "a{n}:\n%c{n} = icmp eq i32 {n}, 2999\nbr i1 %c{n}, label %end, label %a{}\n",
            n + 1
        )
    });
    let values = numbered(3_000, |n| format!("[{n}, %a{n}], "));
    run(module(&format!("br label %a0\n{arms}a3000:\nbr label %end\nend:\n%r = phi i32 {values}[0, %a3000]\nprint %r"))).prints("2999\n");
    let functions = numbered(count, |n| {
        format!("define i32 @f{n}() {{\n%1 = call i32 @f{}()\nret i32 %1\n}}\n", n + 1)
    });
    run(module("%1 = call i32 @f0()\nprint %1")
        + &functions
        + &format!("define i32 @f{count}() {{ ret i32 7 }}"))
    .prints("7\n");
    for line in [
        "%1 = add i32 1, 1\n",
        "%x = alloca i32\n",
        "%x = add i32 %x 1\n",
        "store i32 1, i32* %y1\n%1 = rotl\n",
    ] {
        run(module(&line.repeat(count))).exits(1);
    }
    let check = |text: String| limited("a.ll", text).shell("advcalc check a.ll");
    let guards =
        numbered(count, |n| format!("a{n}:\nbr i1 true, label %fail, label %a{}\n", n + 1));
    check(module(&format!("br label %a0\n{guards}a{count}:\nret i32 0\nfail:"))).exits(0);
    let skips = numbered(count, |n| format!("%{} = add i32 %{n}, 1\n", 3 * n + 3));
    check(module(&skips)).exits(1);
    // Each of these lines refers to one long definition.
    let calls = |line: &str, definition: String| module(&line.repeat(count)) + &definition;
    let format =
        |end| format!("@f = constant [{} x i8] c\"{}{end}\"", count + 1, "a".repeat(count));
    let print = "call i32 (ptr, ...) @printf(ptr @f)\n";
    run(calls(print, format("\\00")).replace("main() {", "main() { ret i32 0")).exits(0);
    check(calls(print, format("a"))).exits(69);
    let header = format!("define void @f({}i8) {{ ret void }}", "i8, ".repeat(count));
    check(calls("call void @f()\n", header)).exits(0);
    let group = format!("attributes #0 = {{ {} }}", "nounwind ".repeat(count));
    check(calls("call i32 @main() #0\n", group)).exits(0);
    // The record of an endless loop must fit in memory even if each step has many operands.
    let call = format!("call i32 (ptr, ...) @printf(ptr @f{})", ", i32 0".repeat(1_000));
    let endless = module(&format!("br label %a\na:\n{call}\nbr label %a"))
        + &format!("@f = constant [4001 x i8] c\"{}\\00\"", "%.0d".repeat(1_000));
    let folder = limited("a.ll", endless).with("a.adv", "");
    folder.shell("advcalc compare a.adv a.ll").exits(3);
    let declaration = |ty: String| module("") + &format!("declare void @f({ty})");
    run(declaration(nested("[1 x ", "i8", "]", 999) + &"*".repeat(200_000))).exits(0);
    for (opening, closing) in [("[1 x ", "]"), ("i8 (", ")*")] {
        assert_eq!(
            codes(&run(declaration(nested(opening, "i8", closing, 200_000))).exits(1).errors),
            ["E0108"]
        );
    }
}
