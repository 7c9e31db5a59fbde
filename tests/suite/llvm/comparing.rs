//! These tests check `advcalc compare`.

use std::sync::Mutex;

use advcalc::random_programs::calculator;
use fastrand::Rng;

use super::generator::OPERATORS;
use super::module;
use super::verdicts::published_listing;
use crate::random::seeds;
use crate::support::{FinishedProcess, Folder, in_parallel};

fn compare(program: &str, ir: &str) -> FinishedProcess {
    Folder::containing("a.adv", program).with("a.ll", ir).shell("advcalc compare a.adv a.ll")
}

/// Changes one operator or operand of a listing. Returns the new listing, and the index of the
/// statement that the instruction belongs to.
fn mutated(listing: &str, random: &mut Rng) -> (String, usize) {
    let mut lines = Vec::from_iter(listing.lines().map(str::to_owned));
    let is_last_of_statement =
        |line: &String| line.starts_with("store") || line.starts_with("call");
    let can_change = |line: &String| {
        is_last_of_statement(line) || line.starts_with('%') && !line.contains("alloca")
    };
    let index = random
        .choice(Vec::from_iter((0..lines.len()).filter(|&index| can_change(&lines[index]))))
        .unwrap();
    let (earlier, line) = (&lines[..index], &lines[index]);
    let names = |are_pointers| {
        let definitions = earlier
            .iter()
            .filter(|line| line.starts_with('%') && line.contains("alloca") == are_pointers);
        Vec::from_iter(definitions.map(|line| line.split(' ').next().unwrap().to_owned()))
    };
    let mut parts = Vec::from_iter(line.split_inclusive([' ', ',', ')']).map(str::to_owned));
    // In a call, only the last argument is an operand of the calculation.
    let first = if line.starts_with("call") { parts.len() - 1 } else { 2 };
    let is_changeable = |part: &str| {
        part.starts_with(|first: char| "%-0123456789".contains(first))
            || OPERATORS.contains(&part.trim())
    };
    let position = random
        .choice(Vec::from_iter((first..parts.len()).filter(|&each| is_changeable(&parts[each]))))
        .unwrap();
    let old = parts[position].trim_end_matches([' ', ',', ')']);
    let new = if OPERATORS.contains(&old) {
        random.choice(OPERATORS).unwrap().to_owned()
    } else if parts[position - 1] == "i32* " {
        random.choice(names(true)).unwrap()
    } else {
        random
            .choice(names(false))
            .filter(|_| random.bool())
            .unwrap_or(random.i32(-3..40).to_string())
    };
    parts[position] = parts[position].replacen(old, &new, 1);
    let statement = earlier.iter().filter(|line| is_last_of_statement(line)).count();
    lines[index] = parts.concat();
    (lines.join("\n"), statement)
}

#[test]
fn a_changed_instruction_is_found_at_its_source_line() {
    let are_right = Mutex::new(Vec::new());
    in_parallel(seeds(100, 300), |seed| {
        let (program, output) = calculator(seed, 32, 10);
        let (listing, statement) =
            mutated(&published_listing(&program), &mut Rng::with_seed(!seed));
        let numbered = program.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty());
        let (_, line): (_, u32) = numbered.clone().nth(statement).unwrap();
        let folder = Folder::containing("a.adv", &program).with("a.ll", listing);
        let finished = folder.shell("advcalc compare --warnings allow a.adv a.ll").silently();
        if finished.status == 0 {
            finished.prints("same\n");
            folder.shell("advcalc run a.ll").exits(0).prints(&output);
        } else {
            let text = finished.exits(3).text();
            let is_right = text.starts_with(&format!("differ\nline {line} should"));
            if !is_right {
                println!("seed {seed} should name line {line}:\n{text}");
            }
            are_right.lock().unwrap().push(is_right);
        }
    });
    let are_right = are_right.into_inner().unwrap();
    let count = are_right.iter().filter(|&&is_right| is_right).count();
    println!("{count} of {} differences name the right line", are_right.len());
    assert!(count > 30 && count * 100 >= are_right.len() * 95);
}

