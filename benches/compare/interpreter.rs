//! These groups count the IFJcode20 instructions that the optimiser saves, and time the interpreter
//! against the same IFJ20 program as machine code. `-O0` code uses frames and many moves, as code
//! from a student's compiler would.

use std::path::Path;

use crate::timing::{Process, Result, advcalc, program, require_equal, row, time_interleaved};

const CASES: [(&str, &str); 4] = [
    ("fibonacci", "31\n"),
    ("collatz", "40000\n"),
    ("orbit", "1000000\n"),
    ("numerals", "300000\n"),
];
const LEVELS: [&str; 2] = ["-O0", "-O1"];

/// These are the two ways to run one program at one optimisation level.
struct Runs {
    interpreted: Process,
    compiled: Process,
    executed_instructions: u64,
}

fn prepare(name: &str, input: &str, level: &str, folder: &Path) -> Result<Runs> {
    let source = program(&format!("{name}.go"));
    let code = folder.join(format!("{name}{level}.ifjcode"));
    advcalc(&[&"emit", &"ifjcode", &level, &source, &"-o", &code]).output()?;
    let interpreted = advcalc(&[&"run", &"--stats", &code]).reading(input);
    let compiled = advcalc(&[&"run", &level, &source]).reading(input);
    let (output, statistics) = interpreted.outputs()?;
    require_equal(name, &output, &compiled.output()?)?;
    let executed_instructions = statistics.split_whitespace().last().unwrap_or_default().parse()?;
    Ok(Runs { interpreted, compiled, executed_instructions })
}

pub fn compare_counts(folder: &Path) -> Result<()> {
    for (name, input) in CASES {
        let [plain, optimised] = LEVELS.map(|level| prepare(name, input, level, folder));
        let [plain, optimised] = [plain?, optimised?].map(|runs| runs.executed_instructions);
        let ratio = optimised as f64 / plain as f64;
        println!(
            "| `{name}.go`, {}: `-O1` against `-O0` | {optimised} | {plain} | {ratio:.2} |",
            input.trim()
        );
    }
    Ok(())
}

pub fn compare(folder: &Path) -> Result<()> {
    for (name, input) in CASES {
        for level in LEVELS {
            let runs = prepare(name, input, level, folder)?;
            let [own, peer] = time_interleaved([&runs.interpreted, &runs.compiled])?;
            let millions = runs.executed_instructions as f64 / 1e6 / own;
            row(
                &format!("`{name}.go`, `{level}`: {millions:.0} million instructions per second"),
                own,
                peer,
            );
        }
    }
    Ok(())
}
