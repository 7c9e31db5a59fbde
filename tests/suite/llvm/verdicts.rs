//! These tests damage one token of a valid listing, and compare advcalc's verdict with those of
//! `llvm-as` 14 and 19.

use std::sync::Mutex;

use advcalc::random_programs::calculator;
use advcalc::{Format, Language, Optimisation, Options, Source};
use fastrand::Rng;

use super::generator::{Generator, OPERATORS, PREDICATES};
use crate::random::seeds;
use crate::support::{Folder, has_tool, in_parallel, save_program};

/// Tokens to put into a listing, from both inside and outside the subset.
const TOKENS: &str = "i1 i8 i16 i32 i64 i0 i33 i128 void ptr label float * , = ( ) [ ] { } < > ... x to \
    0 1 -1 4 32 99999999999 1.5 0x1F true undef poison null zeroinitializer %0 %1 %2 %9 %x %\"a\" @0 \
    @main @printf @x #0 #1 !0 !dbg entry: 1: 5: \"text\" c \" ; % @ - : nsw nuw exact align inbounds \
    volatile private internal dso_local unnamed_addr noundef signext nocapture nounwind optnone tail \
    constant global declare define attributes target alloca load store icmp select zext trunc freeze br \
    phi ret unreachable call getelementptr bitcast fadd switch rotl word";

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
        let script = "for version in 14 19; do llvm-as-$version a.ll -o /dev/null; printf $?; printf ' '; done";
        let statuses = Folder::containing("a.ll", &text).shell(script).text();
        let [in_14, in_19] = [0, 1].map(|index| statuses.split(' ').nth(index) == Some("0"));
        let (status, needs_19) = verdict(&text);
        let agrees = match status {
            0 => in_19 && in_14 != needs_19,
            1 => !in_14 && !in_19,
            status => status == 69,
        };
        if !agrees {
            let file = save_program(&format!("seed{seed}"), "ll", &text);
            disagreements
                .lock()
                .unwrap()
                .push(format!("{file}: status {status}, but llvm-as gives {statuses}"));
        }
        results.lock().unwrap().push((in_14 || in_19, status));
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
