//! These tests run LLVM IR.

use advcalc::{Environment, Exit, Language, Optimisation, Options, Source};

use super::generator::{Generator, OPERATORS};
use super::module;
use crate::diagnostics::codes;
use crate::random::seeds;
use crate::support::{Folder, assert_contains, has_tool, in_parallel, quick_or_full, save_program};

fn run(text: &str, optimisation: Optimisation, trace: bool) -> (Exit, Vec<u8>) {
    let sources = [Source::new("a.ll", text).unwrap()];
    let mut options = Options::new(Language::Llvm);
    options.optimisation = optimisation;
    let compilation = advcalc::compile(&sources, &options).unwrap();
    let program =
        compilation.program().unwrap_or_else(|| panic!("{:?}\n{text}", compilation.diagnostics()));
    let (mut input, mut output, mut debug) = (std::io::empty(), Vec::new(), std::io::sink());
    let mut environment = Environment::new(&mut input, &mut output);
    environment.trace = trace;
    environment.debug_output = Some(&mut debug);
    (program.run(environment).unwrap(), output)
}

#[test]
fn random_programs_print_what_lli_prints() {
    let tools = Vec::from_iter(["lli-14", "lli-19"].into_iter().filter(|tool| has_tool(tool)));
    let seeds = seeds(24, 80);
    let total = seeds.len();
    let defined = std::sync::Mutex::new(0);
    in_parallel(seeds, |seed| {
        let tool = tools.get(seed as usize % tools.len().max(1));
        let text = Generator::program(seed, 8, tool == Some(&"lli-19"));
        let file = save_program(&format!("seed{seed}"), "ll", &text);
        let summary =
            |(exit, output): (Exit, _)| (exit.status, exit.fault.map(|error| error.code()), output);
        let plain = summary(run(&text, Optimisation::None, false));
        assert!(plain == summary(run(&text, Optimisation::Full, false)), "{file} differs at -O1");
        assert!(
            plain == summary(run(&text, Optimisation::None, true)),
            "{file} differs when traced"
        );
        if let (status, None, output) = plain {
            *defined.lock().unwrap() += 1;
            if let Some(tool) = tool {
                let finished = Folder::new().shell_with(&format!("{tool} \"$1\""), &[&file]);
                assert!(
                    (finished.status, finished.output) == (status.into(), output),
                    "{file} differs in {tool}"
                );
            }
        }
        std::fs::remove_file(file).unwrap();
    });
    let defined = defined.into_inner().unwrap();
    println!("{defined} of {total} programs have no undefined behaviour");
    assert!(defined * 2 > total);
}

/// Returns the exact result of an instruction, `Err("R0009")` for poison, or the code of its trap.
fn expected(
    operator: &str,
    flag: &str,
    width: u32,
    left: i128,
    right: i128,
) -> Result<i128, &'static str> {
    let unsigned = |value: i128| value & ((1 << width) - 1);
    let signed = |value: i128| value << (128 - width) >> (128 - width);
    let is_unsigned = flag == "nuw" || matches!(operator, "udiv" | "urem" | "lshr");
    let [left, right] =
        [left, right].map(|value| if is_unsigned { unsigned(value) } else { value });
    let count = unsigned(right);
    let (exact, lost) = match operator {
        "add" => (Some(left + right), 0),
        "sub" => (Some(left - right), 0),
        "mul" => (left.checked_mul(right), 0),
        "and" => (Some(left & right), 0),
        "or" => (Some(left | right), 0),
        "xor" => (Some(left ^ right), 0),
        "shl" | "lshr" | "ashr" if count >= width.into() => return Err("R0009"),
        "shl" => (Some(left << count), 0),
        "lshr" | "ashr" => (Some(left >> count), left & ((1 << count) - 1)),
        _ if right == 0 => return Err("R0001"),
        _ if !is_unsigned && signed(left / right) != left / right => return Err("R0010"),
        "sdiv" | "udiv" => (Some(left / right), left % right),
        _ => (Some(left % right), 0),
    };
    match flag {
        "nsw" | "nuw"
            if exact.is_none_or(|exact| {
                exact != if is_unsigned { unsigned(exact) } else { signed(exact) }
            }) =>
        {
            Err("R0009")
        }
        "exact" if lost != 0 => Err("R0009"),
        _ => Ok(signed(exact.unwrap())),
    }
}

