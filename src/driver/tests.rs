//! Checks that the MIR listings and the pass histories are accurate for every test program.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use super::{Format, Language, Options, Program, compile};
use crate::mir::{self, Optimisation};
use crate::opt::History;
use crate::source::Source;

/// Calls `check` on each test and benchmark program, and returns how many there were. Files that do
/// not compile on their own are skipped.
fn for_each_test_program(
    optimisation: Optimisation,
    mut check: impl FnMut(&Path, &Program),
) -> usize {
    let folders = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/programs")).unwrap();
    let mut count = 0;
    let benchmarks = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/programs").into();
    let folders = folders.map(|folder| folder.unwrap().path()).chain([benchmarks]);
    for file in folders.flat_map(|folder| fs::read_dir(folder).unwrap()) {
        let path = file.unwrap().path();
        let Some(language) = Language::of_known_extension(&path) else { continue };
        let sources = [Source::new("", fs::read(&path).unwrap()).unwrap()];
        let compilation = compile(&sources, &Options { optimisation, ..Options::new(language) });
        let compilation = compilation.unwrap();
        if compilation.status() == 0 && language != Language::IfjCode20 {
            check(&path, compilation.program().unwrap());
            count += 1;
        }
    }
    count
}

#[test]
fn the_printed_ir_of_every_test_program_round_trips() {
    for optimisation in [Optimisation::None, Optimisation::Full] {
        let count = for_each_test_program(optimisation, |path, program| {
            let listing = program.listing(Format::Mir).unwrap();
            let text = listing.annotated(program.sources);
            let module =
                mir::parse::parse(&text).unwrap_or_else(|error| panic!("{path:?}: {error}"));
            assert_eq!(mir::verify(&module), Ok(()), "{path:?}");
            assert_eq!(mir::listing(&module).text(), listing.text(), "{path:?}");
        });
        assert!(count > 25, "only {count} listings were read");
    }
}

#[test]
fn each_pass_history_ends_with_the_compiled_function() {
    let mut passes = BTreeSet::new();
    for_each_test_program(Optimisation::Full, |path, program| {
        let whole = program.listing(Format::Mir).unwrap();
        let histories = program.histories().unwrap();
        for function in whole.functions() {
            assert!(histories.iter().any(|history| history.function == *function), "{path:?}");
        }
        for History { function, start, steps } in &histories {
            let last = steps.last().map_or(start, |(_, listing)| listing);
            assert_eq!(last.text(), whole.only(|each| each == function).text(), "{path:?}");
            passes.extend(steps.iter().map(|(pass, _)| pass.name));
        }
    });
    // If a pass did not record its step, its changes would be attributed to the next pass.
    let files = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src/opt/passes")).unwrap();
    for file in files.map(|file| file.unwrap().path()) {
        let name = file.file_stem().unwrap().to_str().unwrap();
        assert!(name == "mod" || passes.contains(name), "no step is named `{name}`");
    }
}
