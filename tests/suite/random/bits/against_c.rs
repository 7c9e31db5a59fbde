//! These tests give the same random text to advcalc and to a C compiler, and compare the values.

use std::fmt::Write;

use crate::random::{saved, seeds};
use crate::support::{Folder, Route, in_parallel};

const EXPRESSIONS_PER_PROGRAM: usize = 500;

const DECLARED: &str = "a b c d e f";
const VARIABLES: &str = "x y z x y z a b c d e f";
const TYPES: &str = "char, signed char, unsigned char, short, unsigned short int, int, signed, \
    unsigned, unsigned int, long, long int, unsigned long, long long, long unsigned long int, \
    int8_t, uint8_t, int16_t, const uint16_t, int32_t, uint32_t, int64_t, uint64_t, size_t";
const CONSTANTS: &str = r"CHAR_BIT CHAR_MIN CHAR_MAX SCHAR_MIN UCHAR_MAX SHRT_MIN SHRT_MAX USHRT_MAX
    INT_MIN INT_MAX UINT_MAX LONG_MIN LONG_MAX ULONG_MAX LLONG_MIN ULLONG_MAX SIZE_MAX INT8_MIN
    UINT8_MAX INT16_MAX UINT16_MAX INT32_MIN UINT32_MAX INT64_MAX UINT64_MAX
    'A' '#' ';' '\n' '\t' '\a' '\0' '\\' '\'' '\x7f' '\xff' '\200' '\33'";
const SUFFIXES: &str = "U u L l UL lu LL ll ULL llu uLL";
const OPERATORS: &str = "+ - * & | ^ + - * & | ^ == != < <= > >= && ||";

struct Generator(fastrand::Rng);

impl Generator {
    fn one_of(&mut self, words: &'static str) -> &'static str {
        self.0.choice(Vec::from_iter(words.split_whitespace())).unwrap()
    }

    fn type_name(&mut self) -> &'static str {
        self.0.choice(Vec::from_iter(TYPES.split(", "))).unwrap()
    }

    /// Returns a number of at most `width` bits, which is often next to a power of two.
    fn number(&mut self, width: u32) -> u64 {
        let all_ones = u64::MAX >> (64 - width);
        let ones = all_ones >> self.0.choice([0, 1, 16, 23, 24, width / 2, width - 2]).unwrap();
        match self.0.u8(..4) {
            0 => ones,
            1 => ones.wrapping_add(1) & all_ones,
            _ => self.0.u64(..=ones),
        }
    }

    fn leaf(&mut self, variables: &'static str) -> String {
        let width = if self.0.bool() { 32 } else { 63 };
        match self.0.u8(..10) {
            0 => self.one_of(CONSTANTS).into(),
            1 => format!("{}{}", self.number(width), self.one_of(SUFFIXES)),
            2 => format!("{:#x}{}", self.number(width + 1), self.one_of(SUFFIXES)),
            3 => format!("sizeof({})", self.type_name()),
            4 | 5 => self.number(31).to_string(),
            _ => self.one_of(variables).into(),
        }
    }

    /// Returns an expression that C defines: no divisor is 0 or -1, and shift counts are in range.
    fn expression(&mut self, depth: u32, variables: &'static str) -> String {
        if depth == 0 || self.0.u8(..8) == 0 {
            return self.leaf(variables);
        }
        let [a, b] = [(); 2].map(|()| self.expression(depth - 1, variables));
        match self.0.u8(..17) {
            0 | 1 => format!("({}{a})", self.one_of("- ~ - ~ !")),
            2..=4 => {
                format!("(({}){}{a})", self.type_name(), self.0.choice(["", "-", "~"]).unwrap())
            }
            5 | 6 => format!("({a} {} (({b} & ~2) | 1))", self.one_of("/ %")),
            7 | 8 => format!("({a} {} ({b} & 31))", self.one_of("<< >>")),
            9 => {
                format!("(({}){a} {} ({b} & 63))", self.one_of("long size_t"), self.one_of("<< >>"))
            }
            10 => format!("({} ? {a} : {b})", self.expression(depth - 1, variables)),
            _ => format!("({a} {} {b})", self.one_of(OPERATORS)),
        }
    }

