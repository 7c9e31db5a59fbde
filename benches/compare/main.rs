//! The benchmark times advcalc against its peers. It checks that their outputs agree, and then runs
//! them alternately as whole processes. `cargo bench -- WORD…` runs only the named groups.

mod bits;
mod calculator;
mod compile_time;
mod contraction;
mod editing;
mod growth;
mod interpreter;
mod judge;
mod programs;
mod prover;
mod timing;

use std::path::Path;

use timing::Result;

type Group = fn(&Path) -> Result<()>;

const GROUPS: [(&str, Group); 13] = [
    ("calculator", calculator::compare),
    ("bits", bits::compare),
    ("prover", prover::compare),
    ("udf", programs::compare_udf),
    ("loops", programs::compare_loops),
    ("ifj20", programs::compare_ifj20),
    ("contraction", contraction::compare),
    ("compile", compile_time::compare),
    ("growth", growth::compare),
    ("counts", interpreter::compare_counts),
    ("interpreter", interpreter::compare),
    ("editing", editing::compare),
    ("judge", judge::compare),
];

fn main() -> Result<()> {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    if let Some(unknown) = wanted.iter().find(|word| GROUPS.iter().all(|(name, _)| name != word)) {
        return Err(format!(
            "there is no group {unknown}; choose from {:?}",
            GROUPS.map(|(name, _)| name)
        )
        .into());
    }
    timing::install()?;
    for (name, compare) in GROUPS
        .into_iter()
        .filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|word| word == name))
    {
        println!("\n## {name}\n\n| Measure | advcalc | Peer | Ratio |\n|---|--:|--:|--:|");
        compare(tempfile::tempdir()?.path())?;
    }
    Ok(())
}
