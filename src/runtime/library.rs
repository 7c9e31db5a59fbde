//! The library functions that a UDF program may declare with `forward`. The `write` and `input`
//! constructs use them too. Strings are C strings, and a null string counts as empty.

use std::ffi::{CStr, c_char};
use std::io::{Read, Write};
use std::ptr::null;

use super::number_format::{self, Digits};
use super::session::{self, StopReason, stop};
use super::{Descriptor, ProgramState, input, number_parse, output, stack, system};

const REAL_DIGITS: usize = 7;
const SHARED_BUFFER_SIZE: usize = 64;

/// The buffer that `dtoa` writes to when it is given none.
pub(super) static SHARED_BUFFER: ProgramState<Vec<u8>> = ProgramState::new(Vec::new());

/// # Safety
/// `string` must be null or end in NUL. If the program passes an invalid pointer, the signal
/// handler reports it.
unsafe fn bytes_of<'a>(string: *const c_char) -> &'a [u8] {
    // SAFETY: the caller meets this function's safety requirements.
    if string.is_null() { &[] } else { unsafe { CStr::from_ptr(string) }.to_bytes() }
}

/// # Safety
/// `buffer` must be null or be large enough for the text and a NUL.
unsafe fn store_string(text: &[u8], buffer: *mut u8) -> *const u8 {
    if buffer.is_null() {
        stop(StopReason::BadPointer);
    }
    // SAFETY: the caller meets this function's safety requirements.
    unsafe {
        buffer.copy_from_nonoverlapping(text.as_ptr(), text.len());
        buffer.add(text.len()).write(0);
    }
    buffer
}

#[unsafe(no_mangle)]
pub extern "C" fn advcalc_argc() -> i32 {
    session::with_arguments(|arguments| arguments.len() as i32)
}

#[unsafe(no_mangle)]
pub extern "C" fn advcalc_argv(index: i32) -> *const c_char {
    session::with_arguments(|arguments| {
        arguments.get(index as usize).map_or(null(), |argument| argument.as_ptr())
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn advcalc_envp(index: i32) -> *const c_char {
    // SAFETY: the environment is null or a list that ends in null, and no entry past that is read.
    let entry = |index| unsafe {
        if system::environ.is_null() { null() } else { *system::environ.add(index) }
    };
    (0..).map(entry).take_while(|entry| !entry.is_null()).nth(index as usize).unwrap_or(null())
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn advcalc_atoi(string: *const c_char) -> i32 {
    // SAFETY: the program passes a string.
    number_parse::leading_int(unsafe { bytes_of(string) })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn advcalc_atod(string: *const c_char) -> f64 {
    // SAFETY: the program passes a string.
    number_parse::leading_real(unsafe { bytes_of(string) })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn advcalc_strlen(string: *const c_char) -> i32 {
    // SAFETY: the program passes a string.
    unsafe { bytes_of(string) }.len() as i32
}

#[unsafe(no_mangle)]
pub extern "C" fn advcalc_printi(value: i32) {
    output::advcalc_print_integer(value.into());
}

#[unsafe(no_mangle)]
pub extern "C" fn advcalc_printd(value: f64) {
    output::write(&number_format::scientific(value, REAL_DIGITS));
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn advcalc_prints(string: *const c_char) {
    // SAFETY: the program passes a string.
    output::write(unsafe { bytes_of(string) });
}

#[unsafe(no_mangle)]
pub extern "C" fn advcalc_println() {
    output::write(b"\n");
}

#[unsafe(no_mangle)]
pub extern "C" fn advcalc_printsp(count: i32) {
    (0..count).for_each(|_| output::write(b" "));
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn advcalc_fprints(descriptor: i32, string: *const c_char) {
    // SAFETY: the program passes a string.
    let bytes = unsafe { bytes_of(string) };
    if descriptor == 1 {
        return output::write(bytes);
    }
    output::advcalc_flush();
    // The function has no result through which to report a bad descriptor.
    let _ = Descriptor(descriptor).write_all(bytes);
}

#[unsafe(no_mangle)]
pub extern "C" fn advcalc_readi() -> i32 {
    input::read_line(|line| Some(number_parse::leading_int(line))).unwrap_or(i32::MIN)
}

#[unsafe(no_mangle)]
pub extern "C" fn advcalc_readd() -> f64 {
    input::read_line(|line| Some(number_parse::leading_real(line))).unwrap_or(0.0)
}

#[unsafe(no_mangle)]
pub extern "C" fn advcalc_readb() -> i32 {
    input::read_byte().map_or(0, i32::from)
}

#[unsafe(no_mangle)]
pub extern "C" fn advcalc_freadb(descriptor: i32) -> i32 {
    if descriptor == 0 {
        return advcalc_readb();
    }
    output::advcalc_flush();
    let mut byte = [0];
    Descriptor(descriptor).read_exact(&mut byte).map_or(0, |()| byte[0].into())
}

/// Reads a line into `buffer`, dropping what does not fit. Returns null at the end of the input, or
/// if `size` is not positive.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn advcalc_readln(buffer: *mut u8, size: i32) -> *const u8 {
    if size < 1 {
        return null();
    }
    let store = |line: &[u8]| {
        // SAFETY: the program guarantees that the buffer has `size` bytes.
        Some(unsafe { store_string(&line[..line.len().min(size as usize - 1)], buffer) })
    };
    input::read_line(store).unwrap_or(null())
}

/// Writes `value` at the end of `buffer`. Returns the start of the text, or null if it does not
/// fit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn advcalc_itoa(value: i32, buffer: *mut u8, size: i32) -> *const u8 {
    let mut digits = Digits::default();
    let text = number_format::integer(value.into(), &mut digits);
    match (size.max(0) as usize).checked_sub(text.len() + 1) {
        // SAFETY: the program guarantees that the buffer has `size` bytes.
        Some(start) => unsafe { store_string(text, buffer.wrapping_add(start)) },
        None => null(),
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn advcalc_dtoa(value: f64, digits: i32, buffer: *mut u8) -> *const u8 {
    let prepare = |shared: &mut Vec<u8>| {
        stack::ensure_headroom();
        shared.resize(SHARED_BUFFER_SIZE, 0);
        shared.as_mut_ptr()
    };
    let buffer = if buffer.is_null() { SHARED_BUFFER.with(prepare) } else { buffer };
    // SAFETY: any float's text fits in the shared buffer. A program that passes its own buffer must
    // make it large enough.
    unsafe { store_string(&number_format::scientific(value, digits.max(1) as usize), buffer) }
}
