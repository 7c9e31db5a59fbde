//! This group compiles single huge functions, each at two sizes. If compile time grows linearly,
//! the ratio is near 10.

use std::fs;
use std::path::Path;

use crate::timing::{Result, advcalc, row, time_interleaved};

/// Repeats the template once for each number below `count`, with the number in place of every `#`.
fn repeated(count: usize, template: &str) -> String {
    (0..count).map(|number| template.replace('#', &number.to_string()) + "\n").collect()
}

fn breaks(count: usize) -> String {
    let body = repeated(count, "total = total + #; if (items[#] > total) break;");
    format!("for (int i = 0; i < n; i = i + 1) {{\n{body}}}\n")
}

fn loops(count: usize) -> String {
    repeated(count, "for (int i = 0; i < n; i = i + 1) items[i] = items[i + 5] * #;")
}

fn tensors(count: usize) -> String {
    let lines = ["tensor<3> t# = [n, #, 1];", "t# = t# * 2;", "writeln t#;"];
    lines.map(|line| repeated(count, line)).concat()
}

fn live_variables(count: usize) -> String {
    repeated(count, "int v# = input;") + &repeated(count, "if (v# > n) writeln v#;")
}

fn nested_loops(count: usize) -> String {
    let headers = repeated(count, "for (int i# = 0; i# < n; i# = i# + 1)");
    let [declarations, body, sums] =
        ["int v# = n;", "v# = v# + #;", "total = total + v#;"].map(|line| repeated(count, line));
    format!("{declarations}{headers}{{\n{body}}}\n{sums}")
}

pub fn compare(folder: &Path) -> Result<()> {
    let shapes = [
        ("`break` statements in one loop", 1_000, breaks as fn(usize) -> String),
        ("loops in a row", 1_000, loops),
        ("live tensors", 1_000, tensors),
        ("live variables", 1_000, live_variables),
        ("nested loops", 90, nested_loops),
    ];
    for (name, count, body) in shapes {
        let program = |count: usize| -> Result<_> {
            let path = folder.join(format!("{count}.udf"));
            let start = "int total;\npublic int udf() {\nint n = input;\nptr<int> items = objects(20000);\n";
            fs::write(&path, format!("{start}{}writeln total, items[0];\n}}\n", body(count)))?;
            Ok(advcalc(&[&"run", &"--warnings=allow", &path]).reading("1\n"))
        };
        let [large, small] = time_interleaved([&program(10 * count)?, &program(count)?])?;
        row(&format!("`run`, {} {name}, against {count}", 10 * count), large, small);
    }
    Ok(())
}
