//! These tests check the kinds of `emit` that show the intermediate stages of a compilation.

use crate::support::{Folder, has_tool};

/// Returns the listing without the source locations in its right margin.
fn labels(folder: &Folder, arguments: &str) -> String {
    let listing = folder.shell(&format!("advcalc emit {arguments}")).exits(0).text();
    let label = |line| str::rsplit_once(line, " ; ").map_or(line, |(label, _)| label.trim_end());
    listing.lines().map(|line| format!("{}\n", label(line))).collect()
}

#[test]
fn the_typed_tree_of_udf_shows_each_conversion() {
    let folder = Folder::containing("a.udf", "auto half(int n) { return n / 2.0 > 1; }");
    let expected = "\
function half : int(int)
  parameter n : int
  return
    binary > : int
      binary / : real
        convert to_real : real
          load n : int
        real 2.0 : real
      real 1.0 : real
";
    assert_eq!(labels(&folder, "typed a.udf"), expected);
}

#[test]
fn the_typed_tree_of_ifj20_has_the_types_of_all_values() {
    let source =
        "package main\nfunc main() {\nx, _ := inputf()\nprint(-x*x < 1.0, \"a\"+\"b\")\n}\n";
    let expected = "\
function main
  local x : float64
  assign x _
    call inputf : (float64, int)
  call print
    binary < : bool
      binary * : float64
        negate : float64
          variable x : float64
        variable x : float64
      float 1.0 : float64
    binary + : string
      string \"a\" : string
      string \"b\" : string
";
    assert_eq!(labels(&Folder::containing("a.go", source), "typed a.go"), expected);
}

#[test]
fn the_typed_tree_of_a_calculator_has_each_value_that_no_input_decides() {
    let folder = Folder::containing("a", "y = 0xff >> (1)\ny / x").with("b.calc", "ls(n, 3)");
    let expected = "\
assign y
  shift_right : i8 = -1
    number 0xff : i8 = -1
    number 1 : i8 = 1
print
  divide : i8
    name y : i8 = -1
    check_nonzero : i8
      name x : i8
";
    for level in ["-O0", "-O1"] {
        let arguments = format!("typed {level} --lang bits --each x a --type");
        assert_eq!(labels(&folder, &format!("{arguments} i8")), expected);
        let unsigned = labels(&folder, &format!("{arguments} u8"));
        assert!(unsigned.contains("shift_right_unsigned : u8 = 127\n    number 0xff : u8 = 255\n"));
    }
    let expected =
        "print\n  shift_left : i64 = 0\n    unassigned n : i64 = 0\n    number 3 : i64 = 3\n";
    assert_eq!(labels(&folder, "typed b.calc"), expected);
}

#[test]
fn each_conditional_of_a_chain_starts_at_its_own_condition() {
    let folder = Folder::containing("a", "1 ? 2 : 3 ? 4 : 5");
    let tree = folder.shell("advcalc emit ast --lang bits a").exits(0).text();
    let conditionals = tree.lines().filter(|line| line.contains("conditional"));
    let spans = Vec::from_iter(conditionals.filter_map(|line| line.rsplit(' ').next()));
    assert_eq!(spans, ["1:1-1:17", "1:9-1:17"]);
}

#[test]
fn a_column_counts_characters() {
    let source = b"int f() { /* \xc5\x99\xe2\x82\xac\xf8 */ write \"\xc3\xa9\"; }";
    let tree = Folder::containing("a.udf", source).shell("advcalc emit ast a.udf").exits(0).text();
    assert!(tree.ends_with("; 1:27-1:29\n"), "{tree}");
}

#[test]
fn tokens_are_listed_under_their_lines() {
    let folder = Folder::containing("a.calc", "x = 12 % twelve\n\nnot(x)");
    let expected = "\
; 1: x = 12 % twelve
name              x                             ; 1:1
equals            =                             ; 1:3
number            12                            ; 1:5-1:6
line_end          ␊                             ; 1:16
; 2: 
line_end          ␊                             ; 2:1
; 3: not(x)
name              not                           ; 3:1-3:3
open              (                             ; 3:4
name              x                             ; 3:5
close             )                             ; 3:6
line_end                                        ; 3:7
";
    folder.shell("advcalc emit tokens a.calc").exits(0).prints(expected);
}

#[test]
fn an_invalid_program_still_has_its_tokens() {
    let folder = Folder::containing("a.go", "package main\nx := 09 €\n");
    let finished = folder.shell("advcalc emit tokens a.go").exits(2).reports("error[E");
    let invalid = finished.text().lines().filter_map(|line| line.strip_prefix("invalid")).count();
    assert_eq!(invalid, 2, "{}", finished.text());
    assert!(finished.text().contains(" € "), "{}", finished.text());
}

#[test]
fn llvm_is_what_ir_writes() {
    let folder = Folder::containing("a.adv", "x = 3\nx * x\n")
        .with("invalid.adv", "x\n")
        .with("a.udf", "public int udf() { return 2 * 3; }");
    for arguments in ["a.adv", "-O1 a.adv", "invalid.adv", "a.udf", "-O1 a.udf"] {
        let expected = folder.shell(&format!("advcalc ir -o - {arguments}"));
        let emitted = folder.shell(&format!("advcalc emit llvm {arguments}"));
        emitted.exits(expected.status).prints(&expected.text());
    }
}

