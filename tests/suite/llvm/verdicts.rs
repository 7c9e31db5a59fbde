//! These tests damage one token of a valid listing, and compare advcalc's verdict with those of
//! `llvm-as` 14 and 19.

use std::sync::Mutex;

use advcalc::random_programs::calculator;
use advcalc::{Format, Language, Optimisation, Options, Source};
use fastrand::Rng;

use super::generator::{Generator, OPERATORS, PREDICATES};
use super::module;
use crate::diagnostics::cases_in;
use crate::random::seeds;
use crate::support::{Folder, has_tool, in_parallel, in_project, save_program};
use crate::syntax_errors::repaired;

/// Tokens to put into a listing, from both inside and outside the subset.
const TOKENS: &str = "i1 i8 i16 i32 i64 i0 i33 i128 void ptr label float * , = ( ) [ ] { } < > ... x to \
    0 1 -1 4 32 99999999999 1.5 0x1F true undef poison null zeroinitializer %0 %1 %2 %9 %x %\"a\" @0 \
    @main @printf @x #0 #1 !0 !dbg entry: 1: 5: \"text\" c \" ; % @ - : nsw nuw exact align inbounds \
    volatile private internal dso_local unnamed_addr noundef signext nocapture nounwind optnone tail \
    constant global declare define attributes target alloca load store icmp select zext trunc freeze br \
    phi ret unreachable call getelementptr bitcast fadd switch rotl word external u0x4 %\"\" cold";

/// Returns the listing that `advcalc ir` writes for a calculator program.
pub fn published_listing(program: &str) -> String {
    let sources = [Source::new("", program).unwrap()];
    let mut options = Options::new(Language::AdvCalcPlusPlus);
    options.optimisation = Optimisation::None;
    let mut listing = Vec::new();
    advcalc::compile(&sources, &options)
        .unwrap()
        .program()
        .unwrap()
        .emit(Format::Llvm, &mut listing)
        .unwrap();
    String::from_utf8(listing).unwrap()
}

/// Returns the byte range of each token.
fn tokens(text: &str) -> Vec<std::ops::Range<usize>> {
    let is_in_word = |letter: char| letter.is_ascii_alphanumeric() || "-$._:".contains(letter);
    let mut tokens = Vec::new();
    let mut end = 0;
    while let Some(start) =
        text[end..].find(|letter: char| !letter.is_whitespace()).map(|offset| end + offset)
    {
        let rest = &text[start..];
        let name = rest.strip_prefix(['%', '@', '#']).unwrap_or(rest);
        let length = match name.strip_prefix('"') {
            _ if rest.starts_with(';') => rest.find('\n').unwrap(),
            Some(string) => rest.len() - string.len() + string.find('"').unwrap() + 1,
            None => (rest.len() - name.trim_start_matches(is_in_word).len()).max(1),
        };
        end = start + length;
        tokens.extend((!rest.starts_with(';')).then_some(start..end));
    }
    tokens
}

fn damaged(text: &str, random: &mut Rng) -> String {
    let tokens = tokens(text);
    let index = random.usize(..tokens.len() - 1);
    let (mut range, next) = (tokens[index].clone(), tokens[index + 1].clone());
    let old = &text[range.clone()];
    let foreign = random
        .choice(Vec::from_iter(TOKENS.split(' ').chain(OPERATORS).chain(PREDICATES)))
        .unwrap();
    let words = Vec::from_iter(tokens.iter().map(|range| &text[range.clone()]));
    let similar = Vec::from_iter(words.iter().filter(|word| word[..1] == old[..1]));
    let new = match random.usize(..9) {
        0 => String::new(),
        1 => format!("{old} {old}"),
        2 => format!(" {foreign} "),
        3 => format!(" {foreign} {old}"),
        4 => format!(" {} ", random.choice(&words).unwrap()),
        5 | 6 => random.choice(similar).unwrap().to_string(),
        7 => {
            let mut letters = old.to_owned();
            letters.remove(random.usize(..old.len()));
            letters
        }
        _ => {
            range.end = next.end;
            format!(" {} {old} ", &text[next])
        }
    };
    [&text[..range.start], &new, &text[range.end..]].concat()
}

/// Returns the exit status of `check`, and whether it warns that LLVM 14 rejects the text.
fn verdict(text: &str) -> (u8, bool) {
    let sources = [Source::new("", text).unwrap()];
    let compilation = advcalc::compile(&sources, &Options::new(Language::Llvm)).unwrap();
    assert_eq!(compilation.status() == 0, compilation.program().is_some(), "{text}");
    if let Some(program) = compilation.program() {
        program.emit(Format::Mir, &mut std::io::sink()).unwrap();
    }
    assert!(compilation.status() != 69 || compilation.diagnostics().len() == 1, "{text}");
    compilation.diagnostics().iter().for_each(|diagnostic| _ = diagnostic.render(&sources, false));
    (compilation.status(), compilation.diagnostics().iter().any(|each| each.code() == "W0017"))
}

/// Returns whether LLVM 14 and LLVM 19 accept the text.
fn llvm_accepts(text: &str) -> [bool; 2] {
    let folder = Folder::containing("a.ll", text);
    [14, 19]
        .map(|version| folder.shell(&format!("llvm-as-{version} a.ll -o /dev/null")).status == 0)
}

fn agrees((status, needs_19): (u8, bool), [in_14, in_19]: [bool; 2]) -> bool {
    match status {
        0 => in_19 && in_14 != needs_19,
        1 => !in_14 && !in_19,
        status => status == 69,
    }
}

