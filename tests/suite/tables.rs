//! These tests check that `--each` reads tables as spreadsheets and tools save them.

use crate::diagnostics::codes;
use crate::support::{FinishedProcess, Folder, Route};

fn read(flags: &str, table: impl Into<Vec<u8>>) -> FinishedProcess {
    let names = if flags.contains("--each x ") { "x" } else { "--each x,y x y" };
    Folder::new().reading(table).shell(&format!("advcalc bits {flags} {names}"))
}

/// Each of these has the rows `1 2` and `-3 4096`.
const SAVED: [&str; 33] = [
    "x\ty\t\"Two\nlines\"\n1\t2\t\n-3\t4096\t",
    "1.000e+00 2.0E0\n-3.00e+00 4.096e3",
    "# Columns: y, x\n2,1\n4096,-3",
    "#fields\tn\ty\tx\n#types\ta\tb\tc\n-\t2\t1\n-\t4096\t-3",
    "#\ty\tx\n2\t1\n4096\t-3",
    "#\ty\tx\n1\t2\t1\n2\t4096\t-3",
    "#y,x\n2,1\n4096,-3",
    "# y x\n2,1\n4096;-3",
    "# a dump of x and y\n1 2\n-3 4096",
    "# x, y, and no more\n1,2\n-3,4096",
    "Title\n# n\ty\tx\na\t2\t1\n\t4096\t-3",
    "#,X,Y\n#1,1,2\n#2,-3,4096",
    "y x # in this order\n2 1 # first\n4096 -3",
    "y,x # in this order\n2, 1 # first, \"or\n4096,-3,,",
    "\"x\",\"y\"\n\"1\",\" 2 \"\n\"\",\"\"\n\"-3\",\"4096\"",
    "\"1\",\"2\"\n\"-3\" \"4096\"",
    "Item #,x,y,Remarks\n#N/A,1,2,\"a, \"\"b\"\"\n#c\n5,6\"\n5\" disk,-3,4096",
    "\"Two\r\nlines\",x,y\r\n,1,2\r\n,,\r\n\"a\" b,-3,4096\r\n",
    "x,y,note\r1,2,\"a\nb\"\r-3,4096,c\r",
    "x,y\r\r\n1,2\r\r\n-3,4096\r\r\n",
    "sep=;\nx;y\n1;2\n-3;4096",
    "\"SEP=|\"\n1|2\n-3|4096",
    "sep=\t\nx\ty\n1\t2\n-3\t4096",
    "Report,,\n2024,,\n,,\nx,y,\n1,2,\n-3,4096,note",
    "Table of x and y\n\nx;y\n1;2\n-3;4096",
    "x;y;a,b\n1,0;2,00;1,5\n\u{2212}3;4096.0;",
    "x,y\n1.0,2\u{A0}\n-3.00,4096.000",
    "name,x,y\nx,1,2\ny,-3,4096",
    "  PID    Y    X CMD\n   77    2    1 #1\n   78 4096   -3 \"a b\"",
    "x|y\n1|2\n-3|4096",
    "x,X,Y\n1,9,2\n-3,9,4096",
    "#TYPE System.Object\n\"y\",\"x\"\n\"2\",\"1\"\n\"4096\",\"-3\"",
    "######\n#note\n1: 2\n# 5 6\n#TODO!\n-3: 0x1000",
];

#[test]
fn a_saved_table_gives_the_result_of_a_clean_one() {
    for table in SAVED {
        let finished = read("", table);
        assert_eq!(
            (finished.text().as_str(), &*finished.errors),
            ("1 2\n-3 4096\n", ""),
            "{table:?}"
        );
    }
}

