//! Programs as plain text, in any of the languages.

/// Cuts a text into names, numbers, operators and single other bytes, each with the blanks before
/// it. It knows nothing of strings and comments, so their insides are cut too.
pub(crate) fn split_tokens(text: &[u8]) -> Vec<&[u8]> {
    // The bytes of one character outside ASCII stay together.
    let is_in_name = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii();
    let belong_together = |left: &u8, right: &u8| {
        matches!((left, right), (b' ' | b'\t', _) | (b':' | b'<' | b'>' | b'=' | b'!', b'='))
            || (is_in_name(left) && is_in_name(right))
    };
    text.chunk_by(belong_together).collect()
}

/// With each line indented as deep as it lies in braces.
pub(crate) fn indented(text: &str) -> String {
    let mut depth = 0usize;
    let mut result = String::new();
    for line in text.split_inclusive('\n') {
        depth = depth.saturating_sub(line.starts_with('}').into());
        if line != "\n" {
            result += &"  ".repeat(depth);
        }
        result += line;
        depth += usize::from(line.trim_end().ends_with('{'));
    }
    result
}
