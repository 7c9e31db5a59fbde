//! Immutable strings of bytes, called texts. They are allocated in slots of the garbage-collected
//! `heap`, and a text is *live* until the collector frees it.
//!
//! A text of up to [`MAX_INLINE_LENGTH`] bytes stores them inline, after its header. A longer text
//! is a view of a shared buffer, unless it is a literal. If a view ends where the filled part of
//! its buffer ends, a concatenation appends to the buffer in place and returns a longer view. No
//! other view covers the appended bytes, so no text changes, and `s = s + c` in a loop takes linear
//! time.

use std::ptr::null_mut;
use std::slice;

use super::heap;

/// The start of every text. Compiled code reads these words, and literals have the same layout.
#[repr(C)]
struct TextHeader {
    length: usize,
    /// The offset from the header to the bytes. Being relative, it needs no relocation in a
    /// literal.
    offset: usize,
}

#[repr(C)]
struct TextView {
    header: TextHeader,
    buffer: *mut Buffer,
}

/// The header of a buffer, which is followed by the bytes.
#[repr(C)]
struct Buffer {
    filled_to: *mut u8,
    end: *mut u8,
}

#[repr(C)]
struct ShortText(TextHeader, [u8; SHORT_LENGTH]);

const HEADER_SIZE: usize = size_of::<TextHeader>();
const SHORT_LENGTH: usize = 16;
const MAX_INLINE_LENGTH: usize = 112;

static EMPTY: ShortText =
    ShortText(TextHeader { length: 0, offset: HEADER_SIZE }, [0; SHORT_LENGTH]);
static SINGLE_BYTES: [ShortText; 256] = {
    let mut texts =
        [const { ShortText(TextHeader { length: 1, offset: HEADER_SIZE }, [0; SHORT_LENGTH]) };
            256];
    let mut byte = 0;
    while byte < 256 {
        texts[byte].1[0] = byte as u8;
        byte += 1;
    }
    texts
};

#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct Text(*const TextHeader);

impl Text {
    pub(super) fn empty() -> Self {
        Self((&raw const EMPTY).cast())
    }

    pub(super) fn new(bytes: &[u8]) -> Self {
        Self::joined(bytes, &[], 0)
    }

    /// # Safety
    /// The text must be live.
    #[inline(always)]
    pub(super) unsafe fn bytes<'a>(self) -> &'a [u8] {
        // SAFETY: a live header describes live bytes.
        unsafe {
            slice::from_raw_parts(
                (self.0 as usize).wrapping_add((*self.0).offset) as *const u8,
                (*self.0).length,
            )
        }
    }

    /// Returns the buffer of a view, or null for an inline text. The text must be live.
    unsafe fn buffer(self) -> *mut Buffer {
        // SAFETY: the text is a view unless its bytes directly follow its header.
        unsafe {
            if (*self.0).offset == HEADER_SIZE {
                null_mut()
            } else {
                (*self.0.cast::<TextView>()).buffer
            }
        }
    }

    /// Copies `left` and `right` into a new text. If the text is a view, its buffer gets `spare`
    /// bytes of extra capacity.
    #[inline(always)]
    fn joined(left: &[u8], right: &[u8], spare: usize) -> Self {
        let length = left.len() + right.len();
        let is_inline = length <= MAX_INLINE_LENGTH;
        let slot = heap::allocate(HEADER_SIZE + length + if is_inline { 0 } else { spare });
        // SAFETY: the slot has space for a two-word header of either kind, and then for the bytes.
        unsafe {
            let bytes = slice::from_raw_parts_mut(slot.add(HEADER_SIZE), length);
            copy_bytes(left, &mut bytes[..left.len()]);
            copy_bytes(right, &mut bytes[left.len()..]);
            if is_inline {
                slot.cast::<TextHeader>().write(TextHeader { length, offset: HEADER_SIZE });
                return Self(slot.cast());
            }
            let filled_to = bytes.as_mut_ptr_range().end;
            slot.cast::<Buffer>().write(Buffer { filled_to, end: filled_to.add(spare) });
            Self::view(slot.cast(), bytes.as_ptr(), length)
        }
    }

    #[inline(always)]
    fn view(buffer: *mut Buffer, start: *const u8, length: usize) -> Self {
        let view = heap::allocate_view().cast::<TextView>();
        let offset = (start as usize).wrapping_sub(view as usize);
        // SAFETY: the slot is new, and has the size of a view.
        unsafe { view.write(TextView { header: TextHeader { length, offset }, buffer }) };
        Self(view.cast())
    }
}

