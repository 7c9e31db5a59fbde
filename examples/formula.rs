//! Compiles a formula that is only known at run time, and calls it from several threads:
//! `cargo run --example formula -- 'popcount(x ^ y)'`.

use std::process::ExitCode;

use advcalc::{CallError, Formula};

const SIZE: u32 = 8;

fn row(formula: &Formula<u32>, y: u32) -> String {
    let cell = |x| match formula.call(&[x, y]) {
        Ok(value) => format!("{value:>5}"),
        Err(CallError::ZeroDivisor) => format!("{:>5}", "-"),
        Err(other) => other.to_string(),
    };
    (0..SIZE).map(cell).collect()
}

fn main() -> ExitCode {
    let text = std::env::args().nth(1).unwrap_or("(x << 4) / y".into());
    let formula = match Formula::<u32>::compile(&text, &["x", "y"]) {
        Ok(formula) => formula,
        Err(error) => {
            eprint!("{error}");
            return ExitCode::FAILURE;
        }
    };
    let formula = &formula;
    std::thread::scope(|scope| {
        let rows: Vec<_> = (0..SIZE).map(|y| scope.spawn(move || row(formula, y))).collect();
        for row in rows {
            println!("{}", row.join().expect("a call cannot panic"));
        }
    });
    ExitCode::SUCCESS
}