/// These texts are at edges of the grammar that one damaged token seldom reaches.
#[test]
fn unusual_texts_get_the_right_status() {
    let has_llvm = has_tool("llvm-as-14") && has_tool("llvm-as-19");
    let long_name = |length| format!("%{} = add i32 1, 1", "a".repeat(length));
    let bodies = [
        (0, "%a=add i32 1,2%b=add i32%a,-0 ret i32%b %c = add i32 %c, 1"),
        (0, "br label %-1 -1: br label %\"a b\" \"a\\20b\": br label %01 1:"),
        (0, "%x = alloca i32 %1 = load i32, i32* %x, align 4, align 4"),
        (0, "%1 = tail call i32 @llvm.fshl(i32 1, i32 2, i32 3)"),
        (0, &long_name(1_024)),
        (1, &long_name(1_025)),
        (1, "%x = alloca i32, align 4, align 4"),
        (1, "%1 = add i32 0x10, 1"),
        (1, "%1 = add i32 1, 1 1 %2 = fadd float 1.0, 1.0"),
        (69, "%\"\" = add i32 1, 1 %2 = add i32 %1, 1"),
        (69, "%x = alloca i32, align u0x4"),
        (69, "%1 = add i32 add (i32 1, i32 2), undef"),
        (69, "%1 = alloca { i32, i32 }"),
        (69, "%1 = trunc nuw i32 1 to i8"),
        (69, "%1 = add i32 1, 1, !note !{}"),
        (
            69,
            "call i32 (i8*, ...) @printf(i8* getelementptr inbounds inbounds ([4 x i8], [4 x i8]* @print.str, i32 0, i32 0), i32 1)",
        ),
    ];
    let modules = [
        (0, "define external void @main() { ret void } declare external i32 @unused(i8**)"),
        (0, "@0 = constant [0 x i8] c\"\" declare void @1() #7"),
        (1, "declare void @f() target triple = \"x\""),
        (1, "declare void @f(i32 (i32 %a)*)"),
        (69, "declare void @f(i32 (i32 %0)*, i32 (i32 %\"\")*)"),
        (69, "declare void @f(i32 (i32, i32 %5, ...)*)"),
        (69, "@x = external global i32"),
        (69, "declare void @f(%T) %T = type { i32 }"),
        (69, "define i32 @f(i32, i32 %0) { ret i32 0 }"),
    ];
    let texts = bodies.map(|(status, body)| (status, module(body))).into_iter();
    in_parallel(
        texts.chain(modules.map(|(status, text)| (status, text.into()))).collect(),
        |(status, text)| {
            assert_eq!(verdict(&text).0, status, "{text}");
            if has_llvm {
                let accepted = llvm_accepts(&text);
                assert!(
                    agrees(verdict(&text), accepted) && accepted.contains(&true) == (status != 1),
                    "{text}"
                );
            }
        },
    );
}

#[test]
fn damaged_listings_get_the_verdict_of_llvm() {
    if !has_tool("llvm-as-14") || !has_tool("llvm-as-19") {
        return;
    }
    // For each listing: whether a version of LLVM accepts it, and advcalc's status.
    let results = Mutex::new(Vec::new());
    let disagreements = Mutex::new(Vec::new());
    in_parallel(seeds(150, 400), |seed| {
        let listing = match seed % 3 {
            0 => published_listing(&calculator(seed, 32, 2).0),
            _ => Generator::program(seed, 3, true),
        };
        assert_eq!(verdict(&listing).0, 0, "{listing}");
        let text = damaged(&listing, &mut Rng::with_seed(!seed));
        let (status, needs_19) = verdict(&text);
        let accepted = llvm_accepts(&text);
        if !agrees((status, needs_19), accepted) {
            let file = save_program(&format!("seed{seed}"), "ll", &text);
            disagreements.lock().unwrap().push(format!("{file}: {status}, but {accepted:?}"));
        }
        results.lock().unwrap().push((accepted.contains(&true), status));
    });
    let results = results.into_inner().unwrap();
    let count = |result| results.iter().filter(|&&each| each == result).count();
    let [accepted, rejected] =
        [[(true, 0), (true, 69)], [(false, 1), (false, 69)]].map(|pair| pair.map(count));
    println!(
        "valid, with the status 0 or 69: {accepted:?}; invalid, with the status 1 or 69: {rejected:?}"
    );
    assert_eq!(disagreements.into_inner().unwrap(), [] as [String; 0]);
    // The status 69 agrees with any verdict, so it must stay rare.
    assert!((accepted[1] + rejected[1]) * 10 < results.len() && accepted[0] * 20 > results.len());
}

/// Where every diagnostic of a case has edits, applying them all must leave no diagnostic.
#[test]
fn the_edits_fix_the_file() {
    let mut count = 0;
    for (heading, text) in cases_in(&in_project("tests/diagnostics/llvm.ll")) {
        let sources = [Source::new("", text.as_str()).unwrap()];
        let compilation = advcalc::compile(&sources, &Options::new(Language::Llvm)).unwrap();
        let mut diagnostics =
            compilation.diagnostics().iter().rev().map(|each| each.to_json(&sources));
        let apply =
            |text: Vec<u8>, json: String| repaired(&text, &serde_json::from_str(&json).unwrap());
        let Some(fixed) = diagnostics
            .try_fold(text.clone().into(), apply)
            .filter(|fixed| fixed != text.as_bytes())
        else {
            continue;
        };
        let fixed = String::from_utf8(fixed).unwrap();
        assert_eq!(verdict(&fixed), (0, false), "{heading}\n{fixed}");
        count += 1;
    }
    assert!(count >= 25, "only {count} cases have edits");
}
