//! The IR's printer and parser must agree on all that the front ends and the passes make.

use std::fs;
use std::path::Path;

use super::{Format, Language, Options, compile};
use crate::mir::{self, Optimisation};
use crate::source::Source;

fn without_origins(listing: &str) -> Vec<&str> {
    let code = |line| str::rsplit_once(line, " ; ").map_or(line, |(code, _)| code.trim_end());
    listing.lines().filter(|line| !line.starts_with(';')).map(code).collect()
}

/// `None` for a file that is no program by itself.
fn listing_of(path: &Path, optimisation: Optimisation) -> Option<String> {
    let options = Options { optimisation, ..Options::new(Language::of_known_extension(path)?) };
    let sources = [Source::new("", fs::read(path).unwrap()).unwrap()];
    let mut listing = Vec::new();
    compile(&sources, &options).unwrap().program()?.emit(Format::Mir, &mut listing).ok()?;
    String::from_utf8(listing).ok()
}

#[test]
fn the_ir_of_every_test_program_reads_back() {
    let folders = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/programs")).unwrap();
    let mut count = 0;
    for file in folders.flat_map(|folder| fs::read_dir(folder.unwrap().path()).unwrap()) {
        let path = file.unwrap().path();
        for optimisation in [Optimisation::None, Optimisation::Full] {
            let Some(listing) = listing_of(&path, optimisation) else { continue };
            let module =
                mir::parse::parse(&listing).unwrap_or_else(|error| panic!("{path:?}: {error}"));
            assert_eq!(mir::verify(&module), Ok(()), "{path:?}");
            let again =
                mir::listing(&module).annotated(&[Source::new("", listing.clone()).unwrap()]);
            assert_eq!(without_origins(&again), without_origins(&listing), "{path:?}");
            count += 1;
        }
    }
    assert!(count > 50, "only {count} listings were read");
}
