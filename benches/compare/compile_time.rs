//! This group measures the time from source to output, for a short program and for a very long one.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use crate::timing::{
    Result, advcalc, process, program, race, require_equal, row, time_interleaved,
};

const LINES_PER_FUNCTION: usize = 10;

/// Writes a UDF program and the equivalent C program, and returns their paths. Each function loops,
/// branches and calls an earlier function. The functions are valid in both languages.
pub fn generate(folder: &Path, lines: usize) -> Result<(PathBuf, PathBuf)> {
    let mut functions = String::new();
    let mut calls = String::new();
    let mut random = fastrand::Rng::with_seed(1);
    for index in 0..lines / LINES_PER_FUNCTION {
        let [factor, modulus, step] = [random.u32(2..50), random.u32(1000..9999), random.u32(3..9)];
        let earlier = if index == 0 {
            "depth".into()
        } else {
            format!("f{}(total, depth - 1)", random.usize(..index))
        };
        write!(
            functions,
            "int f{index}(int seed, int depth) {{
               int total = seed % {modulus};
               for (int i = 0; i < depth + {step}; i = i + 1) {{
                 if (total % {step} == 1) total = total + i * {factor};
                 else total = (total * {factor} + i) % {modulus};
               }}
               if (depth > 0) total = total + {earlier};
               return total;
             }}\n"
        )?;
        writeln!(calls, "sum = f{index}(sum, 2);")?;
    }
    let paths = (folder.join(format!("{lines}.udf")), folder.join(format!("{lines}.c")));
    fs::write(
        &paths.0,
        format!(
            "{functions}public int udf() {{ int sum = input;\n{calls}writeln sum; return 0; }}\n"
        ),
    )?;
    let main = format!(
        "int main(void) {{ int sum = 0; scanf(\"%d\", &sum);\n{calls}printf(\"%d\\n\", sum); }}\n"
    );
    fs::write(&paths.1, format!("#include <stdio.h>\n{functions}{main}"))?;
    Ok(paths)
}

pub fn compare(folder: &Path) -> Result<()> {
    race(
        "`startup.udf`, 50 lines, against `tcc -run`",
        &advcalc(&[&"run", &program("startup.udf")]),
        &process(&[&"tcc", &"-run", &program("startup.c")]),
    )?;
    let (long, c_program) = generate(folder, 100_000)?;
    let (short, _) = generate(folder, 10_000)?;
    let [long, short] = [long, short].map(|file| advcalc(&[&"run", &file]).reading("7\n"));
    require_equal(
        "the long program",
        &long.output()?,
        &process(&[&"tcc", &"-run", &c_program]).reading("7\n").output()?,
    )?;
    let [long, short, gcc] = time_interleaved([
        &long,
        &short,
        &process(&[&"gcc", &"-O0", &"-c", &c_program, &"-o", &folder.join("peer.o")]),
    ])?;
    row("`run`, 100,000 lines of UDF, against `gcc -O0 -c`", long, gcc);
    row("`run`, 100,000 lines of UDF, against `run` on 10,000 lines", long, short);

    let (lecture, c_program) = generate(folder, 1_000)?;
    let [page, gcc] = time_interleaved([
        &advcalc(&[&"explore", &lecture]),
        &process(&[&"gcc", &"-O2", &"-S", &c_program, &"-o", &folder.join("peer.s")]),
    ])?;
    row("`explore`, 1,000 lines of UDF, against `gcc -O2 -S`", page, gcc);
    Ok(())
}
