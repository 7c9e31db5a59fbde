//! This group times a default run of the judge on advcalc's own compilers. The peer is the script
//! that a student would write: a loop that compiles and runs 300 programs from `gen`, and compares
//! their outputs. For AdvCalc++, a second peer is the judge itself with `--lli`.

use std::path::Path;

use crate::timing::{Result, advcalc, process, row, time_interleaved};

const ADVCALC: &str = env!("CARGO_BIN_EXE_advcalc");

/// Each entry has a language, its compiler, and the commands that run the program `$stem`.
const COURSES: [(&str, &[&str], &str); 2] = [
    ("advcalc++", &[env!("CARGO_BIN_EXE_advcalc2ir")], r#""$0" ir "$stem.adv" && lli "$stem.ll""#),
    (
        "ifj20",
        &[ADVCALC, "emit", "ifjcode", "-"],
        r#""$0" emit ifjcode "$stem.go" -o "$stem.ifjcode" && "$0" run "$stem.ifjcode""#,
    ),
];

pub fn compare(folder: &Path) -> Result<()> {
    for (language, compiler, steps) in COURSES {
        let tests = folder.join(language);
        advcalc(&[&"gen", &"--lang", &language, &"--programs", &"300", &"-o", &tests]).output()?;
        // A program with a constant zero divisor is rejected, and then it prints nothing.
        let script = format!(
            r#"for input in "$1"/*.in; do stem=${{input%.in}}
                 {{ {steps}; }} < "$input" | cmp -s - "$stem.out" || grep -q 9 "$stem.code" || exit
               done"#
        );
        let peer = process(&[&"sh", &"-c", &script, &ADVCALC, &tests]);
        let mut words = vec!["judge", "--lang", language, "--"];
        words.extend(compiler);
        let own = advcalc(&Vec::from_iter(words.iter().map(|word| word as _)));
        let [own, peer] = time_interleaved([&own, &peer])?;
        row(&format!("`judge --lang {language}`, against a loop on 300 programs"), own, peer);
    }
    let judge = |flags: &[&str]| {
        let words = [&["judge", "--lang", "advcalc++"], flags, &["--"], COURSES[0].1].concat();
        advcalc(&Vec::from_iter(words.iter().map(|word| word as _)))
    };
    let [own, peer] = time_interleaved([&judge(&[]), &judge(&["--lli"])])?;
    row("`judge --lang advcalc++`, against the same with `--lli`", own, peer);
    Ok(())
}
