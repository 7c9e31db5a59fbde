//! These tests check `advcalc fmt`. The tests in `random::formatting` run it on random programs.

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt};

use crate::encodings::variants;
use crate::programs::cases;
use crate::support::{FinishedProcess, Folder, has_tool};

/// Checks that `messy` is formatted as `tidy`, and that formatting leaves `tidy` unchanged.
#[track_caller]
fn formats(language: &str, messy: &str, tidy: &str) {
    for text in [messy, tidy] {
        let command = format!("advcalc fmt --lang {language} -");
        Folder::new().reading(text).shell(&command).exits(0).silently().prints(tidy);
    }
}

#[test]
fn the_examples_are_formatted() {
    let sources: Vec<String> =
        cases("examples").into_iter().flat_map(|case| case.sources).collect();
    Folder::new().shell_with(r#"advcalc fmt --check "$@""#, &sources).prints("").exits(0);
}

#[test]
fn calculator_lines_keep_their_numbers_and_literals() {
    formats(
        "advcalc++",
        "\n\n  x=007%2\n\n\n\nls (x,( 1 ))\t\n\n",
        "\n\nx = 007 % 2\n\n\n\nls(x, (1))\n\n",
    );
    formats(
        "advcalc",
        "x=1%one  \nlong=22  %two\n  % alone",
        "x = 1     %one\nlong = 22 %two\n% alone\n",
    );
    formats(
        "bits",
        "x=-0xF_f;y=x [7 : 4]+~ x#c\nx<<=- -2\nx?-1:min( x,!y)",
        "x = -0xF_f; y = x[7:4] + ~x #c\nx <<= - -2\nx ? -1 : min(x, !y)\n",
    );
    formats(
        "bits",
        "int  x=( u8 ) - y+sizeof ( long int )-(a)-' '\nlet v : u8=x as u8-1 ;v ++\nx [a?1:2 : 0]=2**3/*c*/",
        "int x = (u8)-y + sizeof(long int) - (a) - ' '\nlet v: u8 = x as u8 - 1; v++\nx[a ? 1 : 2:0] = 2 ** 3 /*c*/\n",
    );
    formats("bits", "# a\nx=1\\\n-2\n-x", "# a\nx = 1 \\\n    - 2\n-x\n");
    formats("advcalc++", "", "");
}

#[test]
fn ifjcode_has_its_labels_at_the_margin() {
    formats(
        "ifjcode20",
        " .IFJcode20\nJUMP\tend#why\n\n\n   label end\nWRITE   string@a\\032b",
        ".IFJcode20\n  JUMP end #why\n\n\nlabel end\n  WRITE string@a\\032b\n",
    );
}

#[test]
fn udf_has_one_statement_on_each_line() {
    let messy = "

forward   int argc( )  forward string argv(int i) ;
tensor < 2 , 2 > m=[[1,-2],
[3,4]]; ptr<ptr< int > > p=nullptr;
tensor<2> n = [
0x1F, // one
3.0e1 // two
];
int f(int a)
{ /* a /* nested */
   comment */
ptr<int> q=a ? ; real r = m @ (0,1)*m . dim (0)-1 .rank;
if(a>1&&~a){a=- -1;}
elif(a) a=2; else
if (a) { } else
a=3;
for(;;){break}
for(int i=0;i<3;i=i+1)if(a)continue else{ q[0]=sizeof (a/* in */);


// last
}
if (a) // why
{ -a; }
return a
+1;}
public int udf(){return (0);}


";
    let tidy = "\
forward int argc()
forward string argv(int i);
tensor<2,2> m = [[1, -2],
                 [3, 4]];
ptr<ptr<int>> p = nullptr;
tensor<2> n = [
  0x1F, // one
  3.0e1 // two
];
int f(int a) { /* a /* nested */
   comment */
  ptr<int> q = a?;
  real r = m@(0, 1) * m.dim(0) - 1 .rank;
  if (a > 1 && ~a) {
    a = - -1;
  } elif (a) a = 2;
  else if (a) {}
  else
    a = 3;
  for (;;) {
    break
  }
  for (int i = 0; i < 3; i = i + 1)
    if (a) continue
    else {
      q[0] = sizeof(a /* in */);

      // last
    }
  if (a) // why
  {
    -a;
  }
  return a
      + 1;
}

public int udf() {
  return (0);
}
";
    formats("udf", messy, tidy);
}

const TIDY_IFJ20: &str = "\
package main

// Of two.
func f(a int,
\tb int) (int, int) {
\tfor ; a < 0x_F; {
\t\ta += -1 // down
\t\t// last
\t}
\tif !(a > b) &&
\t\tb > 1 +
\t\t\t2 {
\t\tb =
\t\t\t1
\t} else {
\t}

\treturn a +
\t\t\t1,
\t\tb
}
";

#[test]
fn ifj20_keeps_the_forms_that_go_would_shorten() {
    let messy = "package\nmain\n// Of two.\nfunc f (a int,\nb int)(int,int){\nfor;a<0x_F;{\n\
        a+=-1// down\n// last\n}\nif\n! (\na>b)&&\nb>1+\n2{\nb=\n1\n}else{\n}\n\n\n\
        return a+\n1,\nb\n}";
    formats("ifj20", messy, TIDY_IFJ20);
    let returning = |results| format!("package main\n\nfunc f() {{\n\treturn {results}\n}}\n");
    formats("ifj20", &returning("a +\nb, -\nc"), &returning("a +\n\t\tb, -c"));
}

/// Returns the whitespace at the start of each line.
pub fn indentation(text: &str) -> Vec<&str> {
    text.lines().map(|line| &line[..line.len() - line.trim_start().len()]).collect()
}

#[test]
fn gofmt_indents_the_ifj20_sample_in_the_same_way() {
    if has_tool("gofmt") {
        let by_gofmt = Folder::new().reading(TIDY_IFJ20).shell("gofmt").exits(0).text();
        assert_eq!(indentation(&by_gofmt), indentation(TIDY_IFJ20));
    }
}

#[test]
fn a_file_keeps_its_encoding_and_line_endings() {
    let messy = variants("// é 😀\nint f(){return 1;}\n");
    let tidy = variants("// é 😀\nint f() {\n  return 1;\n}\n");
    // The other variants differ in whitespace, which the formatter changes.
    for (messy, tidy) in messy.into_iter().zip(tidy).take(5) {
        let folder = Folder::containing("a.udf", &messy).reading(messy);
        assert_eq!(folder.shell("advcalc fmt --lang udf -").output, tidy);
        folder.shell("advcalc fmt a.udf").exits(0).prints("");
        assert_eq!(fs::read(folder.path("a.udf")).unwrap(), tidy);
    }
    let mixed =
        Folder::new().reading(&b"1+1 %\xE9\r\n2+2\n3"[..]).shell("advcalc fmt --lang advcalc -");
    assert_eq!(mixed.output, b"1 + 1 %\xE9\r\n2 + 2\n3\r\n");
}

#[test]
fn a_file_that_cannot_be_formatted_is_left_alone_and_the_others_are_done() {
    let half_a_character = b"\xFF\xFE1\0%\0\x00\xD8";
    let folder = Folder::containing("a.udf", "int f( {")
        .with("b.adv", "undefined+1")
        .with("c.calc", half_a_character)
        .with("d.txt", "package main\n");
    folder
        .shell("advcalc fmt a.udf b.adv c.calc d.txt")
        .exits(1)
        .prints("")
        .reports("a.udf:1:")
        .reports("error: a.udf was not formatted: it does not parse")
        .reports("error: c.calc was not formatted: it is not valid UTF-16")
        .reports("add `--lang ifj20`");
    assert_eq!([folder.read("a.udf"), folder.read("b.adv")], ["int f( {", "undefined + 1\n"]);
    assert_eq!(fs::read(folder.path("c.calc")).unwrap(), half_a_character);
    folder.shell("advcalc fmt --lang udf - < a.udf").exits(1).prints("");
    folder.shell("advcalc fmt --message-format json c.calc").exits(1).reports("not valid UTF-16");
    folder.shell("advcalc fmt missing.udf a.udf").exits(74).reports("cannot read missing.udf");
}

#[test]
fn check_prints_a_diff_and_changes_nothing() {
    let folder = Folder::containing("a.adv", "1\n2+2\n").with("b.adv", "3\n");
    let diff = "--- a.adv\n+++ a.adv\n@@ -1,2 +1,2 @@\n 1\n-2+2\n+2 + 2\n";
    folder.shell("advcalc fmt --check a.adv b.adv").exits(1).prints(diff).silently();
    assert_eq!(folder.read("a.adv"), "1\n2+2\n");
}

#[test]
fn a_file_is_replaced_whole_and_only_if_it_changes() {
    let long = "1+1\n".repeat(1_000);
    let folder = Folder::containing("a.adv", &long).with("tidy.adv", "1\n");
    folder.shell("trap '' XFSZ; ulimit -f 1; advcalc fmt a.adv").exits(74);
    assert_eq!(folder.read("a.adv"), long);
    assert_eq!(folder.names(), ["a.adv", "tidy.adv"]);

    let details = |name| fs::symlink_metadata(folder.path(name)).unwrap();
    let before = details("tidy.adv").ino();
    folder.shell("chmod 640 a.adv; ln -s a.adv link.adv; advcalc fmt link.adv tidy.adv").exits(0);
    assert_eq!(folder.read("a.adv"), "1 + 1\n".repeat(1_000));
    assert_eq!(details("a.adv").permissions().mode() & 0o777, 0o640);
    assert!(details("link.adv").is_symlink());
    assert_eq!(details("tidy.adv").ino(), before);
}

#[test]
fn a_file_keeps_its_identity_and_its_owner() {
    let folder = Folder::containing("a.adv", "1+1    \n\n\n");
    // Only root may change a file's owner, so `chown` is allowed to fail.
    folder.shell("ln a.adv hard.adv; chown 4321:4321 a.adv");
    let identity = || {
        let details = fs::metadata(folder.path("a.adv")).unwrap();
        (details.ino(), details.nlink(), details.uid(), details.gid())
    };
    let before = identity();
    folder.shell("advcalc fmt a.adv").exits(0);
    assert_eq!(folder.read("hard.adv"), "1 + 1\n\n\n");
    assert_eq!(identity(), before);
    assert_eq!(folder.names(), ["a.adv", "hard.adv"]);
}

#[test]
fn a_read_only_file_is_an_error_if_it_would_change() {
    let folder = Folder::containing("a.adv", "1+1\n").with("tidy.adv", "1\n").after("chmod 444 *");
    folder.shell("advcalc fmt tidy.adv").exits(0);
    folder.shell("advcalc fmt a.adv").exits(74).reports("cannot write a.adv: it is read-only");
    assert_eq!(folder.read("a.adv"), "1+1\n");
}

/// The old text fits within the limit on a file's size, and the formatted text does not.
#[test]
fn a_write_that_fails_half_way_is_undone() {
    let text = "1+1\n".repeat(1_000);
    let folder = Folder::containing("a.adv", &text);
    for (trap, status) in [("trap '' XFSZ;", 74), ("", 128 + libc::SIGXFSZ)] {
        let script = format!("{trap} ulimit -c 0; ulimit -f 9; advcalc fmt a.adv");
        FinishedProcess::from(folder.command(&script).output().unwrap()).exits(status);
        assert_eq!(folder.read("a.adv"), text);
        assert_eq!(folder.names(), ["a.adv"]);
    }
}

#[test]
fn a_stream_is_formatted_to_standard_output() {
    let folder = Folder::containing("a.adv", "1+1\n");
    for script in ["cat a.adv | advcalc fmt /dev/stdin", "advcalc fmt /dev/fd/3 3< a.adv"] {
        folder.shell(script).exits(0).prints("1 + 1\n");
    }
    assert_eq!(folder.read("a.adv"), "1+1\n");
}

#[test]
fn a_folder_argument_selects_the_sources_below_it() {
    let folder = Folder::containing("outside.adv", "1+1\n");
    let set_up = "mkdir -p work/deep work/.hidden empty && cd work && mkfifo pipe.adv &&
        ln -s ../outside.adv link.adv && ln -s . loop && echo 'int n=1;' > b.udf &&
        echo 1+1 | tee a.adv deep/c.calc notes.txt .hidden/d.adv";
    folder.shell(set_up).exits(0);
    let changed = |flags: &str| {
        let diff = folder.shell(&format!("advcalc fmt --check {flags} work")).text();
        Vec::from_iter(diff.lines().filter_map(|line| line.strip_prefix("+++ work/"))).join(" ")
    };
    assert_eq!(changed(""), "a.adv b.udf deep/c.calc");
    assert_eq!(changed("--lang udf"), "b.udf");
    folder.shell("cd work && advcalc fmt .").exits(0).silently();
    assert_eq!(changed(""), "");
    assert_eq!([folder.read("work/deep/c.calc"), folder.read("outside.adv")], ["1 + 1\n", "1+1\n"]);
    folder.shell("advcalc fmt empty").exits(64).reports("empty contains no file");
}

#[test]
fn a_continued_comment_stays_aligned_with_its_first_line() {
    formats(
        "udf",
        "int a=1; // one,\n         // and more\nint longer=2; // two\n// on b\nint b;\n",
        "int a = 1;      // one,\n                // and more\nint longer = 2; // two\n// on b\nint b;\n",
    );
    formats(
        "udf",
        "void f() {\n\treturn;\t// done,\n\t\t\t// at last\n} // end\n  // of f\nint n;\n",
        "void f() {\n  return; // done,\n          // at last\n} // end\n  // of f\n\nint n;\n",
    );
    // The second comment belongs to the code after it, although it is in the first comment's
    // column.
    let leading = "void f() { // x\n           /* count */ int n;\n}\n";
    formats("udf", leading, "void f() { // x\n  /* count */ int n;\n}\n");
    formats("advcalc", "1+1 % a\n    % b\n  % c\n", "1 + 1 % a\n      % b\n% c\n");
}

#[test]
fn a_comment_before_else_stays_with_the_arm_that_it_is_about() {
    formats(
        "udf",
        "void f() {\n    if (1) {\n        f();\n        // last\n    // next\n    } elif (2) {\n    // inside\n    }\n}\n",
        "void f() {\n  if (1) {\n    f();\n    // last\n  // next\n  } elif (2) {\n    // inside\n  }\n}\n",
    );
}

#[test]
fn comments_are_aligned_by_the_width_of_characters() {
    formats(
        "udf",
        "string a = \"漢字\"; // 4\nstring b = \"e\u{301}\"; // 1\nstring c = \"abc\"; // 3\n",
        "string a = \"漢字\"; // 4\nstring b = \"e\u{301}\";    // 1\nstring c = \"abc\";  // 3\n",
    );
}

#[test]
fn endless_nesting_needs_no_stack_and_makes_no_huge_text() {
    let text = format!("void f() {{ {} return; }}", "if (1) f(); else for (;;) ".repeat(20_000));
    let finished = Folder::new().reading(text).shell("advcalc fmt --lang udf -").exits(0);
    assert!(finished.text().lines().all(|line| line.len() < 250));
}
