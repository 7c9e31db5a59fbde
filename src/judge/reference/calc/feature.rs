//! The features of calculator programs.

pub(super) use crate::judge::reference::feature::*;

features! {
    "layout" {
        SEVERAL_LINES: "a program of several lines", "the lines are run in order";
        AFTER_PRINT: "a line after one that prints", "printing does not affect later lines";
        AFTER_PRINTF: "code after a call to `printf`",
            "more lines may follow one that prints; in LLVM IR, an unnamed call takes a number too";
        SPACES: "spaces between tokens", "spaces may surround any token";
        NO_SPACES: "an operator without spaces around it", "tokens need no spaces between them";
        SEVERAL_SPACES: "several spaces in a row", "spaces may surround any token";
        LEADING_SPACE: "a space at the start of a line", "spaces may surround any token";
        TRAILING_SPACE: "a space at the end of a line", "spaces may surround any token";
        SPACE_IN_BRACKETS: "a space inside a bracket or before a comma",
            "spaces may surround any token";
        SPACE_BEFORE_CALL: "a space between a function and its `(`",
            "spaces may surround any token";
        BLANK_LINE: "a blank line", "a blank line does nothing";
        LINE_OF_SPACES: "a line of only spaces", "a blank line does nothing";
        COMMENT: "a comment", "`%` starts a comment that runs to the end of the line";
        COMMENT_LINE: "a line with only a comment", "such a line prints nothing";
        CODE_IN_COMMENT: "a comment that contains operators or brackets",
            "a comment runs to the end of the line, whatever it contains";
        EQUALS_IN_COMMENT: "`=` in a comment",
            "a comment runs to the end of the line, whatever it contains";
    }
    "variables" {
        ASSIGNMENT: "an assignment", "it sets the variable, and prints nothing";
        VARIABLE: "reading a variable", "a variable has the value that it was last assigned";
        LONE_NUMBER: "a line that is only a number", "a line that assigns nothing prints its value";
        LONE_VARIABLE: "a line that is only a variable",
            "a line that assigns nothing prints its value";
        COPY: "assigning one variable to another", "an assignment copies the value";
        REASSIGNMENT: "assigning to a variable again", "the last assignment counts";
        OWN_VALUE: "a variable on both sides of `=`", "the right side sees the old value";
        SELF_ASSIGNMENT: "assigning a variable to itself", "the variable keeps its value";
        READ_TWICE: "one variable twice in a line", "a variable may be read any number of times";
        NEGATIVE_VARIABLE: "a variable that has a negative value",
            "negative values are made by subtraction, and can be stored";
        UNASSIGNED: "a variable that was never assigned", "such a variable is 0";
    }
    "arithmetic" {
        SUM: "addition", "`+` adds";
        DIFFERENCE: "subtraction", "`-` subtracts its right operand from its left";
        PRODUCT: "multiplication", "`*` multiplies";
        QUOTIENT: "division", "`/` divides, and rounds toward zero";
        REMAINDER: "the remainder", "`%` gives the remainder of a division";
        ZERO: "the value 0", "0 is a value like any other";
        NEGATIVE: "a negative value", "values are signed, and negative ones come from subtraction";
        NEGATIVE_FACTOR: "multiplying a negative value", "values are signed";
        NEGATIVE_QUOTIENT: "dividing with a negative value",
            "`/` is signed, and rounds toward zero";
        NEGATIVE_REMAINDER: "the remainder of a negative value",
            "`%` is signed, so it gives 0 for a negative multiple of the divisor";
    }
    "precedence" {
        GROUP_AS_OPERAND: "parentheses around an operand",
            "an expression in parentheses is computed first";
        DIFFERENCE_CHAIN: "a chain of operators that starts with `-`", "`a - b - c` means `(a - b) - c`";
        AND_BEFORE_OR: "`&` next to `|`, without parentheses", "`&` binds tighter than `|`";
        ARITHMETIC_BEFORE_BITS: "arithmetic next to `&` or `|`, without parentheses",
            "arithmetic binds tighter than `&`, and `&` binds tighter than `|`";
    }
    "bits" {
        AND: "the operator `&`", "`&` is the bitwise and";
        OR: "the operator `|`", "`|` is the bitwise or";
        XOR: "the function `xor`", "`xor(a, b)` is the bitwise exclusive or";
        NOT: "the function `not`", "`not(a)` flips every bit, so `not(0)` is -1";
        SHIFT_LEFT: "shifting left", "`ls(a, n)` moves the bits of a by n places to the left";
        SHIFT_RIGHT: "shifting right", "`rs(a, n)` moves the bits of a by n places to the right";
        NEGATIVE_BITS: "the bits of a negative value", "values are in two's complement";
        SHIFT_BY_ZERO: "shifting by 0", "a shift by 0 changes nothing";
    }
    "rotates" {
        ROTATE: "rotating", "`lr` and `rr` rotate all the bits of an int";
        ROTATE_LEFT: "rotating left", "`lr(a, n)` rotates the bits of a by n places to the left";
        ROTATE_RIGHT: "rotating right", "`rr(a, n)` rotates the bits of a by n places to the right";
        ROTATE_WRAPS: "rotating bits around the end",
            "the bits that leave at one end come back at the other";
        ROTATE_NEGATIVE: "rotating a negative value",
            "a rotate moves the sign bit like any other, and never copies it";
        ROTATE_BY_ZERO: "rotating by 0", "a rotate by 0 changes nothing";
    }
    "calls" {
        CALL: "calling a function", "a call is an expression";
        CALL_AS_OPERAND: "a call as an operand", "a call is allowed wherever a value is";
        OPERATOR_IN_ARGUMENT: "an operator inside an argument", "an argument may be any expression";
        BRACKETS_IN_ARGUMENT: "parentheses around an argument", "an argument may be any expression";
        NESTED_CALL: "a call inside an argument", "an argument may be any expression";
        CALL_IN_SECOND_ARGUMENT: "a call inside a second argument",
            "an argument may be any expression";
    }
    "sizes" {
        TOKEN_COUNT: "a line of {} tokens", "a line may have 256 characters";
        VALUE_WIDTH: "a value of {} bits", "AdvCalc++ computes in 32 bits, and AdvCalc in 64";
    }
}
