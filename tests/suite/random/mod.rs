//! These tests run seeded random programs. All routes must agree with one another, and with an
//! oracle that shares no code with advcalc. `docs/testing.md` says how to run more programs.

mod bits;
mod formatting;
pub mod mutation;

use std::fmt::Write;

use advcalc::random_programs::{MODULE_BREAK, WithOracle, calculator, ifj20, udf};
use advcalc::{Environment, Language, Optimisation, Options, Source};

use crate::support::{
    FinishedProcess, Folder, Route, SEGMENTATION_FAULT, has_i386_tools, has_tool, in_parallel,
    quick_or_full, save_program, setting,
};

/// The generated programs read this input, so that the optimiser cannot know every value.
const INPUT: &str = "3\n-7\n1000003\n0\n12\ntrue\n7\n";
/// The compilers of the oracle programs are slow to start, so each run compiles many programs.
const PROGRAMS_PER_BATCH: usize = 50;

/// Returns the seeds to test. The counts apply unless `ADVCALC_TEST_PROGRAMS` is set.
pub fn seeds(quick_count: u64, full_count: u64) -> Vec<u64> {
    let default_count = quick_or_full(quick_count, full_count);
    let first = setting("ADVCALC_TEST_SEED", 0);
    (first..first + setting("ADVCALC_TEST_PROGRAMS", default_count)).collect()
}

/// Saves the program where a person can find it after a failure, and returns its path.
fn saved(seed: u64, extension: &str, text: &str) -> String {
    save_program(&format!("seed{seed}"), extension, text)
}

/// Fails unless the route has the expected output and status. On i386 a bad pointer may end in a
/// signal instead.
fn expect_same_result(route: Route, folder: &Folder, files: &[&str], expected: &FinishedProcess) {
    let may_crash = route.is_i386() && expected.errors.contains("null or wild pointer");
    let crashes = may_crash && route.run(folder, files).status == SEGMENTATION_FAULT;
    let status = if crashes { SEGMENTATION_FAULT } else { expected.status };
    route.expect(folder, files, &expected.output, status);
}

fn levels_agree(extension: &str, generate: fn(u64) -> WithOracle, statuses: &[i32]) {
    in_parallel(seeds(30, 100), |seed| {
        let folder = Folder::new().reading(INPUT).stressing_the_collector();
        let file = saved(seed, extension, &generate(seed).own);
        let arguments = [&file, "--warnings=allow"];
        let plain = Route::Jit(0).run(&folder, &arguments);
        assert!(statuses.contains(&plain.status), "{file} gave {}: {}", plain.status, plain.errors);
        let optimised = Route::Jit(1).expect(&folder, &arguments, &plain.output, plain.status);
        // Only a recursion that has become a loop may change the call stack.
        let is_looped = optimised.errors.contains("optimised into a loop");
        let compared =
            |errors: &str| errors.find("call stack").filter(|_| is_looped).unwrap_or(errors.len());
        assert_eq!(
            optimised.errors[..compared(&optimised.errors)],
            plain.errors[..compared(&plain.errors)],
            "{file}"
        );
        assert!(plain.status == 0 || plain.errors.contains(&format!("{file}:")), "{file}: no line");
        // The i386 route is quick enough to check on many more programs than the oracles get.
        if extension == "udf" && has_i386_tools() {
            expect_same_result(Route::I386, &folder, &[&file], &plain);
        }
        std::fs::remove_file(file).unwrap();
    });
}

/// Checks a program in this process, because a calculator program takes less time to run than a
/// process takes to start.
fn prints_at_both_levels(seed: u64, mut options: Options, program: &str, expected: &str) {
    let sources = [Source::new("random", program).unwrap()];
    for optimisation in [Optimisation::None, Optimisation::Full] {
        options.optimisation = optimisation;
        let compilation = advcalc::compile(&sources, &options).unwrap();
        let mut output = Vec::new();
        let status = compilation.program().map(|program| {
            program.run(Environment::new(&mut std::io::empty(), &mut output)).unwrap().status
        });
        assert_eq!(
            (status, &*String::from_utf8_lossy(&output)),
            (Some(0), expected),
            "{} as {} at {optimisation:?}",
            saved(seed, "txt", program),
            options.language
        );
    }
}

/// Compares every route with the oracle. `build_oracle` builds the command `./oracle N`, which runs
/// the Nth oracle program.
fn routes_agree(
    extension: &str,
    generate: fn(u64) -> WithOracle,
    build_oracle: fn(&[String]) -> Folder,
) {
    in_parallel(seeds(4, 12).chunks(PROGRAMS_PER_BATCH).collect(), |batch| {
        let programs: Vec<WithOracle> = batch.iter().map(|&seed| generate(seed)).collect();
        let oracles: Vec<String> = (programs.iter().enumerate())
            .map(|(index, program)| program.judge.replace('§', &format!("p{index}_")))
            .collect();
        let folder = build_oracle(&oracles).reading(INPUT).stressing_the_collector();
        for (index, (&seed, program)) in batch.iter().zip(&programs).enumerate() {
            let expected = folder.shell(&format!("./oracle {index}"));
            let file = saved(seed, extension, &program.own);
            for route in Route::with_alternating_llvm(&file, seed as usize) {
                expect_same_result(route, &folder, &[&file], &expected);
            }
            if extension == "udf" {
                modules_agree(seed, &program.own, &expected);
            }
            std::fs::remove_file(file).unwrap();
        }
    });
}

