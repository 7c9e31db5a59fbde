//! Splits and indents the text of a program, in any of the languages.

/// Splits a text into approximate tokens: names, numbers, operators and other single bytes, each
/// with the spaces and tabs before it. The contents of strings and comments are split too.
pub(crate) fn split_tokens(text: &[u8]) -> Vec<&[u8]> {
    // The bytes of a non-ASCII character stay together.
    let is_in_name = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii();
    let belong_together = |left: &u8, right: &u8| {
        matches!((left, right), (b' ' | b'\t', _) | (b':' | b'<' | b'>' | b'=' | b'!', b'='))
            || (is_in_name(left) && is_in_name(right))
    };
    text.chunk_by(belong_together).collect()
}

/// Indents each line according to its depth in braces.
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
