//! These tests compare random `bits` programs in all eight types with a reference evaluator.

mod against_c;
mod expression;
mod generator;
mod mutated_rows;
mod saved_tables;

use advcalc::{Formula, Integer, Language, Options};

use super::{prints_at_both_levels, saved, seeds};
use crate::support::{Folder, Route, in_parallel};
use expression::{Expression, PRELUDE, Values};
use generator::Generator;

const INPUTS: [&str; 3] = ["x", "y", "z"];

/// Returns a short program without inputs.
pub fn sample(seed: u64) -> String {
    Generator::new(seed, &[]).program(5, vec![Values::new()]).0
}

fn whole(expression: &Expression) -> String {
    PRELUDE.to_owned() + &expression.text()
}

fn joined(values: &[i128], separator: &str) -> String {
    Vec::from_iter(values.iter().map(i128::to_string)).join(separator) + "\n"
}

fn random_row(generator: &mut Generator) -> Values {
    let of = generator.of;
    INPUTS.into_iter().map(|name| (name, of.wrap(generator.bits()))).collect()
}

/// One program in nine is long enough to be split into several functions. The first nine
/// seeds therefore cover a long program as well as all eight types.
fn length(seed: u64) -> usize {
    if seed % 9 == 8 { 900 } else { 100 }
}

#[test]
fn levels_agree() {
    in_parallel(seeds(100, 100), |seed| {
        let mut generator = Generator::new(seed, &[]);
        let (program, printed) = generator.program(40, vec![Values::new()]);
        let mut options = Options::new(Language::Bits);
        options.integer_type = generator.of.in_library();
        prints_at_both_levels(seed, options, &program, &joined(&printed[0], "\n"));
    });
}

#[test]
fn routes_agree_on_constants() {
    in_parallel(seeds(9, 16), |seed| {
        let mut generator = Generator::new(seed, &[]);
        let (program, printed) = generator.program(length(seed), vec![Values::new()]);
        let file = saved(seed, "constants.txt", &program);
        let arguments = [&file, "--lang=bits", "--type", &generator.of.name()];
        for route in Route::with_alternating_llvm(&file, seed as usize / 8) {
            route.expect(&Folder::new(), &arguments, joined(&printed[0], "\n").as_bytes(), 0);
        }
        std::fs::remove_file(file).unwrap();
    });
}

#[test]
fn routes_agree_through_inputs() {
    in_parallel(seeds(9, 16), |seed| {
        let mut generator = Generator::new(seed, &INPUTS);
        let rows: Vec<Values> = (0..12).map(|_| random_row(&mut generator)).collect();
        let mut field = |&value: &i128| {
            let sign = if value < 0 { "-" } else { "" };
            format!("{sign}{} ", generator.spelling(value.abs()))
        };
        let input: String =
            rows.iter().map(|row| String::from_iter(row.values().map(&mut field)) + "\n").collect();
        let (program, printed) = generator.program(length(seed), rows);
        let output: String = printed.iter().map(|values| joined(values, " ")).collect();
        let file = saved(seed, "inputs.txt", &program);
        let arguments = [&file, "--lang=bits", "--type", &generator.of.name(), "--each", "x,y,z"];
        let folder = Folder::new().reading(input);
        for route in Route::with_alternating_llvm(&file, seed as usize / 8) {
            route.expect(&folder, &arguments, output.as_bytes(), 0);
        }
        std::fs::remove_file(file).unwrap();
    });
}

fn formula_agrees<T: Integer + TryFrom<i128>>(generator: &mut Generator) {
    let expression = generator.expression(4);
    let text = whole(&expression);
    let formula = Formula::<T>::compile(&text, &INPUTS);
    for _ in 0..200 {
        let row = random_row(generator);
        let inputs: Vec<T> = row.values().filter_map(|&value| value.try_into().ok()).collect();
        // A formula that always divides by zero may be rejected.
        let result = match &formula {
            Ok(formula) => formula.call(&inputs).ok().map(T::into),
            Err(error) if error.to_string().contains("error[E0309]") => None,
            Err(error) => panic!("{error}"),
        };
        assert_eq!(
            result,
            expression.value(generator.of, &row).map(|value| generator.of.wrap(value)),
            "{text} in {} at {row:?}",
            generator.of.name()
        );
    }
}

#[test]
fn formulas_agree() {
    in_parallel(seeds(800, 2_000), |seed| {
        let generator = &mut Generator::new(seed, &INPUTS);
        match &*generator.of.name() {
            "i8" => formula_agrees::<i8>(generator),
            "u8" => formula_agrees::<u8>(generator),
            "i16" => formula_agrees::<i16>(generator),
            "u16" => formula_agrees::<u16>(generator),
            "i32" => formula_agrees::<i32>(generator),
            "u32" => formula_agrees::<u32>(generator),
            "i64" => formula_agrees::<i64>(generator),
            _ => formula_agrees::<u64>(generator),
        }
    });
}