/// Splits the program into modules and compiles them separately, so that the compiler knows nothing
/// of the functions and globals in the other modules.
fn modules_agree(seed: u64, program: &str, expected: &FinishedProcess) {
    let names = ["functions", "globals", "entry"].map(|part| format!("seed{seed}_{part}.udf"));
    let modules = names.iter().zip(program.split(MODULE_BREAK));
    let folder = modules.fold(Folder::new(), |folder, (name, text)| folder.with(name, text));
    let folder = folder.reading(INPUT).stressing_the_collector();
    let files = names.each_ref().map(String::as_str);
    for route in Route::separate(seed as usize) {
        expect_same_result(route, &folder, &files, expected);
    }
}

fn with_entries(programs: &[String], opening: &str) -> String {
    let entries = (0..programs.len()).fold(String::new(), |mut list, index| {
        write!(list, "p{index}_main, ").unwrap();
        list
    });
    format!("{}\n{opening}{entries}}};\n", programs.concat())
}

#[test]
fn calculator_levels_agree() {
    in_parallel(seeds(100, 100), |seed| {
        for (language, width) in [(Language::AdvCalcPlusPlus, 32), (Language::AdvCalc, 64)] {
            let (program, output) = calculator(seed, width, 40);
            prints_at_both_levels(seed, Options::new(language), &program, &output);
        }
    });
}

#[test]
fn ifj20_levels_agree() {
    levels_agree("go", ifj20, &[0, 6, 9]);
}

#[test]
fn udf_levels_agree() {
    levels_agree("udf", udf, &[0, 2]);
}

/// A huge function is optimised less, and its values go through stack slots. The padding never
/// runs. The shorter padding makes `start` large enough for the stack slots, and the longer padding
/// for both effects.
#[test]
fn udf_programs_do_the_same_in_a_huge_function() {
    in_parallel(seeds(2, 12), |seed| {
        let program = udf(seed).own;
        let padding = "write input;\n".repeat(if seed % 2 == 0 { 3_000 } else { 12_000 });
        let end = format!("return 0;\n}}\n}}\n{MODULE_BREAK}");
        let padded =
            program.replacen(&end, &format!("if (strlen(\"\")) {{\n{padding}}}\n{end}"), 1);
        assert_ne!(padded, program);
        let folder = Folder::containing("plain.udf", program).with("huge.udf", padded);
        let folder = folder.reading(INPUT).stressing_the_collector();
        let plain = Route::Jit(0).run(&folder, &["plain.udf"]);
        for level in [0, 1] {
            Route::Jit(level).expect(&folder, &["huge.udf"], &plain.output, plain.status);
        }
    });
}

/// The comparisons above test the vectoriser only if the random programs make it generate each kind
/// of code.
#[test]
fn udf_programs_reach_each_kind_of_vector_code() {
    let mut missing = vec![
        "ramp",
        "reverse_lanes",
        "widen_high_lanes",
        "any_lane",
        "pack",
        "extract",
        "i32x4 = maximum",
        "i32x4 = remainder",
        "floatx2 = select",
    ];
    for seed in 0..1_000 {
        let program = udf(seed).own;
        if program.contains("rows_") && !missing.is_empty() {
            let listing =
                Folder::containing("a.udf", program).shell("advcalc emit mir a.udf").text();
            missing.retain(|operation| !listing.contains(operation));
        }
    }
    assert_eq!(missing, [""; 0]);
}

/// Reading a real and reading an int differ only at the end of the input. Few programs read there,
/// so comparing outputs would not show a mismatch.
#[test]
fn udf_oracles_read_a_real_where_the_program_does() {
    let mut real_reads = 0;
    for seed in 0..quick_or_full(250, 1_000) {
        let program = udf(seed);
        if program.own.replace("= input;", "").contains("input") {
            let tree = Folder::containing("a.udf", &program.own).shell("advcalc emit typed a.udf");
            let count = tree.text().matches("input : real").count();
            assert_eq!(program.judge.matches("real_input()").count(), count, "seed {seed}");
            real_reads += count;
        }
    }
    assert!(real_reads > 0);
}

#[test]
fn ifj20_routes_agree_with_go() {
    if has_tool("go") {
        routes_agree("go", ifj20, |programs| {
            let text = with_entries(programs, "var programs = []func(){");
            let folder =
                Folder::containing("oracle.go", [include_str!("oracle.go"), &text].concat());
            folder.shell("go build -gcflags='-N -l' oracle.go").exits(0);
            folder
        });
    }
}

#[test]
fn udf_routes_agree_with_c() {
    routes_agree("udf", udf, |programs| {
        let text = with_entries(programs, "int (*programs[])(void) = {");
        let folder = Folder::containing("oracle.c", [include_str!("oracle.c"), &text].concat());
        folder.shell("cc -w -fwrapv -ffp-contract=off oracle.c -o oracle").exits(0);
        folder
    });
}

#[test]
fn calculator_routes_agree_with_an_independent_evaluator() {
    in_parallel(seeds(4, 16), |seed| {
        let (width, extension) = if seed % 2 == 0 { (32, "adv") } else { (64, "calc") };
        // Some programs are long enough to be split into several functions.
        let (program, output) = calculator(seed, width, if seed % 8 < 2 { 700 } else { 120 });
        let folder = Folder::new();
        let file = saved(seed, extension, &program);
        for route in Route::with_alternating_llvm(&file, seed as usize / 8) {
            route.expect(&folder, &[&file], output.as_bytes(), 0);
        }
        // Each calculator program is also a valid `bits` program.
        let as_bits = [&file, "--lang=bits", &format!("--type=i{width}")];
        Route::Jit(0).expect(&folder, &as_bits, output.as_bytes(), 0);
        std::fs::remove_file(file).unwrap();
    });
}
