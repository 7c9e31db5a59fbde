//! These tests check that `emit asm` shows the real machine code.

use std::collections::BTreeSet;

use crate::support::{Folder, files_under, has_tool, in_parallel};

/// Returns the mnemonic of each instruction.
fn mnemonics(listing: &str) -> Vec<&str> {
    let code = listing.lines().take_while(|line| !line.starts_with(".constant"));
    code.filter_map(|line| line.strip_prefix("    ")?.split(' ').next()).collect()
}

fn has_bare_address(line: &str) -> bool {
    line.split_once("[rip").is_some_and(|(_, rest)| {
        !rest[1..].starts_with(|first: char| first == '.' || first.is_alphabetic())
    })
}

/// A function that refers to no address has the same code under `run` and in an object file.
#[test]
fn objdump_reads_the_same_instructions_in_an_object() {
    if !has_tool("objdump") {
        return;
    }
    let source = "public real series(ptr<real> terms, int count) {
          real sum = 0;
          for (int i = 0; i < count; i = i + 1) if (i % 3) sum = sum * terms[i] + 1.5;
          return sum;
        }";
    let folder = Folder::containing("a.udf", source);
    for level in ["-O0", "-O1"] {
        let listing = folder.shell(&format!("advcalc emit asm {level} a.udf")).exits(0).text();
        let script = format!(
            "advcalc build -c --cpu native {level} a.udf &&
             objdump --disassemble=udf_series -M intel --no-show-raw-insn a.o"
        );
        let dump = folder.shell(&script).exits(0).text();
        let theirs = dump.lines().filter_map(|line| line.split_once(":\t")?.1.split(' ').next());
        let theirs: Vec<_> = theirs.map(|mnemonic| mnemonic.replace("movabs", "mov")).collect();
        let ours = mnemonics(&listing);
        assert!(ours.len() > 20 && listing.contains("0x3ff8000000000000"), "{listing}");
        // objdump also decodes the padding and the constant, which take less than 24 bytes.
        assert_eq!(ours, theirs[..ours.len()], "{level}");
        assert!(theirs.len() - ours.len() < 12, "{listing}\n{dump}");
    }
}

#[test]
fn each_jump_and_call_of_the_test_programs_is_resolved() {
    let is_source = |path: &std::path::PathBuf| {
        path.extension()
            .is_some_and(|extension| ["adv", "go", "udf"].contains(&extension.to_str().unwrap()))
    };
    in_parallel(files_under("tests/programs").into_iter().filter(is_source).collect(), |path| {
        let listing = Folder::new().shell_with("advcalc emit asm \"$1\"", &[&path]).exits(0).text();
        for function in listing.split("\n\n") {
            let labels: BTreeSet<_> =
                function.lines().filter_map(|line| line.strip_suffix(':')).collect();
            for line in function.lines().filter(|line| line.starts_with("    ")) {
                let words: Vec<_> = line.split_whitespace().collect();
                let is_resolved = match words[..] {
                    [jump, target] if jump.starts_with('j') => labels.contains(target),
                    ["call", callee] => listing.contains(&format!("\n{callee}:\n")),
                    ["call", _, ";", callee] => function.contains(&format!(", {callee}\n")),
                    _ => !line.contains("(bad)") && !has_bare_address(line) && !line.contains('%'),
                };
                assert!(is_resolved || line.contains('"'), "{path:?}: {line}");
            }
        }
    });
}