/// Returns two expressions to compare. Two random expressions would differ on nearly every input.
/// So the second equals the first, except where a third expression has one particular value, which
/// happens for few inputs or none.
fn sides(generator: &mut Generator) -> [Expression; 2] {
    let first = generator.expression(3);
    let bits = generator.random.i128(0..256);
    let rare = Expression::Infix(
        "==",
        [generator.expression(2), Expression::Literal(bits.to_string(), bits)].into(),
    );
    let second = Expression::Conditional([rare, generator.expression(2), first.clone()].into());
    [first, second]
}

#[test]
fn at_8_bits_equiv_agrees_with_brute_force() {
    in_parallel(seeds(36, 120), |seed| {
        let mut generator = Generator::in_width(seed, &INPUTS[..2], 8);
        let of = generator.of;
        let sides = sides(&mut generator);
        let condition = seed.is_multiple_of(3).then(|| generator.expression(2));
        let is_met = |row: &Values| {
            condition.as_ref().is_none_or(|condition| condition.value(of, row).unwrap_or(0) != 0)
        };
        let common = sides[0].ty(of).common(sides[1].ty(of));
        let results =
            |row: &Values| sides.each_ref().map(|side| Some(common.wrap(side.value(of, row)?)));
        let differs = |row: &Values| matches!(results(row), [first, second] if first != second);
        let all_rows = (0..1 << 16)
            .map(|index| Values::from([("x", of.wrap(index)), ("y", of.wrap(index >> 8))]));
        let mut rows = all_rows.filter(is_met).peekable();
        let status = if rows.peek().is_none() {
            1
        } else if rows.any(|row| differs(&row)) {
            3
        } else {
            0
        };

        let mut arguments = vec![whole(&sides[0]), whole(&sides[1]), "--type".into(), of.name()];
        arguments
            .extend(condition.iter().flat_map(|condition| ["--where".into(), whole(condition)]));
        let finished = Folder::new().shell_with(r#"advcalc equiv "$@""#, &arguments);
        assert_eq!(finished.status, status, "{arguments:?}: {}", finished.errors);
        if status == 3 {
            // The hexadecimal forms are in parentheses.
            let text = finished.text();
            let lines = text.lines().map(|line| line.split(" (").next().unwrap().to_owned() + "\n");
            let text = String::from_iter(lines);
            let value = |name| {
                text.lines()
                    .find_map(|line| line.strip_prefix(name)?.strip_prefix(" = ")?.parse().ok())
            };
            let row = Values::from(["x", "y"].map(|name| (name, value(name).unwrap_or(0))));
            assert!(is_met(&row) && differs(&row), "{arguments:?}: {text}");
            let [first, second] = results(&row).map(|result| {
                result.map_or("divides by zero".into(), |value| format!("gives {value}"))
            });
            assert!(
                text.ends_with(&format!("the first {first}\nthe second {second}\n")),
                "{arguments:?}: {text}"
            );
        }
    });
}

/// The search is vectorised. A wrong result in any lane changes its count of the inputs that meet a
/// condition.
#[test]
fn equiv_counts_what_brute_force_counts() {
    in_parallel(seeds(36, 120), |seed| {
        let mut generator =
            Generator::in_width(seed, &INPUTS[..1], if seed % 5 == 0 { 8 } else { 16 });
        let of = generator.of;
        let divisor = generator.bits();
        let divisor = Expression::Literal(generator.spelling(divisor), divisor);
        let operator = ["/", "%", "*", "^"][seed as usize % 4];
        let left = Expression::Infix(operator, [generator.expression(2), divisor].into());
        let condition = Expression::Infix("<", [left, generator.expression(1)].into());
        let is_met =
            |&index: &i128| condition.value(of, &Values::from([("x", of.wrap(index))])) == Some(1);
        let count = (0..1 << of.width).filter(is_met).count();

        let arguments = [
            "x",
            "x + x - x + (x & -x) - (x & ~(x - 1))",
            "--timeout=0",
            "--type",
            &of.name(),
            "--where",
            &whole(&condition),
        ];
        let finished = Folder::new().shell_with(r#"advcalc equiv "$@""#, &arguments);
        assert_eq!(finished.status, i32::from(count == 0), "{arguments:?}: {}", finished.errors);
        let text = finished.text().replace(',', "");
        assert!(
            count < 2 || text.contains(&format!(" {count} inputs")),
            "{arguments:?}: {count}, but {text}"
        );
    });
}