#[test]
fn a_correct_compiler_may_have_any_style() {
    let program = "tmp = 2\nb = 1\nb = tmp + 3\nb = b\nb * 2\n";
    let styles = [
        "print 10",
        // Every variable starts at 0.
        "%tmp = alloca i32\n%b = alloca i32\nstore i32 0, i32* %tmp\nstore i32 0, i32* %b\nstore i32 2, i32* %tmp\n\
         store i32 1, i32* %b\nstore i32 5, i32* %b\nstore i32 5, i32* %b\nprint 10",
        // Useless stores are left out.
        "%tmp = alloca i32\n%b = alloca i32\nstore i32 5, i32* %b\nprint 10",
        // A temporary happens to have the name of a variable.
        "%var.tmp = alloca i32\n%tmp = alloca i32\nstore i32 10, i32* %tmp\n%1 = load i32, i32* %tmp\nprint %1",
    ];
    let with_temporary =
        "%var_tmp = alloca i32\n%tmp = alloca i32\nstore i32 3, i32* %tmp\nprint 3";
    compare("tmp = 5\n1 + 2\n", &module(with_temporary)).exits(0).prints("same\n");
    let with_zero = "%a = alloca i32\nstore i32 0, i32* %a\nstore i32 2, i32* %a\nprint 2";
    compare("a = 1\na = 2\na\n", &module(with_zero)).exits(0).prints("same\n");
    for body in styles {
        compare(program, &module(body)).exits(0).prints("same\n").silently();
    }
}

