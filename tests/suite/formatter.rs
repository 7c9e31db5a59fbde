//! `advcalc fmt`. The random programs try it too.

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt};

use crate::encodings::variants;
use crate::programs::cases;
use crate::support::{Folder, has_tool};

/// The result must be left as it is, too.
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
fn udf_has_a_statement_a_line() {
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

/// What starts each line.
pub fn indentation(text: &str) -> Vec<&str> {
    text.lines().map(|line| &line[..line.len() - line.trim_start().len()]).collect()
}

#[test]
fn gofmt_indents_that_program_alike() {
    if has_tool("gofmt") {
        let by_gofmt = Folder::new().reading(TIDY_IFJ20).shell("gofmt").exits(0).text();
        assert_eq!(indentation(&by_gofmt), indentation(TIDY_IFJ20));
    }
}

#[test]
fn a_file_keeps_its_encoding_and_line_ends() {
    let messy = variants("// é 😀\nint f(){return 1;}\n");
    let tidy = variants("// é 😀\nint f() {\n  return 1;\n}\n");
    // The other variants differ in blanks.
    for (messy, tidy) in messy.into_iter().zip(tidy).take(5) {
        let folder = Folder::holding("a.udf", &messy).reading(messy);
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
    let folder = Folder::holding("a.udf", "int f( {")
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
    folder.shell("echo 1+1 | advcalc fmt /dev/stdin").exits(64).reports("`-` is a filter");
    folder.shell("advcalc fmt missing.udf a.udf").exits(74).reports("cannot read missing.udf");
}

#[test]
fn check_prints_a_diff_and_changes_nothing() {
    let folder = Folder::holding("a.adv", "1\n2+2\n").with("b.adv", "3\n");
    let diff = "--- a.adv\n+++ a.adv\n@@ -1,2 +1,2 @@\n 1\n-2+2\n+2 + 2\n";
    folder.shell("advcalc fmt --check a.adv b.adv").exits(1).prints(diff).silently();
    assert_eq!(folder.read("a.adv"), "1\n2+2\n");
}

#[test]
fn a_file_is_replaced_whole_and_only_if_it_changes() {
    let long = "1+1\n".repeat(1_000);
    let folder = Folder::holding("a.adv", &long).with("tidy.adv", "1\n");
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
fn endless_nesting_needs_no_stack_and_makes_no_huge_text() {
    let text = format!("void f() {{ {} return; }}", "if (1) f(); else for (;;) ".repeat(20_000));
    let outcome = Folder::new().reading(text).shell("advcalc fmt --lang udf -").exits(0);
    assert!(outcome.text().lines().all(|line| line.len() < 250));
}
