//! This group times programs with inputs: `--each` against mawk, and `equiv` against the same
//! search in C.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use crate::timing::{
    Result, advcalc, process, program, race, require_equal, row, time_interleaved,
};

const ROWS: usize = 10_000_000;

/// Each entry has a title, a `bits` program and the equivalent mawk program. mawk has no bitwise
/// operators.
const ROW_WORK: [(&str, &str, &str); 2] = [
    ("a sum", "x % 1000 + y % 1000", "{ print $1 % 1000 + $2 % 1000 }"),
    (
        "three results per row",
        "x[15:8]; y[23:12]; (x + y) % 1000",
        "{ print int($1 / 256) % 256, int($2 / 4096) % 4096, ($1 + $2) % 1000 }",
    ),
];

/// Each entry has a title and two equal expressions, which mean the same in C. gcc cannot prove any
/// of these identities, so it has to run its loop.
const IDENTITIES: [(&str, &str, &str); 3] = [
    ("the lowest set bit", "(x | (x - 1)) + 1", "x + (x & -x)"),
    ("a division by 3", "x / 3", "(x >> 1) / 3 * 2 + ((x >> 1) % 3 * 2 + (x & 1)) / 3"),
    ("a Gray code", "(x ^ (x >> 1)) + 2 * (x & (x >> 1))", "x + (x >> 1)"),
];

pub fn compare(folder: &Path) -> Result<()> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut text = String::new();
    for _ in 0..ROWS {
        writeln!(text, "{} {}", random.u32(..), random.u32(..))?;
    }
    let rows = folder.join("rows.txt");
    fs::write(&rows, text)?;
    for (title, lines, script) in ROW_WORK {
        let own = advcalc(&[&"bits", &"--each", &"x,y", &lines]).reading_file(&rows);
        let peer = process(&[&"mawk", &script]).reading_file(&rows);
        race(&format!("`--each`, {title}, against mawk"), &own, &peer)?;
    }

    let build_and_run = r#"gcc -O3 -fopenmp "-DFIRST=$1" "-DSECOND=$2" "$3" -o "$4" && "$4""#;
    for (title, first, second) in IDENTITIES {
        let own = advcalc(&[&"equiv", &"--timeout=0", &"--type", &"u32", &first, &second]);
        let peer = process(&[
            &"sh",
            &"-c",
            &build_and_run,
            &"sh",
            &first,
            &second,
            &program("equiv.c"),
            &folder.join("equiv"),
        ]);
        let output = own.output()?;
        let first_line = output.split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default();
        require_equal(title, first_line, &peer.output()?)?;
        let [own, peer] = time_interleaved([&own, &peer])?;
        row(&format!("`equiv`, {title}, against `gcc -O3 -fopenmp`"), own, peer);
    }
    Ok(())
}
