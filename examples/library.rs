//! Compiles a program from a string, prints its diagnostics, and runs it:
//! `cargo run --example library`.

use advcalc::{Environment, Language, Options, Source};

const PROGRAM: &str = "\
largest = 2147483647
largest / 1000
largest + 1
";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let sources = [Source::new("limits.adv", PROGRAM)?];
    let compilation = advcalc::compile(&sources, &Options::new(Language::AdvCalcPlusPlus))?;
    for diagnostic in compilation.diagnostics() {
        eprint!("{}", diagnostic.render(&sources, false));
    }
    let program = compilation.program().ok_or("the program has errors")?;
    let exit = program.run(Environment::new(&mut std::io::stdin(), &mut std::io::stdout()))?;
    std::process::exit(exit.status.into())
}