/// Copies like `copy_from_slice`, but avoids calling `memcpy` for up to 16 bytes.
#[inline(always)]
pub(super) fn copy_bytes(from: &[u8], to: &mut [u8]) {
    #[inline(always)]
    fn copy_both_ends<const WIDTH: usize>(from: &[u8], to: &mut [u8]) {
        let last = from.len() - WIDTH;
        to[..WIDTH].copy_from_slice(&from[..WIDTH]);
        to[last..last + WIDTH].copy_from_slice(&from[last..]);
    }
    match from.len() {
        0 => {}
        length @ 1..4 => {
            [0, length / 2, length - 1].into_iter().for_each(|index| to[index] = from[index])
        }
        4..8 => copy_both_ends::<4>(from, to),
        8..=16 => copy_both_ends::<8>(from, to),
        _ => to.copy_from_slice(from),
    }
}

/// Concatenates two texts, appending to the buffer of `left` in place if that is possible.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn advcalc_text_join(left: Text, right: Text) -> Text {
    // SAFETY: compiled code passes live texts, and a live view has a live buffer.
    let (first, second, buffer) = unsafe { (left.bytes(), right.bytes(), left.buffer().as_mut()) };
    if first.is_empty() || second.is_empty() {
        return if first.is_empty() { right } else { left };
    }
    let Some(buffer) =
        buffer.filter(|buffer| std::ptr::eq(buffer.filled_to, first.as_ptr_range().end))
    else {
        return Text::joined(first, second, 0);
    };
    let length = first.len() + second.len();
    if second.len() > buffer.end as usize - buffer.filled_to as usize {
        // Doubling the capacity makes a series of appends take linear time.
        return Text::joined(first, second, length);
    }
    // SAFETY: the buffer has this much free space, which no text covers yet.
    let space = unsafe { slice::from_raw_parts_mut(buffer.filled_to, second.len()) };
    copy_bytes(second, space);
    buffer.filled_to = space.as_mut_ptr_range().end;
    Text::view(buffer, first.as_ptr(), length)
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn advcalc_text_slice(text: Text, start: usize, length: usize) -> Text {
    // SAFETY: compiled code passes a live text and a range within it.
    let (whole, buffer) = unsafe { (text.bytes(), text.buffer()) };
    match &whole[start..start + length] {
        [] => Text::empty(),
        &[byte] => advcalc_text_from_byte(byte.into()),
        // Copying `SHORT_LENGTH` bytes, even for a shorter slice, saves a branch on the length,
        // which is hard to predict.
        _ if let Some(chunk) = whole[start..].first_chunk().filter(|_| length <= SHORT_LENGTH) => {
            let slot = heap::allocate(HEADER_SIZE + SHORT_LENGTH).cast::<ShortText>();
            // SAFETY: the slot is new, and has the size of a `ShortText`.
            unsafe { slot.write(ShortText(TextHeader { length, offset: HEADER_SIZE }, *chunk)) };
            Text(slot.cast())
        }
        // A small slice is copied, so that it does not keep a large buffer alive.
        part if buffer.is_null() || length <= MAX_INLINE_LENGTH.max(whole.len() / 4) => {
            Text::new(part)
        }
        part => Text::view(buffer, part.as_ptr(), length),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn advcalc_text_from_byte(byte: i64) -> Text {
    Text((&raw const SINGLE_BYTES[usize::from(byte as u8)]).cast())
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn advcalc_text_compare(left: Text, right: Text) -> i64 {
    // SAFETY: compiled code passes live texts.
    let (left, right) = unsafe { (left.bytes(), right.bytes()) };
    match (left.first(), right.first()) {
        (Some(&left), Some(&right)) if left != right => i64::from(left) - i64::from(right),
        _ if left.len().min(right.len()) <= 1 => left.len() as i64 - right.len() as i64,
        _ => left.cmp(right) as i64,
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn advcalc_text_differs(left: Text, right: Text) -> i64 {
    // SAFETY: compiled code passes live texts.
    let (left, right) = unsafe { (left.bytes(), right.bytes()) };
    match (left, right) {
        _ if left.len() != right.len() => 1,
        ([first, ..], [other, ..]) if first != other => 1,
        ([] | [_], _) => 0,
        _ => (left != right).into(),
    }
}