const LOOP: &str = r#"void count(int n) {
  for (; n; n = n - 1) write "\"&amp;\\l";
}
public int udf() { count(input); return 0; }"#;

#[test]
fn a_graph_has_an_edge_for_each_branch_or_child() {
    let folder = Folder::containing("a.udf", LOOP).with("a.adv", "1 + 2 * 3");
    let edges = |arguments: &str| {
        let text = folder.shell(&format!("advcalc emit {arguments}")).exits(0).text();
        Vec::from_iter(text.lines().filter(|line| line.contains(" -> ")).map(str::trim)).join(", ")
    };
    assert_eq!(
        edges("ast-dot a.adv"),
        "n0_0 -> n0_1, n0_1 -> n0_2, n0_1 -> n0_3, n0_3 -> n0_4, n0_3 -> n0_5"
    );
    assert_eq!(
        edges("cfg-dot -O0 a.udf"),
        "n0_0 -> n0_1, n0_1 -> n0_2 [label=true], n0_1 -> n0_4 [label=false], n0_2 -> n0_3, \
         n0_3 -> n0_1"
    );
}

#[test]
fn graphviz_draws_a_string_as_it_is() {
    if !has_tool("dot") {
        return;
    }
    let long = format!("string text = \"{}\";\n{LOOP}", "long ".repeat(9_000));
    let folder = Folder::containing("a.udf", long);
    for kind in ["ast-dot", "cfg-dot"] {
        let picture = folder.shell(&format!("advcalc emit {kind} a.udf | dot -Tsvg"));
        let picture = picture.exits(0).silently().text();
        assert!(picture.contains(r"&quot;\&quot;&amp;amp;\\l&quot;"), "{picture}");
    }
}

const TWO_FUNCTIONS: &str = "package main
func twice(n int) int {
    return n * 222
}

func main() {
    n, _ := inputi()
    print(twice(n) + 333)
}
";

#[test]
fn one_function_can_be_kept_in_each_listing() {
    let udf =
        "int twice(int n) { return n * 222; }\npublic int f(int n) { return twice(n) + 333; }";
    let folder =
        Folder::containing("a.go", TWO_FUNCTIONS).with("a.udf", udf).with("b.udf", "int g;");
    let shared = ["tokens", "ast", "ast-dot", "typed", "mir", "cfg-dot", "clif", "asm", "llvm"];
    let cases = [
        ("a.go", "main", &["ifjcode"][..]),
        ("a.udf", "f", &["postfix", "i386"]),
        ("b.udf a.udf", "f", &[]),
    ];
    for (files, caller, own_kinds) in cases {
        for kind in shared.iter().chain(own_kinds) {
            for (name, kept, dropped) in [("twice", "222", "333"), (caller, "333", "222")] {
                let command = format!("advcalc emit {kind} -O0 --function {name} {files}");
                let text = folder.shell(&command).exits(0).text();
                assert!(text.contains(kept) && !text.contains(dropped), "{command}\n{text}");
            }
        }
    }
    let tokens = labels(&folder, "tokens --function twice a.go");
    assert!(tokens.contains("\nfunc ") && tokens.ends_with("}\n"), "{tokens}");
}

#[test]
fn a_missing_function_gets_an_explanation() {
    let folder = Folder::containing("a.go", TWO_FUNCTIONS)
        .with("a.adv", "6 * 7")
        .with("a.udf", "forward int f(int n)");
    let reasons = [
        ("mir --function twice a.go", "-O0 keeps it"),
        ("ast --function twize a.go", "did you mean `twice`?"),
        ("ast --function other a.go", "this listing has `twice`, `main`"),
        ("ast --function main a.adv", "this listing has no functions"),
        ("mir -O0 --function f a.udf", "there is no function `f`"),
        ("xml --function f a.udf", "cannot select a function"),
    ];
    for (arguments, reason) in reasons {
        folder.shell(&format!("advcalc emit {arguments}")).exits(64).reports(reason).prints("");
    }
    assert!(labels(&folder, "mir --function main a.go").contains("333"));
    assert!(labels(&folder, "llvm --function main a.adv").starts_with("define i32 @main"));
}

#[test]
fn each_pass_that_changes_something_is_a_diff() {
    let folder = Folder::containing("a.go", TWO_FUNCTIONS).with("a.adv", "x = 6\nx * 7\n");
    let shown = ["--function twice a.go", "--function main a.go", "a.adv"].map(|arguments| {
        folder.shell(&format!("advcalc emit mir --passes {arguments}")).exits(0).text()
    });
    insta::assert_snapshot!(shown.join("\n"));
    for arguments in ["asm --passes", "mir --passes -O0"] {
        folder
            .shell(&format!("advcalc emit {arguments} a.go"))
            .exits(64)
            .reports("--passes is for");
    }
}

#[test]
fn a_whole_program_is_shown_as_it_runs_and_any_other_as_a_module() {
    let main = "forward int f(int n)\npublic int udf() { return f(6); }";
    let folder =
        Folder::containing("main.udf", main).with("f.udf", "public int f(int n) { return n * 7; }");
    let whole = labels(&folder, "asm main.udf f.udf");
    assert!(whole.contains("42") && !whole.contains("imul"), "{whole}");
    assert!(labels(&folder, "asm f.udf").contains("imul"));
    assert!(labels(&folder, "asm main.udf").contains("udf_f"));
    assert!(folder.shell("advcalc explore main.udf -o -").exits(0).text().contains("call @udf_f"));
}
