//! This is a mutation fuzzer. A mutated program must either compile or get diagnostics, and must
//! never cause a panic.

use std::path::Path;
use std::time::{Duration, Instant};

use advcalc::{Architecture, Error, Format, Language, Optimisation, Options, Source};

use super::{bits, calculator, ifj20, udf};
use crate::diagnostics::cases_in;
use crate::llvm::generator::Generator;
use crate::support::{files_under, quick_or_full, save_program, setting};

const ODD_TOKENS: [&[u8]; 24] = [
    b"\0",
    b"\r",
    b"\n",
    b"\x0C",
    b"\x1B[2J",
    b"\xFF",
    b"\xC3",
    b"\xE2\x80\xA8",
    b"\xC2\xA0",
    b"\xF0\x9F\x98\x80",
    b"\"",
    b"\\",
    b"/*",
    b"*/",
    b"(",
    b")",
    b"{",
    b"}",
    b"0",
    b"2147483647",
    b"9223372036854775807",
    b"1e309",
    b"_",
    b"\t",
];

/// Splits a text into tokens, each of which is a word or a single other byte.
fn tokens(text: &[u8]) -> Vec<&[u8]> {
    text.chunk_by(|left, right| left.is_ascii_alphanumeric() && right.is_ascii_alphanumeric())
        .collect()
}

pub fn samples(extension: &str) -> Vec<Vec<u8>> {
    let has_extension = |path: &Path| path.extension().is_some_and(|own| own == extension);
    let files = ["examples", "tests/programs"].into_iter().flat_map(files_under);
    let mut samples: Vec<_> =
        files.filter(|path| has_extension(path)).map(|path| std::fs::read(path).unwrap()).collect();
    for path in files_under("tests/diagnostics").into_iter().filter(|path| has_extension(path)) {
        samples.extend(cases_in(&path).into_iter().map(|(_, source)| source.into_bytes()));
    }
    if extension == "txt" {
        samples.push(include_bytes!("../../../examples/bits/tricks.bits").into());
    }
    let generated = (0..4).filter_map(|seed| match extension {
        "adv" => Some(calculator(seed, 32, 5).0),
        "txt" => Some(bits::sample(seed)),
        "go" => Some(ifj20(seed).own),
        "udf" => Some(udf(seed).own),
        "ll" => Some(Generator::program(seed, 3, true)),
        _ => None,
    });
    samples.extend(generated.map(String::into_bytes));
    samples
}

fn mutated(random: &mut fastrand::Rng, samples: &[Vec<u8>]) -> Vec<u8> {
    let [mut text, donor] = [(); 2].map(|()| tokens(&samples[random.usize(..samples.len())]));
    for _ in 0..random.choice([1, 1, 1, 2, 3, 8]).unwrap() {
        let start = random.usize(..=text.len());
        let end = text.len().min(start + random.choice([0, 1, 1, 1, 2, 5, 30]).unwrap());
        let stretch = |random: &mut fastrand::Rng, length: usize| {
            let start = random.usize(..=length);
            start..length.min(start + random.usize(1..12))
        };
        // A token of the same class often leaves the program valid, so the mutant reaches the back
        // ends.
        let class = |token: &[u8]| (token[0].is_ascii_alphabetic(), token[0].is_ascii_digit());
        let replacement = match random.u8(..12) {
            0 => vec![random.choice(ODD_TOKENS).unwrap()],
            1 => donor[stretch(random, donor.len())].to_vec(),
            2 => text[stretch(random, text.len())].to_vec(),
            3 => text[start..end].repeat(random.usize(..4)),
            4 if random.u8(..4) == 0 => {
                text.truncate(start);
                continue;
            }
            _ => {
                let Some(old) = text.get(start).copied() else { continue };
                let alike = text.iter().copied().filter(|token| class(token) == class(old));
                text[start] = random.choice(alike.collect::<Vec<_>>()).unwrap();
                continue;
            }
        };
        text.splice(start..end, replacement);
    }
    text.concat()
}

