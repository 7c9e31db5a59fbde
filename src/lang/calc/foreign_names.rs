//! Recognises the names that other languages and libraries have for things that `bits` has too.

/// Each way to write an operation, in which `X` is its operand, and its names elsewhere.
const OPERATIONS: [(&str, &[&str]); 16] = [
    ("popcount(X)", &["popcount", "popcnt", "hweight", "count_ones", "bit_count"]),
    ("popcount(~X)", &["count_zeros"]),
    ("popcount(X) & 1", &["parity"]),
    ("clz(X)", &["clz", "leading_zeros", "countl_zero"]),
    ("ctz(X)", &["ctz", "trailing_zeros", "countr_zero"]),
    ("bswap(X)", &["bswap", "bswap_", "swab", "swap_bytes", "byteswap"]),
    ("reverse(X)", &["bitreverse", "bitrev", "reverse_bits"]),
    ("rotl(X, n)", &["rotl", "rol", "rotateleft", "rotate_left"]),
    ("rotr(X, n)", &["rotr", "ror", "rotateright", "rotate_right"]),
    ("log2(X)", &["ilog2", "ilog"]),
    ("align_up(X, a)", &["align", "round_up", "roundup", "next_multiple_of"]),
    ("align_down(X, a)", &["align_down", "round_down", "rounddown"]),
    ("X ** n", &["pow", "wrapping_pow"]),
    ("X + y", &["wrapping_add"]),
    ("X - y", &["wrapping_sub"]),
    ("X * y", &["wrapping_mul"]),
];

/// Returns how to write a function or a method of C, the Linux kernel or Rust in `bits`.
pub(super) fn equivalent(name: &str) -> Option<String> {
    let name = name.to_ascii_lowercase();
    let built_in = name.strip_prefix("__builtin_");
    let name = built_in.unwrap_or(name.trim_start_matches('_'));
    OPERATIONS.iter().find_map(|(form, names)| {
        // C's functions have one version for each width, and the end of the name says which.
        let operand = names.iter().find_map(|known| match name.strip_prefix(known)? {
            width @ ("8" | "16" | "32" | "64") => Some(format!("u{width}(x)")),
            "l" | "ll" => Some("u64(x)".into()),
            "" if built_in.is_some() => Some("u32(x)".into()),
            "" => Some("x".into()),
            _ => None,
        })?;
        Some(form.replace('X', &operand))
    })
}

/// Returns whether a name is more likely a hexadecimal number without its `0x`.
pub(super) fn looks_hexadecimal(name: &[u8]) -> bool {
    let digit_count = name.iter().filter(|byte| byte.is_ascii_digit()).count();
    let is_all_ones = name.len() >= 2 && name.iter().all(|byte| byte.eq_ignore_ascii_case(&b'f'));
    name.iter().all(u8::is_ascii_hexdigit)
        && (is_all_ones || name.len() >= 8 || name.len() >= 4 && digit_count >= 2)
}
