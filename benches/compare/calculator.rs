//! This group times a generated calculator program against `lli`, and against the equivalent C
//! program under `tcc -run`.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use crate::timing::{Result, advcalc, process, race, require_equal, row, time_interleaved};

const VARIABLES: usize = 128;
const OPERATORS_PER_LINE: usize = 8;
const PRINTING_PERCENT: u32 = 30;

struct Generator {
    random: fastrand::Rng,
    /// The width is 32 bits for AdvCalc++, which also has division, or 64 bits for AdvCalc.
    width: u32,
}

/// This is one expression in both languages, with the precedence of its outermost operator. In C
/// every value is unsigned, so that arithmetic wraps around, and the signed operations use casts.
struct Expression {
    calculator: String,
    c: String,
    precedence: u8,
}

fn variable(index: usize) -> String {
    ['v', (b'a' + (index / 26) as u8).into(), (b'a' + (index % 26) as u8).into()].iter().collect()
}

impl Expression {
    fn binding_at_least(self, precedence: u8) -> (String, String) {
        if self.precedence >= precedence {
            (self.calculator, self.c)
        } else {
            (format!("({})", self.calculator), format!("({})", self.c))
        }
    }
}

impl Generator {
    fn expression(&mut self, operators: usize) -> Expression {
        let atom = |calculator, c| Expression { calculator, c, precedence: 5 };
        if operators == 0 {
            let number = self.random.u32(1..1000);
            let name = variable(self.random.usize(..VARIABLES));
            let suffix = if self.width == 32 { "u" } else { "ul" };
            return if self.random.u8(..4) == 0 {
                atom(number.to_string(), format!("{number}{suffix}"))
            } else {
                atom(name.clone(), name)
            };
        }
        let choice = self.random.usize(..if self.width == 32 { 16 } else { 14 });
        let count = self.random.u32(1..self.width);
        if let Some(&(symbol, precedence)) =
            [("+", 3), ("+", 3), ("+", 3), ("-", 3), ("-", 3), ("*", 4), ("&", 2), ("|", 1)]
                .get(choice)
        {
            let on_the_left = self.random.usize(..operators);
            let left = self.expression(on_the_left).binding_at_least(precedence);
            let right =
                self.expression(operators - 1 - on_the_left).binding_at_least(precedence + 1);
            return Expression {
                calculator: format!("{} {symbol} {}", left.0, right.0),
                c: format!("{} {symbol} {}", left.1, right.1),
                precedence,
            };
        }
        let operand = self.expression(operators - 1);
        let calculator = operand.calculator.clone();
        let c = operand.c.clone();
        match choice {
            8 => atom(format!("not({calculator})"), format!("~({c})")),
            9 => {
                let other = self.expression(0);
                atom(
                    format!("xor({calculator}, {})", other.calculator),
                    format!("(({c}) ^ {})", other.c),
                )
            }
            10 => atom(format!("ls({calculator}, {count})"), format!("(({c}) << {count})")),
            11 => atom(format!("rs({calculator}, {count})"), format!("(U)((S)({c}) >> {count})")),
            12 => atom(format!("lr({calculator}, {count})"), format!("lr({c}, {count})")),
            13 => atom(
                format!("rr({calculator}, {count})"),
                format!("lr({c}, {})", self.width - count),
            ),
            _ => {
                let symbol = if choice == 14 { "/" } else { "%" };
                Expression {
                    calculator: format!("{} {symbol} {count}", operand.binding_at_least(4).0),
                    c: format!("(U)((S)({c}) {symbol} {count})"),
                    precedence: 4,
                }
            }
        }
    }
}

