//! These groups time `advcalc run`, including its compile time, against executables that gcc and Go
//! built beforehand.

use std::fs;
use std::path::Path;

use crate::timing::{Process, Result, advcalc, process, program, race};

/// Each program reads an input, so that neither compiler can compute the answer at compile time.
const UDF: [(&str, &str); 12] = [
    ("fibonacci", "41\n"),
    ("ackermann", "3\n12\n"),
    ("queens", "13\n"),
    ("digits", "20000000\n"),
    ("sort", "2000000\n"),
    ("subsequence", "18000\n"),
    ("mandelbrot", "1200\n"),
    ("heat", "10000\n"),
    ("paths", "600\n"),
    ("product", "200\n"),
    ("springs", "30000\n"),
    ("table", "4000000\n"),
];

/// These programs have loops over arrays and tensors that a compiler can vectorise.
const LOOPS: [(&str, &str); 8] = [
    ("blur", "200\n6000\n"),
    ("wave", "150\n12000\n"),
    ("knapsack", "5000\n300000\n"),
    ("blend", "1001\n600000\n"),
    ("rows", "150\n300\n"),
    ("extremes", "4001\n150000\n"),
    ("pairs", "45000\n"),
    ("coins", "30000\n"),
];

/// These programs have loops that another pass must transform before they can be vectorised.
const RESHAPED_LOOPS: [(&str, &str); 3] = [
    ("subsets", "5000\n250000\n"),
    ("filter", "4001\n70000\n1\n4\n6\n4\n1\n"),
    ("totals", "301\n20000\n"),
];

const IFJ20: [(&str, &str); 8] = [
    ("fibonacci", "40\n"),
    ("ackermann", "3\n11\n"),
    ("collatz", "1000000\n"),
    ("primes", "1500000\n"),
    ("orbit", "6000000\n"),
    ("numerals", "2000000\n"),
    ("words", "3000\n"),
    ("table", "4000000\n"),
];

fn with_gcc(level: &str, name: &str, folder: &Path) -> Result<Process> {
    process(&[&"gcc", &level, &program(&format!("{name}.c")), &"-o", &folder.join(name)])
        .output()?;
    Ok(process(&[&folder.join(name)]))
}

fn with_go(name: &str, folder: &Path) -> Result<Process> {
    let source = folder.join("program.go");
    let builtins = folder.join("builtins.go");
    fs::write(
        &source,
        fs::read_to_string(program(&format!("{name}.go")))?
            .replace("func main()", "func program()"),
    )?;
    fs::copy(program("builtins.go"), &builtins)?;
    process(&[&"go", &"build", &"-o", &folder.join(name), &source, &builtins]).output()?;
    Ok(process(&[&folder.join(name)]))
}

fn race_all(
    cases: &[(&str, &str)],
    extension: &str,
    build: impl Fn(&str) -> Result<Process>,
) -> Result<()> {
    let mut logarithms = 0.0;
    for &(name, input) in cases {
        let file = format!("{name}.{extension}");
        logarithms += race(
            &format!("`{file}`"),
            &advcalc(&[&"run", &program(&file)]).reading(input),
            &build(name)?.reading(input),
        )?
        .ln();
    }
    println!("| **geometric mean** | | | **{:.2}** |", (logarithms / cases.len() as f64).exp());
    Ok(())
}

pub fn compare_udf(folder: &Path) -> Result<()> {
    race_all(&UDF, "udf", |name| with_gcc("-O2", name, folder))?;
    let own = advcalc(&[&"run", &program("small.udf")]);
    let peer = with_gcc("-O2", "small", folder)?;
    race("`small.udf`, on 4×4 tensors", &own.reading("20000000\n"), &peer.reading("20000000\n"))
        .map(drop)
}

pub fn compare_loops(folder: &Path) -> Result<()> {
    let build = |name: &str| with_gcc("-O3", name, folder);
    race_all(&LOOPS, "udf", build)?;
    race_all(&RESHAPED_LOOPS, "udf", build)
}

pub fn compare_ifj20(folder: &Path) -> Result<()> {
    race_all(&IFJ20, "go", |name| with_go(name, folder))
}