    fn assignment(&mut self) -> String {
        let name = self.one_of(DECLARED);
        match self.one_of("= = += -= *= ^= |= ++ -- >>= /=") {
            step @ ("++" | "--") => format!("{name}{step};"),
            shrink @ (">>=" | "/=") => format!("{name} {shrink} {};", self.0.u8(1..20)),
            operator => {
                format!("{name} {operator} {}; /* a comment */", self.expression(2, VARIABLES))
            }
        }
    }

    /// Returns the same statements twice: in `bits`, and in C, where `SHOW` prints a value.
    fn programs(&mut self) -> [String; 2] {
        let declarations = DECLARED.split(' ').map(|name| {
            format!(
                "{} {name} = {};\n",
                self.type_name().replace("const ", ""),
                self.expression(2, "x y z")
            )
        });
        let mut own = String::from_iter(declarations);
        let mut in_c = own.clone();
        for _ in 0..EXPRESSIONS_PER_PROGRAM {
            if self.0.u8(..4) == 0 {
                let statement = self.assignment();
                writeln!(own, "{statement}").unwrap();
                writeln!(in_c, "{statement}").unwrap();
            }
            let expression = self.expression(4, VARIABLES);
            writeln!(own, "{expression}").unwrap();
            writeln!(in_c, "SHOW({expression});").unwrap();
        }
        [own, in_c]
    }
}

/// Returns a folder with the executable `oracle`, which runs `body` for each row of its input.
fn oracle(body: &str) -> Folder {
    let start = r#"
        #include <limits.h>
        #include <stdint.h>
        #include <stdio.h>
        static void show(int is_signed, long value) { printf(is_signed ? "%ld " : "%lu ", value); }
        #define SHOW(e) show((__typeof__(+(e)))-1 < 0, e)
        int main(void) {
            for (int x, y, z; scanf("%d %d %d", &x, &y, &z) == 3; puts("")) {"#;
    let folder = Folder::containing("oracle.c", format!("{start}\n{body}}}}}\n"));
    folder.shell("cc -w -fwrapv -fsigned-char oracle.c -o oracle").exits(0);
    folder
}

#[test]
fn c_has_the_same_values_as_constants_and_through_inputs() {
    in_parallel(seeds(1, 4), |seed| {
        let generator = &mut Generator(fastrand::Rng::with_seed(seed));
        let [program, in_c] = generator.programs();
        let rows = [(); 8].map(|()| [(); 3].map(|()| generator.number(32) as i32));
        let input = String::from_iter(rows.map(|[x, y, z]| format!("{x} {y} {z}\n")));
        let folder = oracle(&in_c).reading(input);
        let by_rows = folder.shell("./oracle").exits(0).text().replace(" \n", "\n");
        let first_row = by_rows.lines().next().unwrap().replace(' ', "\n") + "\n";
        let [x, y, z] = rows[0];

        let with_inputs = saved(seed, "c_inputs.txt", &program);
        let constant = saved(seed, "c.txt", &format!("x = {x}; y = {y}; z = {z}\n{program}"));
        let flags = ["--lang=bits", "--type=i32", "--warnings=allow", "--each", "x,y,z"];
        for route in Route::with_alternating_llvm(&constant, seed as usize) {
            route.expect(&folder, &[&[&*with_inputs], &flags[..]].concat(), by_rows.as_bytes(), 0);
            route.expect(&folder, &[&[&*constant], &flags[..3]].concat(), first_row.as_bytes(), 0);
        }
        [with_inputs, constant].into_iter().for_each(|file| std::fs::remove_file(file).unwrap());
    });
}
