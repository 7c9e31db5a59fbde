//! These tests check the library's `Formula` type.

use advcalc::{CallError, Formula, FormulaError};

#[test]
fn threads_share_a_formula_and_it_outlives_the_thread_that_compiled_it() {
    let maker = std::thread::spawn(|| Formula::<u64>::compile("t = x % y; lr(t, y)", &["x", "y"]));
    let formula = &maker.join().unwrap().unwrap();
    std::thread::scope(|scope| {
        for y in 0..4 {
            scope.spawn(move || {
                for x in u64::MAX - 10_000..=u64::MAX {
                    let expected = x.checked_rem(y).map(|rest| rest.rotate_left(y as u32));
                    assert_eq!(formula.call(&[x, y]), expected.ok_or(CallError::ZeroDivisor));
                }
            });
        }
    });
}

#[test]
fn inputs_are_counted_and_need_not_be_used() {
    let formula = Formula::<i8>::compile("a / c", &["a", "b", "c"]).unwrap();
    assert_eq!(formula.call(&[i8::MIN, 0, -1]), Ok(i8::MIN));
    assert_eq!(formula.call(&[1]), Err(CallError::InputCount { expected: 3, given: 1 }));
    assert_eq!(Formula::<u8>::compile("6; ans * 7", &[]).unwrap().call(&[]), Ok(42));
}

#[test]
fn the_result_is_converted_to_the_formulas_type() {
    let call = |text| Formula::<i16>::compile(text, &["x"]).unwrap().call(&[-2]);
    let results = ["u8(x)", "i8(x)", "u64(x) * 0x10000 >> 48", "1ULL << 16"].map(call);
    assert_eq!(results, [254, -2, -1, 0].map(Ok));
}

#[test]
fn an_invalid_formula_returns_its_diagnostics() {
    let long = "x + ".repeat(10_000) + "1";
    for (text, code) in [("x + y", "E0201"), ("y = x", "E0304"), ("", "E0304"), (&long, "E0112")] {
        let error = Formula::<i32>::compile(text, &["x"]).unwrap_err();
        assert!(error.to_string().starts_with(&format!("error[{code}]")), "{error}");
    }
    assert!(matches!(Formula::<i32>::compile("x", &["x", "x"]), Err(FormulaError::Other(_))));
}

#[test]
fn the_longest_formula_fits_a_small_stack() {
    let formula =
        Formula::<i64>::compile(&("x".to_owned() + &" / y".repeat(3_300)), &["x", "y"]).unwrap();
    let thread = std::thread::Builder::new().stack_size(512 << 10);
    assert_eq!(thread.spawn(move || formula.call(&[7, -1])).unwrap().join().unwrap(), Ok(7));
}