#[test]
fn each_kind_of_difference_is_explained() {
    let set = |name: &str, value: &str| {
        format!("%{name} = alloca i32\nstore i32 {value}, i32* %{name}\n")
    };
    let rotate = |shift: &str| {
        format!(
            "%1 = load i32, i32* %a\n%2 = shl i32 %1, 0\n%3 = sub i32 32, 0\n%4 = {shift} i32 %1, %3\n%5 = or i32 %2, %4\nprint %5"
        )
    };
    let chain = String::from_iter((2..40).map(|number| {
        format!("%{number} = {} i32 %{}, 1\n", if number == 20 { "sub" } else { "add" }, number - 1)
    }));
    let helper = "define i32 @lr(i32 %x, i32 %n) {\n%1 = shl i32 %x, %n\n%2 = sub i32 32, %n\n%3 = ashr i32 %x, %2\n%4 = or i32 %1, %3\nret i32 %4\n}\n";
    let cases = [
        (
            "a = 0 - 7\n\nb = a / 2 + 1\n".into(),
            module(&format!(
                "{}%1 = load i32, i32* %a\n%2 = udiv i32 %1, 2\n%3 = add i32 %2, 1\n{}",
                set("a", "-7"),
                set("b", "%3")
            )),
        ),
        ("5 - 2 - 1\n".into(), module("%1 = sub i32 2, 1\n%2 = sub i32 5, %1\nprint %2")),
        ("1 + 2 * 3\n".into(), module("%1 = add i32 1, 2\n%2 = mul i32 %1, 3\nprint %2")),
        ("5 - 2\n".into(), module("%1 = sub i32 2, 5\nprint %1")),
        ("a = 1\nlr(a, 0)\n".into(), module(&(set("a", "1") + &rotate("lshr")))),
        (
            "lr(0 - 2, 1)\n".into(),
            module("%1 = sub i32 0, 2\n%2 = call i32 @lr(i32 %1, i32 1)\nprint %2") + helper,
        ),
        (
            "a = 1\nb = 2\na + 1\n".into(),
            module(
                &(set("a", "1")
                    + &set("b", "2")
                    + "%1 = load i32, i32* %b\n%2 = add i32 %1, 1\nprint %2"),
            ),
        ),
        (
            "a = 1\nb = 2\na = 3\na\n".into(),
            module(
                &(set("a", "1")
                    + &set("b", "2")
                    + "store i32 3, i32* %b\n%1 = load i32, i32* %a\nprint %1"),
            ),
        ),
        ("a = 1\na\n".into(), module("%a = alloca i32\n%1 = load i32, i32* %a\nprint %1")),
        (
            "a = 2 * 3\na\n".into(),
            module(&format!(
                "%1 = add i32 2, 3\n{}%2 = load i32, i32* %var.a\nprint %2",
                set("var.a", "%1")
            )),
        ),
        (
            "a = 1\nb = 6 / (a + 1)\n".into(),
            module(&format!(
                "{}%1 = load i32, i32* %a\n%2 = sub i32 %1, 1\n%3 = sdiv i32 6, %2\n{}",
                set("a", "1"),
                set("b", "%3")
            )),
        ),
        (
            format!("0{}\n", " + 1".repeat(39)),
            module(&format!("%1 = add i32 0, 1\n{chain}print %39")),
        ),
        ("(10 - 3) * 2\n".into(), module("%1 = sub i32 3, 10\n%2 = mul i32 2, %1\nprint %2")),
        ("ls(100, 2)\n".into(), module("%1 = shl i32 2, 100\nprint %1")),
        ("a = not(5)\n".into(), module(&format!("%1 = xor i32 5, 1\n{}", set("a", "%1")))),
        ("not(5)\n".into(), module("%1 = xor i32 6, -1\nprint %1")),
        ("a = 5\n".into(), module(&set("a", "0"))),
        (
            "lr(16, 4)\n".into(),
            module("%1 = lshr i32 16, 4\n%2 = shl i32 16, 28\n%3 = or i32 %1, %2\nprint %3"),
        ),
        (
            "a = 1\nb = 2\na + b\n".into(),
            module(&(set("a", "1") + "print 1\n" + &set("b", "2") + "print 2\nprint 3")),
        ),
        (
            "a = 1\nb = 2\nb\n".into(),
            module(
                &(set("a", "0")
                    + &set("b", "0")
                    + "store i32 1, i32* %a\n%1 = load i32, i32* %b\nprint %1"),
            ),
        ),
        (
            "a = 1\nA = 20\na\n".into(),
            module(&(set("a", "1") + "store i32 20, i32* %a\n%1 = load i32, i32* %a\nprint %1")),
        ),
        (
            "a = 1\na = a + 4\na\n".into(),
            module(
                &(set("a", "1")
                    + "%1 = load i32, i32* %a\n%2 = add i32 %1, 4\nstore i32 %2, i32* %a\nprint %1"),
            ),
        ),
        ("7 * 6\n".into(), module("%1 = mul i32 7, 6\nprint 1")),
        ("1\n2\n3\n".into(), module("print 1\nprint 3")),
        ("1\n2\n".into(), module("print 1")),
        ("1\n".into(), module("print 1\nprint 2")),
        ("1\n2\n".into(), module("print 1\nprint 2").replace("\\0A", " ")),
        ("1\n".into(), module("print 1").replace("ret i32 0", "ret i32 1")),
        ("1\n".into(), module("br label %1\n1:\nbr label %1")),
    ];
    let show = |(program, ir): (String, String)| compare(&program, &ir).exits(3).silently().text();
    insta::assert_snapshot!(cases.map(show).join("\n"));
}

#[test]
fn an_unusable_file_is_not_a_difference() {
    compare("x\n", &module("print 1")).exits(1).prints("").reports("E0201");
    compare("1\n", &module("print %1")).exits(1).prints("").reports("a.ll:4");
    compare("1\n", "").exits(1).prints("").reports("E0207");
    compare("1\n", &module("%1 = fadd float 1.0, 2.0")).exits(69).prints("").reports("E0013");
    let folder = Folder::containing("a.adv", "1\n").with("a.ll", module("print 1"));
    folder.shell("advcalc compare a.ll a.adv").exits(64).reports("and then its LLVM IR");
    folder.shell("advcalc compare a.adv - < a.ll").exits(0).prints("same\n");
}
