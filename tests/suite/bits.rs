//! These tests check the notation, the types and the command of the `bits` dialect.

use crate::diagnostics::codes;
use crate::support::{ADVCALC, Folder, Route, in_project, spawn_on_terminal};

/// Checks the rows on every route. Each row has a line of the program and the values that it
/// prints.
#[track_caller]
fn agree(integer: &str, rows: &[(&str, &str)]) {
    let program: String = rows.iter().map(|(line, _)| format!("{line}\n")).collect();
    let values = rows.iter().flat_map(|(_, values)| values.split_whitespace());
    let output: String = values.map(|value| format!("{value}\n")).collect();
    let folder = Folder::containing("a.txt", program);
    for route in Route::with_alternating_llvm("a.txt", rows.len()) {
        route.expect(&folder, &["a.txt", "--lang=bits", "--type", integer], output.as_bytes(), 0);
    }
}

#[test]
fn division_shifts_and_rotations_follow_the_type() {
    let lines = ["200 / 3", "200 % 3", "rs(200, 2)", "lr(129, 9)", "rr(1, 1)", "100 + 100"];
    let with = |values: [&'static str; 6]| Vec::from_iter(lines.into_iter().zip(values));
    agree("i8", &with(["-18", "-2", "-14", "3", "-128", "-56"]));
    agree("u8", &with(["66", "2", "50", "3", "128", "200"]));
    agree("u64", &[("0 - 1", "18446744073709551615"), ("(0 - 1) / 2", "9223372036854775807")]);
}

#[test]
fn numbers_names_comments_and_semicolons() {
    agree(
        "i16",
        &[
            ("0xfF; 0B1010; 0o17; 010; 1_000; 0xff_ff", "255 10 15 10 1000 -1"),
            ("r0 = 17; _high_byte = 5;; r0 % _high_byte; # a note; 9", "2"),
            ("// 1 +", ""),
            ("8 / 2 // 3", "4"),
        ],
    );
}

#[test]
fn ans_is_the_last_value_printed_until_it_is_assigned() {
    agree("u32", &[("6; x = 9; ans * 7", "6 42"), ("ans + ans", "84"), ("ans = 1; 5; ans", "5 1")]);
}

#[test]
fn arithmetic_operators_bind_as_in_c() {
    agree(
        "i32",
        &[
            ("-5; ~5; - -5; -~5; 2 - -3; -7 / 2", "-5 -6 5 6 5 -3"),
            ("1 << 2 + 1; 6 & 3 << 1; 1 | 6 ^ 3 & 5; -16 >> 2; 64 >> 1 >> 2", "8 6 7 -4 8"),
            ("x = 7; x *= 1 + 2; x; x -= 3; x /= 2; x %= 5; x", "21 4"),
            ("x <<= 4; x >>= 1; x += 3; x &= ~1; x ^= 6; x |= 1; x", "37"),
        ],
    );
}

#[test]
fn comparisons_follow_the_type_and_bind_as_in_rust() {
    let all = "-1 < 1; -1 <= 1; -1 > 1; -1 >= 1; -1 == 1; -1 != 1; 1 <= 1; 1 >= 1; 1 < 1";
    agree("i16", &[(all, "1 1 0 0 0 1 1 1 0"), ("6 & 1 == 0; (2 < 3) + 4; !5; !!5", "1 5 0 1")]);
    agree("u16", &[(all, "0 0 1 1 0 1 1 1 0")]);
}

#[test]
fn only_what_is_needed_is_evaluated() {
    agree(
        "i64",
        &[
            ("0 && 1 / 0; 7 || 1 % 0; 2 && 3; 0 || 0; 1 || 0 && 0", "0 1 1 0 1"),
            ("n = 0; n ? 8 / n : 5; !n ? 6 : 8 / n", "5 6"),
            ("0 ? 1 : 0 ? 2 : 3; 1 ? 0 ? 4 : 5 : 6; 1 ? 2 > 1 : 9; 1 ? 7 : 1 ? 8 : 9", "3 5 1 7"),
        ],
    );
}

#[test]
fn functions_work_at_the_width_and_their_names_stay_free() {
    let counts = "popcount(-2); clz(0); ctz(0); clz(5); ctz(40)";
    let rest = "bswap(0x12); reverse(3); abs(-3); min(-1, 1); max(-1, 1)";
    agree("i8", &[(counts, "7 8 8 5 3"), (rest, "18 -64 3 -1 1")]);
    agree(
        "u32",
        &[
            (counts, "31 32 32 29 3"),
            (rest, "301989888 3221225472 4294967293 1 4294967295"),
            ("min = 4; max = min + 1; min(max, 9)", "5"),
        ],
    );
}

#[test]
fn slices_are_moved_down_and_zero_extended() {
    agree(
        "i16",
        &[
            ("x = 0xabcd; x[15:8]; x[0]; x[1]; x[15]; x[15:0]; x[0xf:1]", "171 1 0 1 -21555 21990"),
            ("x[15:4][3:0]; -x[3:0]; (-x)[3:0]; x[0] ? x[7:4] : x[3:0]", "12 -13 3 12"),
        ],
    );
}

#[test]
fn literals_have_suffixes_sizes_and_names() {
    agree(
        "i64",
        &[
            ("1UL << 40; -1U; -0x100000000U", "1099511627776 4294967295 18446744069414584320"),
            ("~0x10_u8; 7i16 << 13; -128i8; 0usize - 1", "239 -8192 -128 18446744073709551615"),
            (r"'A'; '\n'; '#'; ';'; '\x41'; '\101'; '\''", "65 10 35 59 65 65 39"),
            ("1.5KiB; 4K; 2MiB; 1GB; 1EiB", "1536 4096 2097152 1073741824 1152921504606846976"),
            (
                "UINT32_MAX + 1; UINT8_MAX + 1; u8::MAX + 1; i16::MIN; u64::BITS",
                "0 256 0 -32768 64",
            ),
            ("sizeof(long) * CHAR_BIT; sizeof(unsigned short); sizeof(u8(1 / 0))", "64 2 1"),
        ],
    );
}

#[test]
fn a_plain_literal_takes_the_other_type_if_it_fits() {
    agree("i64", &[("u8(200) + 100; u8(200) + 300; 1 ? 255 : u8(0); ans + 1", "44 500 255 0")]);
    agree(
        "u8",
        &[("x = 200; u32(x) * 1000; i64(x) * -1; u64(0xffff_ffff)", "200000 -200 4294967295")],
    );
    agree("i32", &[("u8(1) - i8(2); i16(-1) + u8(0); (1 < u8(2)) - 2", "255 -1 -1")]);
}

#[test]
fn casts_bind_as_in_c_and_rust() {
    agree(
        "i64",
        &[
            ("(uint8_t)511 + 1; u8(511) + 1; 511 as u8 + 1; (u8)-1 * 2", "256 0 0 510"),
            (
                "-1 as u8; 2 * 200 as u8; 300 as u8 as i64 * 9; (char)0x1280[7:0]",
                "255 144 396 -128",
            ),
            ("v = u8(1); v - 2; v = 1; v - 2", "255 -1"),
        ],
    );
}

#[test]
fn the_names_of_types_and_limits_stay_usable_as_variables() {
    let assignments = "int = 5; as = 2; const = 1; INT_MAX = 3; sizeof = 4; u8 = 9";
    let uses = "(int) - 1; 2 * (int) - 1; (int)as; as as u8; abs(u8) - const; INT_MAX + sizeof";
    agree(
        "i64",
        &[
            (assignments, ""),
            (uses, "4 9 2 2 8 7"),
            ("(u16) - 1; u8(u8); f(i8) = (i8) - 1; f(0); (i8) - 1", "65535 9 -1 -1"),
        ],
    );
    Folder::new().reading("7\n").shell("advcalc bits --each u8 '(u8) - 1'").prints("6\n");
}

#[test]
fn a_declared_variable_keeps_its_type() {
    agree(
        "i64",
        &[
            ("uint8_t v = 255; v++; v; v--; v; v = 3 * 100; v", "0 255 44"),
            ("v + 250; v << 8; ~v; lr(v, 4); clz(v)", "294 11264 -45 194 2"),
            ("let w: u8 = 44; w + 250; w = -1; w; let mut w = 300; w", "38 255 300"),
            ("int const m = 0xffff_ffff; m; static const unsigned long k = m; k >> 63", "-1 1"),
            ("n = 1 /* one */ + /* two */ 2; n++ // more", ""),
            ("n; n--1; n - -1", "4 5 5"),
        ],
    );
}

#[test]
fn bits_and_fields_are_read_and_assigned() {
    agree(
        "u16",
        &[
            ("x = 0xabcd; n = 2; x[n]; x[n - 1]; x[n + 5:n * 2]; x[n ? 3 : 4]", "1 0 12 1"),
            ("x = 0; x[7:4] = 0xa; x[n] = 1; x[15] = n + 1; x", "32932"),
            ("x[7:4] += 7; x[1:0]++; x[15:8] = -1; x; x[15:0] = 5; x", "65301 5"),
            ("y = u8(0); y[7:6] = u64(x); y; n < 2 && x[n * 99:0]", "64 0"),
        ],
    );
}

#[test]
fn a_power_wraps_and_binds_tighter_than_a_minus() {
    agree(
        "i32",
        &[
            (
                "2 ** 10; -2 ** 2; 2 ** 3 ** 2; 2 * 3 ** 2; 0 ** 0; x = 3; x **= 40; x",
                "1024 -4 512 18 1 689956897",
            ),
            (
                "2 ** -1; (-1) ** -3; 1 ** -2; 2 ** u8(10); (long)2 ** 40",
                "0 -1 1 1024 1099511627776",
            ),
        ],
    );
}

#[test]
fn masks_alignment_and_wide_products() {
    agree(
        "i64",
        &[
            (
                "bit(40); BIT(0); mask(15, 8); GENMASK(63, 0); mask(62, 62)",
                "1099511627776 1 65280 -1 4611686018427387904",
            ),
            (
                "GENMASK_ULL(63, 32) >> 32; BIT_ULL(63); rotl(u8(129), 1); rotr(1U, 1)",
                "4294967295 9223372036854775808 3 2147483648",
            ),
            ("sext(0xfff, 12); sext(0x17ff, 12); sext(u8(8), 4); sext(-5, 64)", "-1 2047 248 -5"),
            ("align_up(4097, 4K); align_up(4096, 4K); align_down(25, 12)", "8192 4096 24"),
            ("align_up(-25, 12); align_down(-25, 12); align_up(u8(250), 16)", "-24 -36 0"),
            ("log2(0); log2(1); log2(4095); log2(-1); log2(0_u8); log2(128_u8)", "-1 0 11 63 -1 7"),
            ("mulhi(-1, 2); mulhi(u64::MAX, 2); mulhi(i8(-128), -128)", "-1 1 64"),
            (
                "f32(1.5); f32(-0); f64(1e-3); f32(inf)",
                "1069547520 2147483648 4562254508917369340 2139095040",
            ),
            ("f32(.1f); f64(0.1f) == f64(0.1)", "1036831949 0"),
        ],
    );
}

#[test]
fn a_function_takes_the_types_and_values_at_each_call() {
    agree(
        "i32",
        &[
            (
                "k = 1; twice(x) = x * 2 + k; twice(200); twice(u8(200)); k = 0; twice(3)",
                "401 145 6",
            ),
            ("high(x) = x[63:32]; high(5ULL << 32); zero() = 0; zero()", "5 0"),
            ("sub(a, b) = a - b; a = 9; sub(sub(a, 1), sub(twice(2), a))", "13"),
            (
                "field(x, h, l) = x[h:l]; field(0xabc, 7, 4); safe(n) = n ? 8 / n : 0; safe(0)",
                "11 0",
            ),
            ("clz(x) = 0; clz(1); log2(8); BIT(n) = 1ULL << n; BIT(32)", "0 3 4294967296"),
            ("less(u8) = (u8) - 1; less(7); twice = 4; twice(twice)", "6 8"),
        ],
    );
}

#[test]
fn arguments_are_evaluated_once_and_the_expansion_is_limited() {
    let nested = format!("cube(x) = x * x * x; {}3U{}", "cube(".repeat(40), ")".repeat(40));
    let expected = (0..40).fold(3u32, |value, _| value.wrapping_pow(3));
    agree("i32", &[(&nested, &expected.to_string())]);

    for (call, count) in [("f§(f§(x))", 40), ("f§(x)", 1_100)] {
        let definition = |number: u32| {
            format!("f{}(x) = {}\n", number + 1, call.replace('§', &number.to_string()))
        };
        let text =
            format!("f0(x) = x\n{}f{count}(1)", String::from_iter((0..count).map(definition)));
        let errors = Folder::new().reading(text).shell("advcalc bits").exits(1).errors;
        assert_eq!(codes(&errors), ["E0112"]);
    }
}

#[test]
fn misleading_notation_warns_once() {
    let warnings = |lines: &str| {
        let folder = Folder::new().reading("1 2\n");
        let finished = folder.shell_with(r#"advcalc bits --each x,y "$1""#, &[lines]).exits(0);
        codes(&finished.errors).join(" ")
    };
    let misleading = [
        ("W0020", "u32(0644)¦2^32 - 1¦3 * 10 ^ 6¦16^2¦2^x¦x &= !y¦!0 << 4¦(x) == y | 1¦x-- - 1"),
        ("W0020", "f(a) = a & 1 == 0; f(1); f(2)¦x[--y]"),
        ("W0021", "x // y + 1¦f(a, b) = a // b¦16 // 16¦x //= 2¦  # define F(x) x¦#define N \\"),
        ("W0002", "a = 0xffffffff81000123; (a + 8) % 4096¦x < 0x8000000000000000¦BIT(63) / 2"),
        ("W0002", "mulhi(x, 0x9e3779b97f4a7c15)¦align_down(0xffffffff81000123, 1000)"),
        ("W0002", "(x * 0x9e3779b97f4a7c15) >> 32 >> 1¦f(a) = a >> 4; f(0xffffffffffffffff)"),
    ];
    for (code, programs) in misleading {
        programs.split('¦').for_each(|lines| assert_eq!(warnings(lines), code, "{lines}"));
    }
    let innocent = r"0; 00; 07; 089; 0x10^2; 2 ^ x; x^2; x ^= 2; 12 ^ 10; x | !x; !x & 1; x & !!y
        (x < y) & !y; (x & 1) == 0; x << 1 == y; - -x; x - -y; 1 << 4 // 16
        x // the width
        x // unknown
        x; // 2
        #define GUARD_H
        # define the masks
        0xffffffff81000123U % 4096; u64(0xffffffff81000123) >> 4; i64(0xffffffffffffffff) >> 1
        -0x8000000000000000 / 2; (x * 0x9e3779b97f4a7c15 & 0xff) % 3; x == 0xffffffffffffffff
        (x & 0x8000000000000000 ? x : y) / 2; align_up(0xffffffff81000123, 4K); -1 >> 1";
    assert_eq!(warnings(innocent), "");
}

#[test]
fn values_have_labels_and_several_bases_on_every_route() {
    let folder =
        Folder::containing("a.txt", "r = 0x1241; r[7:0]\nu16(r) /* all */ | 1\n").reading("7\n");
    let flags = ["a.txt", "--lang=bits", "--label", "--base", "hex,char", "--each", "x"];
    for route in Route::with_alternating_llvm("a.txt", 0) {
        let lines = "r[7:0]               = 0x41 'A'\nu16(r) /* all */ | 1 = 0x1241 '\\x12A'\n";
        route.expect(&folder, &flags[..5], lines.as_bytes(), 0);
        let row = "r[7:0] = 0x41 'A'  u16(r) /* all */ | 1 = 0x1241 '\\x12A'\n";
        route.expect(&folder, &flags, row.as_bytes(), 0);
    }
    folder.shell("advcalc bits --base float,size 'f32(1.5)'").prints("1.5 1020MiB\n");
}

#[test]
fn a_terminal_labels_several_values() {
    let shown = |lines: &[&str]| {
        let mut command = std::process::Command::new(ADVCALC);
        command.arg("bits").args(lines);
        spawn_on_terminal(command).exp_eof().unwrap().replace('\r', "")
    };
    assert_eq!(
        shown(&["r = 0xa5", "r[7:4]; r[0]"]),
        "r[7:4] = 10 0xa 0b1010\nr[0]   = 1 0x1 0b1\n"
    );
    assert!(shown(&["r = 0xa5", "r[7:4]"]).starts_with("dec  10\nhex"));
    assert!(shown(&["--base=all", "2; 3"]).starts_with("dec  2\nhex"));
}

#[test]
fn an_included_file_gives_its_definitions_and_prints_nothing() {
    let folder = Folder::containing("a", "K = 3; 99; 999\nscale(v) = v * K\n")
        .with("b", "K += 1")
        .with("bad", "\nq = z");
    folder.shell("advcalc bits --include a --include b 'scale(2); K'").silently().prints("8\n4\n");
    folder.shell("echo 'scale(1)' | advcalc bits --include a").prints("3\n");
    folder
        .shell("advcalc equiv --type u8 --include a --where 'x > K' 'scale(x)' 'x + 2 * x'")
        .exits(0);
    folder.shell("advcalc bits --include bad q").exits(1).reports("bad:2:5");
    let errors = folder.shell("advcalc equiv --include bad x x").exits(1).errors;
    assert_eq!(codes(&errors), ["E0201"]);
    folder.shell("advcalc bits --include missing 1").exits(74).reports("missing");
    folder.shell("advcalc ir --lang bits --include a b -o a").exits(64).reports("overwrite");
}

#[test]
fn a_backslash_continues_a_line() {
    // The statement is longer than a batch of the parser.
    let long = "1 + \\\r\n".repeat(20_000) + "0";
    Folder::new().reading(long).shell("advcalc bits").silently().prints("20000\n");
    Folder::new().shell(r"advcalc bits '\; 1'").exits(1).reports("E0002");
    agree(
        "i32",
        &[
            ("f(x) = (x \\\n - 1); f(0x_10) # \\", "15"),
            ("n = 1; n++ \\\n; n", "2"),
            ("UL(1) << 40 \\", "1099511627776"),
        ],
    );
}

#[test]
fn the_example_tricks_are_right() {
    let tricks = std::fs::read_to_string(in_project("examples/bits/tricks.bits")).unwrap();
    let folder = Folder::containing("tricks.bits", tricks);
    folder.shell("advcalc bits < tricks.bits").silently().prints("1024\n190\n5\n-8\n3826002220\n");
    folder.shell("advcalc fmt --lang bits --check tricks.bits").exits(0);
    for (first, second) in [
        ("is_power_of_two(x)", "popcount(x) == 1"),
        ("p = next_power_of_two(u32(x)); is_power_of_two(p) && p >= x && p / 2 < max(x, 1)", "1"),
        ("average(u8(x), u8(x >> 8))", "(x[15:8] + x[7:0]) / 2"),
        ("FIELD_GET(mask(11, 4), FIELD_PREP(mask(11, 4), x))", "x[7:0]"),
        ("from_gray(gray(x * 65537U))", "x * 65537U"),
        ("from_zigzag(zigzag(i16(x)))", "i16(x)"),
        ("has_zero_byte(u64(x) << 24 | 0xffff_ff00_00ff_ffffU)", "!x[15:8] || !x[7:0]"),
        ("divide_by_10(x * 65537U)", "x * 65537U / 10"),
        ("reduce(x * 65537U, 256)", "x >> 8"),
        ("page_count(u32(x), 2)", "x % 4096 == 4095 ? 2 : 1"),
    ] {
        let command = r#"advcalc equiv --type u16 --include tricks.bits "$@""#;
        let finished = folder.shell_with(command, &[first, second]);
        assert_eq!((finished.status, &*finished.errors), (0, ""), "{first}: {}", finished.text());
    }
}

#[test]
fn the_type_flag_is_only_for_bits() {
    let folder = Folder::containing("a.adv", "1\n");
    folder.shell("advcalc run --type u8 a.adv").exits(64).reports("--lang bits");
    folder.shell("advcalc run --lang bits --type u7 a.adv").exits(64).reports("u16");
}

#[test]
fn lines_may_start_with_a_minus_and_have_flags_among_them() {
    let folder = Folder::new();
    let command = "advcalc --color never bits x=5 '-x & 7' --base hex -1 --x --type U8";
    folder.shell(command).exits(0).reports("W0020").prints("0x3\n0xff\n0x5\n");
    folder.shell("advcalc bits -y").exits(1).reports("<bits>:1:2");
    folder.shell("advcalc bits --tpye u8 1").exits(64);
    assert!(folder.shell("advcalc bits -h").exits(0).text().contains("--base"));
}

#[test]
fn on_a_pipe_it_runs_a_program() {
    for command in ["advcalc bits", "advcalc repl --lang bits"] {
        Folder::new().reading("x = 17\nx % 5\n").shell(command).exits(0).silently().prints("2\n");
        Folder::new().reading("1\nexit\n").shell(command).exits(1).prints("").reports("E0201");
    }
}

#[test]
fn an_unquoted_line_gets_a_hint_about_quotes() {
    let folder = Folder::new();
    folder.shell("advcalc eval 1 + 2").exits(1).reports("`advcalc eval '1 + 2'`");
    folder.shell("advcalc bits 5 - 3").exits(1).reports("`advcalc bits '5 - 3'`");
    Folder::containing("notes.txt", "").shell("advcalc bits 2 * 3").exits(1).reports("put quotes");
    assert!(!folder.shell("advcalc bits 1 '2 +'").exits(1).errors.contains("quotes"));
}
