//! The `udf` binary must behave as the course's compiler driver does.

use crate::support::{Folder, has_i386_tools};

const PROGRAM: &str = "public int udf() { writeln [1, 2] * 2; return 3; }\n";
const ASSEMBLY_START: &str = "segment ";
const XML_START: &str = "<sequence_node";

#[test]
fn the_courses_three_steps_work() {
    if has_i386_tools() {
        Folder::containing("f.udf", PROGRAM)
            .shell(
                "advcalc runtime --target i386 -o rts && udf --target asm f.udf &&
                 yasm -felf32 -gdwarf2 f.asm && ld -m elf_i386 -o f f.o -L rts -lrts && ./f",
            )
            .exits(3)
            .prints("Tensor<2>[2, 4]\n")
            .silently();
    }
}

#[test]
fn the_last_flag_chooses_the_target_and_the_target_chooses_the_file() {
    let cases = [
        ("f.udf", "f.asm", ASSEMBLY_START),
        ("-O -g f.udf -O", "f.asm", ASSEMBLY_START),
        ("f.udf --tree", "f.xml", XML_START),
        ("--target=xml f.udf", "f.xml", XML_START),
        ("--tree --target asm f.udf", "f.asm", ASSEMBLY_START),
        ("--tree --target asm --tree f.udf", "f.xml", XML_START),
        ("--target none --target xml f.udf", "f.xml", XML_START),
        ("-o g.xml f.udf", "g.xml", XML_START),
        ("--tree -o g.asm f.udf", "g.asm", ASSEMBLY_START),
        ("-o g.xml --target asm f.udf", "g.xml", ASSEMBLY_START),
        ("-o g.s f.udf --target asm", "g.s", ASSEMBLY_START),
        ("-o first.asm -o g.xml f.udf", "g.xml", XML_START),
        ("--tree -o g < f.udf", "g", XML_START),
        ("< f.udf > piped", "piped", ASSEMBLY_START),
    ];
    for (flags, file, start) in cases {
        let folder = Folder::containing("f.udf", PROGRAM);
        folder.shell(&format!("udf {flags}")).exits(0).prints("").silently();
        assert!(folder.read(file).starts_with(start), "{flags}");
        assert_eq!(folder.names().len(), 2, "{flags}");
    }
}

#[test]
fn only_g_adds_comments() {
    let folder = Folder::containing("f.udf", PROGRAM);
    assert!(!folder.shell("udf < f.udf").text().contains(';'));
    let annotated = folder.shell("advcalc emit i386 - < f.udf").text();
    folder.shell("udf -g < f.udf").prints(&annotated);
}

#[test]
fn every_failure_is_status_1_and_leaves_the_files_alone() {
    let cases = [
        ("-h", "Usage: udf"),
        ("f.udf other.udf", "other.udf"),
        ("--what f.udf", "--what"),
        ("--target llvm f.udf", "no target `llvm`"),
        ("-o f.s f.udf", "no target `s`"),
        ("missing.udf", "cannot read missing.udf"),
        ("f.udf -o nowhere/f.asm", "cannot write"),
        ("f.asm", "would overwrite"),
        ("syntax.udf -o f.asm", "error[E0102]"),
        ("types.udf", "error[E0301]"),
        ("--tree types.udf", "error[E0301]"),
    ];
    let folder = Folder::containing("f.udf", PROGRAM)
        .with("f.asm", "older")
        .with("syntax.udf", "int x = ;")
        .with("types.udf", "int x = 0.5;");
    for (flags, message) in cases {
        folder.shell(&format!("udf {flags}")).exits(1).prints("").reports(message);
        assert_eq!(folder.names(), ["f.asm", "f.udf", "syntax.udf", "types.udf"]);
        assert_eq!(folder.read("f.asm"), "older");
    }
}