/// `lli` cannot tell whether a result is poison, so this test has its own definition of each
/// operator. The trace shows every result, even one that is poison.
#[test]
fn each_operator_is_undefined_exactly_where_llvm_says() {
    let with_flags = |operator| {
        let flags: &[&str] = match operator {
            "add" | "sub" | "mul" | "shl" => &["", "nsw", "nuw"],
            "lshr" | "ashr" | "sdiv" | "udiv" => &["", "exact"],
            _ => &[""],
        };
        flags.iter().map(move |&flag| (operator, flag))
    };
    in_parallel(quick_or_full(vec![1, 8, 64], vec![1, 8, 16, 32, 64]), |width: u32| {
        let (smallest, bits) = (-1_i128 << (width - 1), i128::from(width));
        let root = 1 << (width / 2);
        let values =
            [0, -1, smallest, 1, 2, -2, 6, bits - 1, bits, !smallest, root, smallest / root];
        let values = &values[..if width == 1 { 2 } else { values.len() }];
        let (mut body, mut results) = (String::new(), Vec::new());
        for (operator, flag) in OPERATORS.into_iter().flat_map(with_flags) {
            for (&left, &right) in
                values.iter().flat_map(|left| values.iter().map(move |right| (left, right)))
            {
                let instruction = format!("{operator} {flag} i{width} {left}, {right}\n");
                match expected(operator, flag, width, left, right) {
                    Ok(number) if width == 1 => results.push((number != 0).to_string()),
                    Ok(number) => results.push(number.to_string()),
                    Err("R0009") => results.push("poison".into()),
                    Err(code) => {
                        if left <= 0 {
                            let (exit, _) = run(&module(&instruction), Optimisation::None, false);
                            assert_eq!(
                                exit.fault.map(|error| error.code()),
                                Some(code),
                                "{instruction}"
                            );
                        }
                        continue;
                    }
                }
                body += &instruction;
            }
        }
        let trace = Folder::containing("a.ll", module(&body))
            .shell("advcalc run --trace a.ll")
            .exits(0)
            .errors;
        assert_eq!(trace.lines().count(), results.len() + 1);
        for (line, result) in trace.lines().zip(results) {
            assert!(line.ends_with(&format!("→ {result}")), "{line} should be {result}");
        }
    });
}

#[test]
fn an_undefined_value_is_harmless_until_it_is_used() {
    let body = "%x = alloca i32\n%unset = load i32, i32* %x\n%bad = shl i32 1, 32\n%sum = add i32 %bad, %unset\n\
                store i32 %sum, i32* %x\n%good = select i1 true, i32 7, i32 %bad\nprint %good\n\
                %frozen = freeze i32 %bad\n%zero = and i32 %frozen, 0\nprint %zero\n\
                %quotient = sdiv i32 %bad, 2\nstore i32 1, i32* %x\n%one = load i32, i32* %x\nprint %one";
    Folder::containing("a.ll", module(body))
        .shell("advcalc run a.ll")
        .exits(0)
        .prints("7\n0\n1\n")
        .silently();
}

#[test]
fn the_trace_shows_operands_and_results() {
    let text = "define i32 @twice(i32 %n) {\n%d = add i32 %n, %n\nret i32 %d\n}\n\
                define i32 @main() {\n%x = alloca i32\n%1 = call i32 @twice(i32 4)\nstore i32 %1, i32* %x\n\
                %2 = load i32, i32* %x\n%3 = icmp eq i32 %2, 8\nbr i1 %3, label %end, label %end\n\
                end:\n%4 = phi i32 [%2, %0], [%2, %0]\nret i32 %4\n}\n";
    let finished =
        Folder::containing("a.ll", text).shell("advcalc run --trace a.ll").exits(8).prints("");
    insta::assert_snapshot!(finished.errors);
}

#[test]
fn memory_is_used_with_the_type_of_its_accesses() {
    let body = "%x = alloca i64\nstore i32 -5, i32* %x\n%1 = load i32, i32* %x\nprint %1";
    Folder::containing("a.ll", module(body)).shell("advcalc run a.ll").exits(0).prints("-5\n");
}

#[test]
fn a_file_with_the_extension_ll_may_still_be_a_calculator_program() {
    let folder = Folder::containing("a.ll", "x = 6\nx * 7\n")
        .with("empty.ll", "")
        .with("b.LL", module("print 1"));
    folder
        .shell("advcalc run a.ll && advcalc run empty.ll && advcalc run b.LL")
        .exits(0)
        .prints("42\n1\n");
    folder
        .shell("advcalc fmt --check a.ll && advcalc ir a.ll -o - | advcalc run --lang llvm -")
        .prints("42\n");
    folder.shell("advcalc check --lang llvm a.ll").exits(1).prints("");
    let piped = folder.shell("advcalc run - < b.LL").exits(1).reports("`--lang llvm`");
    assert_eq!(codes(&piped.errors), ["E0011"]);
    assert_eq!(Language::of_path("a.ll"), Language::AdvCalcPlusPlus);
}

#[test]
fn only_a_run_needs_main() {
    let folder = Folder::containing("a.ll", "define void @f() {\nret void\n}\n");
    folder.shell("advcalc check a.ll").exits(0).silently();
    folder.shell("advcalc run a.ll").exits(1).reports("E0207");
}

#[test]
fn the_other_commands_take_llvm_ir() {
    let text = module("%1 = mul i32 6, 7\nprint %1\n%3 = shl i32 1, %1\nprint %3");
    let folder = Folder::containing("a.ll", &text);
    folder
        .shell("advcalc build a.ll && ./a")
        .exits(2)
        .prints("42\n")
        .reports("a.ll:7: run-time error: poison");
    assert_contains(&folder.shell("advcalc emit ast a.ll").exits(0).text(), "mul %1");
    assert_contains(&folder.shell("advcalc emit typed a.ll").exits(0).text(), "result #0 : i32");
    assert_contains(&folder.shell("advcalc explore a.ll -o -").exits(0).text(), "LLVM IR");
    folder.shell("advcalc ir a.ll").exits(64).reports("would overwrite");
    folder.shell("advcalc fmt a.ll").exits(1).reports("no style");
    assert_eq!(folder.read("a.ll"), text);
}

#[test]
fn endless_recursion_is_a_stack_overflow() {
    let folder = Folder::containing("a.ll", module("call i32 @main()")).after("ulimit -v 1000000");
    folder.shell("advcalc run a.ll").exits(2).reports("`main` calls itself");
}
