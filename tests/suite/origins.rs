//! Listings name the line that each instruction comes from.

use crate::support::{Folder, contains};

/// Returns the origins that `emit mir` shows for the instructions that contain `part`.
fn origins_of(folder: &Folder, arguments: &str, part: &str) -> Vec<String> {
    let listing = folder.shell(&format!("advcalc emit mir {arguments}")).exits(0).text();
    let lines = listing.lines().filter_map(|line| line.rsplit_once(" ; "));
    lines.filter(|(code, _)| contains(code, part)).map(|(_, origin)| origin.into()).collect()
}

const ARMS: &str = "package main
func main() {
    n, _ := inputi()
    if n < 1 {
        print(n)
    } else if n > 7 {
        print(-n)
    }
}
";

#[test]
fn an_arm_of_else_if_has_its_own_line() {
    let folder = Folder::containing("a.go", ARMS);
    for level in ["-O0", "-O1"] {
        assert_eq!(origins_of(&folder, &format!("{level} a.go"), "branch").len(), 2);
        assert!(origins_of(&folder, &format!("{level} a.go"), "greater")[0].ends_with('6'));
        let code = folder.shell(&format!("advcalc emit ifjcode {level} a.go")).exits(0).text();
        let (before, _) = code.split_once("  GT ").unwrap();
        let comment = before.lines().rfind(|line| line.starts_with('#'));
        assert_eq!(comment, Some("# 6: } else if n > 7 {"));
    }
}

#[test]
fn each_part_of_a_statement_has_its_own_line() {
    let source =
        "int f(int n) {\n  for (;\n    n < 9;\n    n = n * 2)\n    if (n)\n      break;\n}";
    let folder = Folder::containing("a.udf", source).with("a.adv", "x = 1\n\nx * x\n");
    assert_eq!(origins_of(&folder, "-O0 a.udf", "less"), ["3"]);
    assert_eq!(origins_of(&folder, "-O0 a.udf", "multiply"), ["4"]);
    assert_eq!(origins_of(&folder, "-O0 a.udf", "branch"), ["3", "5"]);
    assert!(origins_of(&folder, "-O0 a.udf", "jump").contains(&"6".into()));
    assert_eq!(origins_of(&folder, "-O0 a.udf", "return"), ["7"]);
    assert_eq!(origins_of(&folder, "-O0 a.adv", "multiply"), ["3"]);
}

#[test]
fn inlined_code_names_its_file_and_its_calls() {
    let library = "int square(int n) { return n * n; }\npublic int f(int n) { return square(n); }";
    let main = "forward int f(int n)\n\npublic int udf() { return f(input); }";
    let folder = Folder::containing("library.udf", library).with("main.udf", main);
    let origins = origins_of(&folder, "library.udf main.udf", "multiply");
    assert_eq!(origins.last().unwrap(), "main.udf:3 > library.udf:2 > library.udf:1");
}

#[test]
fn a_long_chain_of_inlined_calls_is_cut_short() {
    let mut source = "int f0(int n) { return n * n; }\n".to_owned();
    for level in 1..9 {
        source += &format!("int f{level}(int n) {{ return f{}(n); }}\n", level - 1);
    }
    source += "public int udf() { return f8(input); }";
    let folder = Folder::containing("a.udf", source);
    assert_eq!(origins_of(&folder, "a.udf", "multiply"), ["10 > 9 > 8 > … > 1"]);
}

/// Finds the first line of code that contains `part`, and returns the nearest source line that the
/// listing quotes above it.
fn quoted_above(listing: &str, part: &str) -> String {
    let is_quote = |line: &&str| {
        let rest = line.trim_start().strip_prefix("; ").unwrap_or_default();
        rest.split_once(": ")
            .is_some_and(|(place, _)| place.ends_with(|last: char| last.is_numeric()))
    };
    let lines: Vec<_> = listing.lines().collect();
    let found = lines.iter().position(|line| !is_quote(line) && contains(line, part));
    let found = found.unwrap_or_else(|| panic!("`{part}` is not in:\n{listing}"));
    lines[..found].iter().copied().rfind(is_quote).unwrap().trim_start()[2..].into()
}

const AREA: &str = "int calls;
int area(int side) {
  calls = calls - side;
  write \"side \";
  return side * side;
}
public int udf() {
  return area(input) / calls;
}
";

#[test]
fn each_listing_quotes_the_line_above_what_it_became() {
    let folder = Folder::containing("a.udf", AREA);
    let products = [
        ("emit mir -O0", "multiply"),
        ("emit mir -O1", "multiply"),
        ("ir -O0 -o -", "mul i32"),
        ("ir -O1 -o -", "mul i32"),
        ("emit clif -O0", "imul"),
        ("emit clif -O1", "imul"),
        ("emit asm -O0", "imul"),
        ("emit asm -O1", "imul"),
        ("emit postfix", "MUL"),
        ("emit i386", "imul"),
    ];
    for (command, product) in products {
        let listing = folder.shell(&format!("advcalc {command} a.udf")).exits(0).text();
        assert_eq!(quoted_above(&listing, product), "5: return side * side;", "{command}");
    }
}

#[test]
fn llvm_text_says_what_its_strings_are() {
    let listing = Folder::containing("a.udf", AREA).shell("advcalc ir a.udf -o -").exits(0).text();
    let line_with = |part| listing.lines().find(|line| contains(line, part)).unwrap();
    assert!(line_with("@string.").ends_with("; \"side \""), "{listing}");
    assert!(line_with("@fault.").ends_with("; \"division by zero\""), "{listing}");
}

#[test]
fn a_quote_names_its_file_and_cannot_leave_its_comment() {
    let library = "public int f(int n) { return n * n; } // \x0b\r\u{2028}é \\\n";
    let main = "forward int f(int n)\npublic int udf() { return f(input); }";
    let folder = Folder::containing("new\nline.udf", library).with("main.udf", main);
    let listing = folder.shell("advcalc ir new*.udf main.udf -o -").exits(0).text();
    assert_eq!(
        quoted_above(&listing, "mul i32"),
        "new␊line.udf:1: public int f(int n) { return n * n; } //   ????? \\ "
    );
}

#[test]
fn cranelifts_listings_name_callees_globals_and_strings() {
    let folder = Folder::containing("a.udf", AREA);
    let expected = [
        ("clif", "call fn", "; area"),
        ("clif", "call fn", "; advcalc_print_text"),
        ("clif", "symbol_value", "; calls"),
        ("clif", "symbol_value", "; \"side \""),
        ("asm", "call", " area"),
        ("asm", "call", "; advcalc_print_text"),
        ("asm", "lea", "[rip+calls]"),
        ("asm", "[rip+string.0]", "; \"side \""),
        ("asm", "[rip+fault.0]", "; \"division by zero\""),
    ];
    for (kind, part, end) in expected {
        let listing = folder.shell(&format!("advcalc emit {kind} -O0 a.udf")).exits(0).text();
        assert!(
            listing.lines().any(|line| contains(line, part) && line.ends_with(end)),
            "{listing}"
        );
        assert!(!listing.contains("u0:") && !listing.contains("userextname"), "{listing}");
    }
}

#[test]
fn an_instruction_that_cranelift_has_copied_keeps_its_line() {
    let source = "public int udf() {\n  for (int i = input; i < 99;\n i = i + 5)\n    write i;\n}";
    let listing =
        Folder::containing("a.udf", source).shell("advcalc emit asm a.udf").exits(0).text();
    assert_eq!(quoted_above(&listing, ", 5"), "3: i = i + 5)");
    assert_eq!(quoted_above(&listing, "push"), "1: public int udf() {");
}
