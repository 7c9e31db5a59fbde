//! This group gives the identities of `programs/identities.tsv` to `equiv`, and the same queries to
//! the SMT solvers z3 and Bitwuzla. `IDENTITIES` names another file of the same form.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Instant;

use crate::timing::{Process, Result, advcalc, process, program};

const SECONDS: f64 = 10.0;
/// Bitwuzla's package on PyPI has no command of its own.
const BITWUZLA: &str =
    "import sys, bitwuzla as b; b.Parser(b.TermManager(), b.Options()).parse(sys.argv[1])";

pub fn compare(folder: &Path) -> Result<()> {
    let python = std::env::var_os("PYTHON").unwrap_or("python3".into());
    let table = std::env::var_os("IDENTITIES").map_or(program("identities.tsv"), PathBuf::from);
    let query = folder.join("query.smt2");
    let mut times = Vec::new();
    for line in fs::read_to_string(table)?.lines().skip(1) {
        let [ty, left, right, condition, truth] = Vec::from_iter(line.split('\t'))[..] else {
            return Err(format!("this line does not have five fields: {line}").into());
        };
        let condition = if condition == "-" { "1" } else { condition };
        let words: [&dyn AsRef<OsStr>; _] =
            [&"equiv", &"--type", &ty, &"--where", &condition, &left, &right];
        fs::write(&query, advcalc(&[&words[..], &[&"--smtlib"]].concat()).output()?)?;
        let solvers = [
            advcalc(&words),
            process(&[&"z3", &query]),
            process(&[&python, &"-c", &BITWUZLA, &query]),
        ];
        let row = solvers.into_iter().map(|solver| time_to_decide(solver, truth == "equal", line));
        times.push(row.collect::<Result<Vec<_>>>()?);
    }
    for (peer, name) in [(1, "z3"), (2, "Bitwuzla")] {
        let [own, other] = [0, peer].map(|n| times.iter().filter(|row| row[n].is_some()).count());
        let ratio = own as f64 / other as f64;
        println!("| decided, of {}, against {name} | {own} | {other} | {ratio:.2} |", times.len());
        let both = Vec::from_iter(times.iter().filter_map(|row| Some([row[0]?, row[peer]?])));
        let [own, other] = [0, 1].map(|n| {
            let mut sorted = Vec::from_iter(both.iter().map(|pair| pair[n]));
            sorted.sort_by(f64::total_cmp);
            sorted.get(sorted.len() / 2).copied().unwrap_or(f64::NAN)
        });
        crate::timing::row(
            &format!("median time on the {} that both decide", both.len()),
            own,
            other,
        );
        let [own, other] =
            [0, peer].map(|n| times.iter().map(|row| row[n].unwrap_or(SECONDS)).sum());
        crate::timing::row("total time, counting the limit for the undecided", own, other);
    }
    Ok(())
}

/// Returns the time in which the solver gives the right answer, or `None` if it gives no answer.
fn time_to_decide(solver: Process, is_equal: bool, case: &str) -> Result<Option<f64>> {
    let began = Instant::now();
    let output = solver.output_within(SECONDS)?;
    let seconds = began.elapsed().as_secs_f64();
    match (output.lines().next(), is_equal) {
        (Some("equal" | "unsat"), true) | (Some("differ" | "sat"), false) => Ok(Some(seconds)),
        (Some("undecided" | "unknown"), _) => Ok(None),
        (None, _) if seconds >= SECONDS => Ok(None),
        (answer, _) => Err(format!("the answer for {case} is {answer:?}").into()),
    }
}
