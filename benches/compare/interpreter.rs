//! The IFJcode20 interpreter, against the same IFJ20 program compiled to machine code. `-O0` code
//! uses frames and many moves, as a student's compiler would.

use std::path::Path;

use crate::timing::{Result, advcalc, program, require_equal, row, time_in_turn};

const CASES: [(&str, &str); 4] = [
    ("fibonacci", "31\n"),
    ("collatz", "40000\n"),
    ("orbit", "1000000\n"),
    ("numerals", "300000\n"),
];

pub fn compare(folder: &Path) -> Result<()> {
    let code = folder.join("program.ifjcode");
    for ((name, input), level) in CASES.into_iter().flat_map(|case| [(case, "-O0"), (case, "-O1")])
    {
        let source = program(&format!("{name}.go"));
        advcalc(&[&"emit", &"ifjcode", &level, &source, &"-o", &code]).output()?;
        let interpreted = advcalc(&[&"run", &"--stats", &code]).reading(input);
        let compiled = advcalc(&[&"run", &level, &source]).reading(input);
        let (output, statistics) = interpreted.outputs()?;
        require_equal(name, &output, &compiled.output()?)?;
        let millions =
            statistics.split_whitespace().last().unwrap_or_default().parse::<f64>()? / 1e6;
        let [own, peer] = time_in_turn([&interpreted, &compiled])?;
        row(
            &format!(
                "`{name}.go`, `{level}`: {millions:.0} million instructions, {:.0} million a second",
                millions / own
            ),
            own,
            peer,
        );
    }
    Ok(())
}