/// Writes the calculator program and the equivalent C program, and returns their paths.
fn generate(folder: &Path, lines: usize, width: u32) -> Result<(PathBuf, PathBuf)> {
    let mut generator = Generator { random: fastrand::Rng::with_seed(1), width };
    let (signed, format) = if width == 32 { ("int", "%d") } else { ("long", "%ld") };
    let mut calculator = String::new();
    let mut c = format!(
        "#include <stdio.h>\ntypedef {signed} S;\ntypedef unsigned {signed} U;\n\
         static U lr(U x, int n) {{ return x << n | x >> ({width} - n); }}\nint main(void) {{\n"
    );
    // Even the shortest program starts by assigning every variable.
    for name in (0..VARIABLES).map(variable) {
        let value = generator.random.u32(..100_000);
        writeln!(calculator, "{name} = {value}")?;
        writeln!(c, "U {name} = {value};")?;
    }
    for _ in 0..lines {
        let expression = generator.expression(OPERATORS_PER_LINE);
        if generator.random.u32(..100) < PRINTING_PERCENT {
            writeln!(calculator, "{}", expression.calculator)?;
            writeln!(c, "printf(\"{format}\\n\", (S)({}));", expression.c)?;
        } else {
            let name = variable(generator.random.usize(..VARIABLES));
            writeln!(calculator, "{name} = {}", expression.calculator)?;
            writeln!(c, "{name} = {};", expression.c)?;
        }
    }
    let paths =
        (folder.join(format!("{lines}-{width}.adv")), folder.join(format!("{lines}-{width}.c")));
    fs::write(&paths.0, calculator)?;
    fs::write(&paths.1, c + "return 0;\n}\n")?;
    Ok(paths)
}

pub fn compare(folder: &Path) -> Result<()> {
    let (source, c_program) = generate(folder, 100_000, 32)?;
    let tcc = process(&[&"tcc", &"-run", &c_program]);
    let run = advcalc(&[&"run", &source]);
    let folded = advcalc(&[&"run", &"-O1", &source]);
    let ir = advcalc(&[&"ir", &source]);
    race("`run`, 100,000 lines, against `tcc -run`", &run, &tcc)?;
    race("`run -O1`, 100,000 lines, against `tcc -run`", &folded, &tcc)?;
    let [own, peer] = time_interleaved([&ir, &tcc])?;
    row("`ir`, 100,000 lines, against `tcc -run`", own, peer);

    // lli needs minutes for the long program.
    let (medium, _) = generate(folder, 2_000, 32)?;
    advcalc(&[&"ir", &medium]).output()?;
    let lli = process(&[&"lli", &medium.with_extension("ll")]);
    race("`run`, 2,000 lines, against `lli`", &advcalc(&[&"run", &medium]), &lli)?;

    let (short, c_program) = generate(folder, 100, 32)?;
    race(
        "`run`, 100 lines, against `tcc -run`",
        &advcalc(&[&"run", &short]),
        &process(&[&"tcc", &"-run", &c_program]),
    )?;
    advcalc(&[&"ir", &short]).output()?;
    race(
        "`run`, 100 lines, against `lli`",
        &advcalc(&[&"run", &short]),
        &process(&[&"lli", &short.with_extension("ll")]),
    )?;

    let (lines, c_program) = generate(folder, 100_000, 64)?;
    let prompt = advcalc(&[]).reading(fs::read(lines)?);
    let tcc = process(&[&"tcc", &"-run", &c_program]);
    require_equal(
        "the prompt",
        String::from_utf8(prompt.output()?)?.replace("> ", "").as_bytes(),
        &tcc.output()?,
    )?;
    let [own, peer] = time_interleaved([&prompt, &tcc])?;
    row("the prompt, 100,000 piped lines, against `tcc -run`", own, peer);

    let (long, _) = generate(folder, 1_000_000, 32)?;
    let run_long = advcalc(&[&"run", &long]);
    let folded_long = advcalc(&[&"run", &"-O1", &long]);
    let [long_time, time, long_folded_time, folded_time] =
        time_interleaved([&run_long, &run, &folded_long, &folded])?;
    row("`run`, 1,000,000 lines, against 100,000", long_time, time);
    row("`run -O1`, 1,000,000 lines, against 100,000", long_folded_time, folded_time);
    let size = fs::metadata(&long)?.len() as f64;
    for (name, run) in [("run", run_long), ("run -O1", folded_long)] {
        let peak = run.peak_memory()?;
        println!(
            "| `{name}`, 1,000,000 lines: peak memory over source size | {:.0} MB | {:.0} MB | {:.2} |",
            peak / 1e6,
            size / 1e6,
            peak / size
        );
    }
    Ok(())
}