#[test]
fn a_table_that_cannot_be_read_names_the_row_and_the_cause() {
    let with_two_inputs = [
        ("x\ty\n\t1,500", "row 2: the field for `x` is empty"),
        ("#x\ty\n\t1,500", "row 2: the field for `x` is empty"),
        ("x,y,z\n1,,3", "row 2: the field for `y` is empty"),
        ("x;y\n1,5;", "row 2: the field for `x` is not an integer: `1,5` has a fraction"),
        ("x;y\n4.000;1", "`4.000` has grouped digits or a fraction"),
        ("x,y\n\"1,234,567\",1", "`1,234,567` has grouped digits"),
        ("x;y\n1\u{A0}500;1", "has grouped digits"),
        ("x,y\n1,500,2", "row 2: expected 2 fields, found 3; perhaps `1,500` has grouped"),
        ("x,y,note\n1,500,2,", "row 2: expected 3 fields, found 4"),
        ("x,y\n1;2", "row 2: expected 2 fields, found 1"),
        ("x y z\n1 2", "row 2: expected 3 fields, found 2"),
        ("1,5;2", "row 1: the row mixes commas and semicolons"),
        ("x,y\n1.23457E+11,1", "scientific notation"),
        ("x,y\n#SPILL!,4", "row 2: the field for `x` is not a number, but a spreadsheet's error"),
        ("x,n,y\n#####,\"a\nb\",4", "row 2: the field for `x` is not a number, but"),
        ("#####,4", "row 1: the field for `x` is not a number, but"),
        ("#WERT!;#NV", "row 1: the field for `x` is not a number, but"),
        ("1,#####", "row 1: the field for `y` is not a number, but"),
        ("n,x,y\n#1,a,2", "row 2: the field for `x` is not a number"),
        ("x,y,X,x\n1,2,3,4", "row 1: the header has two columns named `x`"),
        ("1.5,2\nx,y\n3,4", "row 1: the field for `x` is not an integer"),
        ("a,b,x,y\nx,y,,\n1,2,3,4", "row 2: the field for `x` is empty"),
        ("Title\n1 2", "row 1: expected a row of numbers or a header"),
        ("x,z\n1,2", "row 1: expected a row of numbers or a header, but this has no `y`"),
        ("#n,x,y\na,1\nb,1,2", "row 2: "),
        ("x,y,n\n1,2,\"5 inch\n3,4,a\n5,6,\"b\"", "row 2: a quoted field is not closed"),
        ("x,y,n\n1,2,\"a", "row 2: a quoted field is not closed"),
        ("ff 10", "--input-base hex"),
        ("PK\x03\x04\x14\0", "save the sheet as CSV"),
        ("x\0,\0y\0\n\0", "UTF-16 without a byte-order mark"),
    ];
    let with_one_input = [
        ("#ff8800\n#102030", "write `0xff8800`"),
        ("x\n\"\"", "row 2: the field for `x` is empty"),
        ("x\n1 500", "perhaps `1 500` has grouped digits"),
        ("1,5", "perhaps `1,5` has a fraction"),
    ];
    for (flags, cases) in [("", &with_two_inputs[..]), ("--each x ", &with_one_input)] {
        for (table, message) in cases {
            let finished = read(flags, *table);
            assert!(finished.errors.contains(message), "{table:?}: {}", finished.errors);
            assert_eq!(codes(&finished.exits(1).prints("").errors), ["R0008"]);
        }
    }
    // Neither a stream without a header nor one with an unclosed quote is read to its end.
    for stream in ["yes title", "(echo x,y,n; echo '1,2,\"'; yes)"] {
        Folder::new()
            .shell(&format!("{stream} | advcalc bits --each x,y x"))
            .exits(1)
            .reports("R0008");
    }
}

#[test]
fn comments_that_look_like_data_get_one_warning() {
    for (flags, table) in [
        ("", "# Columns: y, x (pixels)\n1,2"),
        ("", "# swap y x\n1 2"),
        ("", "x\ty\tn\n1\t2\t\"5 inch\n3\t4\tnail 6\""),
        ("--each x ", "x\n#\u{41D}/\u{414}\n1"),
        ("--each x ", "x\n#GETTING_DATA\n1"),
        ("", "#3,4\n1,2\n#5,6"),
        ("", "n,x,y\n# a,3,4\nb,1,2"),
        ("", "#n,x,y\n#a,3,4\nb,1,2"),
        ("--each x ", "#102030\n1\n#####\n#NV"),
    ] {
        let finished = read(flags, table).exits(0);
        assert_eq!(
            (codes(&finished.errors), finished.text().lines().count()),
            (vec!["W0022"], 1),
            "{table:?}"
        );
        read(&format!("--warnings allow {flags}"), table).exits(0).silently();
        read(&format!("--warnings deny {flags}"), table).exits(1).reports("error[W0022]");
    }
}

