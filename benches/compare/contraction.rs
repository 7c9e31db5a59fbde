//! This group times `**` against numpy's OpenBLAS. The time of a run with no products is subtracted
//! from each side, so the figure excludes starting Python and filling the matrices.

use std::path::Path;

use crate::timing::{Result, advcalc, process, program, require_equal, row, time_interleaved};

fn source(size: usize) -> String {
    format!(
        "public int udf() {{
           tensor<{size},{size}> left;
           tensor<{size},{size}> right;
           auto product = left;
           int whole = 0;
           for (int i = 0; i < {size}; i = i + 1)
             for (int j = 0; j < {size}; j = j + 1) {{
               left@(i, j) = (i * 7 + j) % 5;
               right@(i, j) = (i + j * 3) % 7;
             }}
           for (int rounds = input; rounds > 0; rounds = rounds - 1) product = left ** right;
           for (; whole < product@(3, 5);) whole = whole + 1;
           writeln whole;
           return 0;
         }}"
    )
}

pub fn compare(folder: &Path) -> Result<()> {
    let python = std::env::var("PYTHON").unwrap_or("python3".into());
    for (size, rounds) in [(512, 200), (1024, 30)] {
        let file = folder.join("contraction.udf");
        std::fs::write(&file, source(size))?;
        let own =
            [rounds, 0].map(|rounds| advcalc(&[&"run", &file]).reading(format!("{rounds}\n")));
        let peer = [rounds, 0].map(|rounds| {
            process(&[&python, &program("contraction.py")]).reading(format!("{size} {rounds}\n"))
        });
        require_equal("the contraction", &own[0].output()?, &peer[0].output()?)?;
        let [own, own_start, peer, peer_start] =
            time_interleaved([&own[0], &own[1], &peer[0], &peer[1]])?;
        row(
            &format!("one {size}×{size} product, against OpenBLAS"),
            (own - own_start) / f64::from(rounds),
            (peer - peer_start) / f64::from(rounds),
        );
    }
    Ok(())
}
