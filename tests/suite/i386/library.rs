//! Our `librts.a`: its ABI, its traps, and its numbers against the host's.

use crate::support::{Folder, has_i386_tools};

#[test]
fn it_has_the_courses_abi_and_on_request_its_traps() {
    if !has_i386_tools() {
        return;
    }
    let folder = Folder::holding("caller.c", include_str!("library.c")).reading("abcde\nf");
    folder.shell("cc -m32 -ffreestanding -fno-pic -fno-stack-protector -c caller.c").exits(0);
    for (flag, traps) in [("", ""), ("--traps", " uncleared rubbish ebx")] {
        let script = format!(
            "advcalc runtime --target i386 {flag} -o rts &&
             ld -m elf_i386 -o caller caller.o -L rts -lrts && ./caller x"
        );
        let expected = format!("Tensor<2,2>[[1.4E1, 3.2E1], [3.2E1, 7.7E1]]null{traps}");
        folder.shell(&script).prints(&expected).exits(5).silently();
    }
}