#[test]
fn two_inputs_can_share_a_column() {
    for table in ["1,2\n3,4\n5,6", "1;2\n3;4\n5;6", "1\t2\n3\t4\n5\t6", "1 2\n3 4\n5 6"] {
        read("--columns 1,1", table).exits(0).silently().prints("1 1\n3 3\n5 5\n");
        read("--columns 2,2", table).exits(0).silently().prints("2 2\n4 4\n6 6\n");
    }
}

#[test]
fn columns_are_picked_by_number() {
    for table in [
        "a b,2,,1\n,4,x,3",
        "a\t2\t\t1\n\t4\t1,5\t3\t",
        "a;2;1,5;1\nb;4;;3",
        "a: 2 b 1 \"c,\n0 4 - 3",
        "a,2,\"b;5;c;6;d\",1\n,4,,3",
        "a 2 b 1 c,d,e,f\n0 4 - 3",
        "a, 2, b, 1\nc,4,d,3",
        "sep= \na 2  b 1 c,5,6,7\n0 4 - 3",
    ] {
        read("--columns 4,2", table).exits(0).silently().prints("1 2\n3 4\n");
    }
    read("--columns 2,1", "Name,Size\n2,1")
        .exits(0)
        .prints("1 2\n")
        .reports("row 1: this is skipped");
    read("--columns 2,1", "y,x\n2,1").exits(0).silently().prints("1 2\n");
    read("--columns 1,2", "y,x\n2,1").exits(1).reports("other columns");
    read("--columns 1,2", "1.5,2\n3,4").exits(1).reports("row 1: the field for `x`");
    read("--columns 1,3", "a 1 b\nc 2 d").exits(1).reports("row 1: ");
    read("--columns 1,3", "1 2 3\n4 5").exits(1).reports("row 2: expected 3 fields, found 2");
    for table in ["a,10,b;5", "root 812 -smp 2,4,1", "a.txt 1,234,567"] {
        read("--columns 2 --each x ", table).exits(1).reports("row 1: the separator is ambiguous");
    }
    read("--columns 2 --each x ", "a,10\nb,1,234")
        .exits(1)
        .prints("10\n")
        .reports("row 2: expected 2");
    let processes = "USER  Y X COMMAND\nroot  2 1 init splash\nroot 4 3";
    read("", processes).exits(1).reports("add `--columns 3,2`");
    read("--columns 3,2", processes).exits(0).silently().prints("1 2\n3 4\n");
    read("--columns 1", "").exits(64);
    read("--columns 0,1", "").exits(64);
}

#[test]
fn bare_digits_have_the_input_base() {
    read("--input-base hex", "0b11: ff\n0x10 1E5").silently().prints("2833 255\n16 485\n");
    read("--input-base bin", "101 0xf").prints("5 15\n");
    read("--input-base hex", "10.0 1").exits(1);
    Folder::new()
        .reading("b,a\nc,d")
        .shell("advcalc bits --input-base hex --each a,b a")
        .prints("13\n");
}

#[test]
fn bad_rows_are_skipped_and_counted() {
    let table = "Title\nx,y,n\n1,2,\n,5,\n3,4,\"open\n5,6,\"a\nb\"\n1.5,0,\n";
    read("--skip-bad-rows --warnings deny", table)
        .exits(0)
        .prints("1 2\n5 6\n")
        .reports("skipped 3 bad rows; the first is row 4: ");
    read("--skip-bad-rows", "a b\n1 2")
        .exits(0)
        .prints("1 2\n")
        .reports("skipped 1 bad row, which is row 1");
    read("--skip-bad-rows", "text\n".repeat(500)).exits(0).reports("skipped 500 bad rows");
    read("--skip-bad-rows", "1 2").exits(0).silently();
}

#[test]
fn every_route_reads_the_same_tables() {
    let arguments =
        ["a.txt", "--lang=bits", "--each", "x,y", "--input-base=hex", "--skip-bad-rows"];
    let table = "Title\r\nn;Y;x\r\n\"a\r\nb\";ff;10\r\nc;;1\r\n# d;1;2\r\n";
    let folder = Folder::containing("a.txt", "x + y").reading(table);
    for route in Route::all_for("a.txt") {
        route
            .expect(&folder, &arguments, b"271\n", 0)
            .reports("row 5: the field for `y` is empty")
            .reports("row 6: this looks like data");
        route
            .expect(&folder, &arguments[..4], b"", 1)
            .reports("row 3: ")
            .reports("--input-base hex");
    }
}