/// Returns how long to fuzz, which is zero unless a long run was requested.
pub fn requested_duration() -> Duration {
    Duration::from_secs(setting("ADVCALC_TEST_FUZZ_SECONDS", 0))
}

/// Tries at least `min_count` mutants, and continues for the requested duration. `is_accepted`
/// checks one mutant. The test fails if all mutants or none are accepted, because only half of the
/// code would then have been tested.
pub fn try_mutants(
    title: &str,
    samples: &[Vec<u8>],
    min_count: usize,
    mut is_accepted: impl FnMut(&[u8], &mut fastrand::Rng) -> bool,
) {
    let began = Instant::now();
    let duration = requested_duration();
    let mut random = fastrand::Rng::with_seed(setting("ADVCALC_TEST_SEED", 0));
    let mut tried = 0;
    let mut accepted = 0;
    while tried < min_count || began.elapsed() < duration {
        let text = mutated(&mut random, samples);
        accepted += usize::from(is_accepted(&text, &mut random));
        tried += 1;
    }
    println!("{title}: {tried} mutants, {accepted} of them accepted");
    assert!(accepted > 0 && accepted < tried);
}

/// Returns whether the program is valid. Debug builds verify the IR after every stage.
fn compile_and_check(language: Language, text: &[u8], optimisation: Optimisation) -> bool {
    use Format::{Ast, I386, IfjCode, Llvm, Object, Postfix, Xml};
    let sources = [Source::new("mutant", text).unwrap()];
    let mut options = Options::new(language);
    options.optimisation = optimisation;
    if optimisation == Optimisation::None {
        options.architecture = Architecture::I386;
    }
    let compilation = advcalc::compile(&sources, &options).unwrap();
    for diagnostic in compilation.diagnostics().iter().take(20) {
        let rendered = diagnostic.render(&sources, false);
        assert!(
            !rendered
                .contains(|character: char| character.is_control() && !"\n\t".contains(character))
        );
        assert!(diagnostic.render(&sources, true).contains(diagnostic.code()));
        serde_json::from_str::<serde_json::Value>(&diagnostic.to_json(&sources)).unwrap();
    }
    let Some(program) = compilation.program().filter(|_| compilation.status() == 0) else {
        assert_ne!(compilation.status(), 0, "it was rejected without an error");
        return false;
    };
    for format in [Ast, Llvm, Object, IfjCode, Xml, Postfix, I386] {
        let result = program.emit(format, &mut std::io::sink());
        assert!(matches!(result, Ok(()) | Err(Error::Unsupported(_))), "{format:?}: {result:?}");
    }
    true
}

fn fuzz(extension: &str, languages: &[Language]) {
    try_mutants(extension, &samples(extension), quick_or_full(500, 1_500), |text, random| {
        let language = *random.choice(languages).unwrap();
        let optimisation = random.choice([Optimisation::None, Optimisation::Full]).unwrap();
        let result = std::panic::catch_unwind(|| compile_and_check(language, text, optimisation));
        result.unwrap_or_else(|_| {
            let path = save_program("mutant", extension, text);
            panic!("{path} fails as {language} at {optimisation:?}");
        })
    });
}

#[test]
fn mutated_calculator_programs() {
    fuzz("adv", &[Language::AdvCalcPlusPlus, Language::AdvCalc]);
}

#[test]
fn mutated_bits_programs() {
    fuzz("txt", &[Language::Bits, Language::Bits, Language::AdvCalc]);
}

#[test]
fn mutated_ifj20_programs() {
    fuzz("go", &[Language::Ifj20]);
}

#[test]
fn mutated_udf_programs() {
    fuzz("udf", &[Language::Udf]);
}

#[test]
fn mutated_ifjcode20_programs() {
    fuzz("ifjcode", &[Language::IfjCode20]);
}

#[test]
fn mutated_llvm_ir() {
    fuzz("ll", &[Language::Llvm]);
}
