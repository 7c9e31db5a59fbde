//! These tests check language detection, for files whose names do not identify a language.

use crate::diagnostics::codes;
use crate::support::Folder;

const IFJCODE: &str = "# made by a compiler\n\n  .ifjcode20 # header\r\nWRITE int@7\n";
const IFJ20: &str = "// doubles\npackage main\n\nfunc main() {\n\tprint(2 * 4)\n}\n";
const UDF: &str = "/* doubles */\npublic int udf() {\n  write 2 * 4;\n}\n";

#[test]
fn a_header_identifies_ifjcode20() {
    for name in ["a.code", "a.ic", "a.ifjcode20", "a.txt", "a", "- < a"] {
        let folder =
            Folder::containing(name.trim_start_matches("- < "), format!("\u{FEFF}{IFJCODE}"));
        folder.shell(&format!("advcalc run --stats {name}")).exits(0).prints("7");
        folder.shell(&format!("advcalc check {name}")).exits(0).silently();
    }
}

#[test]
fn an_extension_or_a_flag_outranks_the_header() {
    let folder =
        Folder::containing("a.adv", IFJCODE).with("a.code", IFJCODE).with("b.code", "6 * 7");
    for arguments in ["a.adv", "--lang advcalc++ a.code"] {
        let finished = folder.shell(&format!("advcalc run {arguments}")).exits(1);
        assert!(codes(&finished.errors).len() > 1);
    }
    folder.shell("advcalc run b.code").exits(0).prints("42\n");
}

#[test]
fn emit_knows_the_language_of_its_format() {
    let folder = Folder::containing("go.txt", IFJ20).with("udf.txt", UDF);
    for file in ["- < ", ""] {
        folder.shell(&format!("advcalc emit ifjcode {file}go.txt | advcalc run -")).prints("8");
        let tree = folder.shell(&format!("advcalc emit xml {file}udf.txt")).exits(0).text();
        assert!(tree.contains("name='udf'"), "{tree}");
    }
    folder.shell("echo 'package' | advcalc emit ifjcode -").exits(2).prints("");
}

#[test]
fn another_language_gets_one_diagnostic_that_names_the_flag() {
    let programs = [
        (IFJ20, "ifj20"),
        ("func main() {\n}\n", "ifj20"),
        (UDF, "udf"),
        ("real half(real x) {\n  return x / 2;\n}\n", "udf"),
        ("DEFVAR GF@x\nMOVE GF@x int@1\n", "ifjcode20"),
    ];
    for (text, language) in programs {
        let folder = Folder::containing("a.txt", text);
        let listed = folder.shell("advcalc check --lang advcalc++ a.txt").text();
        for command in ["run a.txt", "check a.txt", "ir a.txt", "run - < a.txt"] {
            let finished = folder.shell(&format!("advcalc {command}")).exits(1).prints(&listed);
            assert_eq!(codes(&finished.reports(&format!("`--lang {language}`")).errors), ["E0011"]);
        }
    }
}

#[test]
fn an_invalid_calculator_program_keeps_its_diagnostics() {
    for text in ["int x = 5;\nx * 2\n", "func = 1\nreal = func +\n", "a = 1\nb = a > xor(a, 2)\n"] {
        let finished = Folder::containing("a.txt", text).shell("advcalc run a.txt").exits(1);
        assert!(!finished.errors.contains("--lang"), "{}", finished.errors);
    }
}
