//! The features of IFJ20 programs.

pub(super) use crate::judge::reference::feature::*;

features! {
    "layout" {
        TAB: "a tab", "spaces and tabs are allowed between any two tokens";
        NO_SPACES: "an operator without spaces around it", "tokens need no spaces between them";
        ODD_SPACE: "a space in an unusual place",
            "spaces and tabs are allowed between any two tokens";
        BLANK_LINE: "a blank line", "blank lines are allowed between statements and functions";
        BEFORE_PROLOGUE: "a line before `package main`", "blank lines and comments may come first";
        LINE_BREAK: "a line break after an operator or a comma",
            "with FUNEXP, the statement continues on the next line";
    }
    "comments" {
        LINE_COMMENT: "a `//` comment",
            "it runs to the end of the line, and the line ending still counts";
        BLOCK_COMMENT: "a `/* */` comment", "it counts as a space";
        COMMENT_IN_STATEMENT: "a comment inside a statement", "a `/* */` comment counts as a space";
        LONG_COMMENT: "a comment of several lines", "a `/* */` comment may span lines";
        ODD_COMMENT: "a comment that is empty, or contains `*`, `/` or a quote",
            "a comment ends only at the first `*/`, or for `//` at the end of the line";
        STARS_END_COMMENT: "a comment that ends in `**/`", "a comment ends at the first `*/`";
    }
    "names" {
        DIGIT_IN_NAME: "a digit in a name", "a name may have digits after its first character";
        UNDERSCORE_IN_NAME: "`_` in a name", "a name may have `_` anywhere";
    }
    "numbers" {
        FLOAT: "a float64", "floats are doubles, and print as C's `%a`";
        LONG_FLOAT: "a float that needs double precision", "a literal is the nearest double";
        ZERO_POINT: "a float that starts with 0", "`0.5` and `0e1` are floats";
        EXPONENT: "a float with an exponent", "`2e3`, `2E3` and `2.5e3` are floats";
        ODD_EXPONENT: "an exponent with a sign or a leading zero",
            "an exponent may have a sign and leading zeros";
        BINARY: "a binary literal", "with BASE, `0b` or `0B` starts one";
        OCTAL: "an octal literal", "with BASE, `0o` or `0O` starts one";
        HEXADECIMAL: "a hexadecimal literal", "with BASE, `0x` or `0X` starts one";
        UNDERSCORE_IN_NUMBER: "`_` between digits", "with BASE, it is ignored";
    }
    "strings" {
        STRING: "a string", "a string is a sequence of bytes";
        EMPTY_STRING: "the empty string", "`\"\"` is a string, and `string@` in IFJcode20";
        SPACE_IN_STRING: "a space in a string", "IFJcode20 needs it as `\\032`";
        HASH_IN_STRING: "`#` in a string", "IFJcode20 needs it as `\\035`";
        PUNCTUATION_IN_STRING: "punctuation in a string",
            "a string may contain any byte from 32 up; only `\"` and `\\` need an escape";
        ESCAPE: "an escape in a string", "the escapes are `\\\"`, `\\\\`, `\\n`, `\\t` and `\\xHH`";
        LINE_FEED_ESCAPE: "the escape `\\n`", "it is a line feed, `\\010` in IFJcode20";
        TAB_ESCAPE: "the escape `\\t`", "it is a tab, `\\009` in IFJcode20";
        QUOTE_ESCAPE: "the escape `\\\"`", "it is a quote, and does not end the string";
        BACKSLASH_ESCAPE: "the escape `\\\\`", "it is one backslash, `\\092` in IFJcode20";
        HEX_ESCAPE: "the escape `\\xHH`", "exactly two hexadecimal digits give one byte";
        HEX_LETTER: "a letter in a `\\x` escape", "hexadecimal digits may be of either case";
        HEX_SPECIAL: "a `\\x` escape for a byte that IFJcode20 must escape",
            "the bytes 0 to 32, 35 and 92 are written as `\\ddd`, in decimal";
        HEX_HIGH: "a `\\x` escape above 7F", "`\\x` takes any byte from 00 to FF";
        HEX_ZERO: "the escape `\\x00`", "`\\x` takes any byte from 00 to FF";
        STRING_LENGTH: "a string of {} bytes", "a string may have any length";
        JOINING: "joining strings", "`+` joins two strings";
        NESTED_JOINING: "joining the result of another join", "`+` joins any two strings";
    }
    "arithmetic" {
        SUM: "addition", "`+` adds";
        DIFFERENCE: "subtraction", "`-` subtracts its right operand from its left";
        PRODUCT: "multiplication", "`*` multiplies";
        DIVISION: "division", "`/` divides two ints or two floats";
        INT_DIVISION: "dividing ints", "it rounds toward zero, and needs `IDIV`";
        FLOAT_DIVISION: "dividing floats", "it needs `DIV`";
        COMPUTED_RIGHT_OPERAND: "an operation or parentheses to the right of `-` or `/`",
            "the operands keep their order, whichever of them is computed first";
        NEGATIVE: "a negative value", "numbers are signed";
        NEGATIVE_DIVISION: "dividing with a negative int", "`/` rounds toward zero";
        CONSTANTS: "an operator between two constants", "constant folding must not change a result";
        ZERO_OR_ONE: "0 or 1 as an operand", "simplifying must not change a result";
        FROM_ZERO: "subtracting a variable from 0", "`0 - x` is not `x`, though `x - 0` is";
        ZERO_DIVIDEND: "dividing zero", "only a zero divisor is an error";
        ZERO_DIVISOR: "dividing by zero", "the program ends with the status 9, not 57";
        FLOAT_ZERO_DIVISOR: "dividing a float by zero",
            "the program ends with the status 9, not 57";
        SIGN: "a sign", "with UNARY, `+` and `-` may come before a numeric expression";
        SIGN_AFTER_OPERATOR: "a sign after an operator", "a sign binds tighter than any operator";
    }
    "conditions" {
        IF: "`if`", "one of its blocks runs";
        EQUALITY: "`==` or `!=`", "they compare two values of one type";
        UNEQUAL: "the operator `!=`", "it is the opposite of `==`";
        ORDER: "`<` or `>`", "they compare two ints, floats or strings";
        OR_EQUAL: "`<=` or `>=`", "they are also true for equal operands";
        EQUAL_OPERANDS: "`<=` or `>=` with equal operands", "they are true for equal operands";
        STRING_COMPARISON: "comparing strings", "strings compare byte by byte";
        FLOAT_COMPARISON: "comparing floats", "two floats can be compared";
        CONDITION_IN_BRACKETS: "a condition in parentheses", "any expression may be in parentheses";
        ARITHMETIC_IN_CONDITION: "arithmetic inside a comparison",
            "each side of a comparison may be any expression";
        CONSTANT_CONDITION: "a condition without variables",
            "removing a branch that never runs must not change a result";
        EMPTY_BLOCK: "an empty block", "a block may have no statement";
        NESTED_IF: "an `if` inside another", "blocks nest freely";
        AFTER_IF: "a statement after an `if`", "the program continues there after either block";
        SECOND_IF: "several `if` statements", "each one needs its own labels";
        NO_ELSE: "`if` without `else`", "with BOOLTHEN, `else` is optional";
        ELSE_IF: "`else if`", "with BOOLTHEN, the first branch with a true condition runs";
        BOOL: "a bool value", "with BOOLTHEN, bools are values, and print as `true` or `false`";
        NOT: "the operator `!`", "with BOOLTHEN, it negates a bool";
        AND: "the operator `&&`", "it is true if both operands are";
        OR: "the operator `||`", "it is true if either operand is";
    }
    "variables" {
        DEFINITION: "defining a variable", "`:=` makes a variable of its value's type";
        ASSIGNMENT: "assigning to a variable", "`=` stores a value of the variable's type";
        ASSIGNED_RESULT: "assigning the result of a call", "each target gets the result at its position";
        COMPOUND: "a compound assignment", "with UNARY, `x op= e` means `x = x op (e)`";
        SEVERAL_TARGETS: "assigning several values",
            "each target gets the value at the same position";
        SWAP: "an assignment that reads its own targets",
            "all values are computed before any is stored";
        BLANK: "the target `_`", "it accepts a value of any type, and discards it";
        BLANK_RESULT: "`_` as a target of a call", "it discards the result at its position";
        BLANK_INPUT: "`_` as the first target of an input function",
            "the call reads a line, and `_` discards the result at its position";
        ASSIGNMENT_IN_ELSE: "an assignment in an `else` block",
            "it takes effect only if that block runs";
        SEVERAL_DEFINITIONS: "`:=` with several names",
            "with MULTIVAL, it defines those that are new";
        PARTLY_NEW: "`:=` with an existing name and a new one",
            "the existing variable is only assigned to";
    }
    "scopes" {
        INNER_DEFINITION: "a definition inside a block",
            "the variable exists until the end of the block";
        NAME_REUSED: "one name in separate blocks", "each definition makes a variable of its own";
        SHADOWING: "a variable that hides an outer one",
            "a definition in an inner block makes a new variable, and leaves the outer one alone";
        READS_HIDDEN: "a definition that reads the variable which it hides",
            "a variable is visible only from the end of its definition";
        USE_BEFORE_HIDING: "an outer variable that a block uses before it hides it",
            "a variable is visible only from the end of its definition";
        HIDES_FUNCTION: "a variable with a function's name", "a variable may hide a function";
    }
    "loops" {
        FOR: "`for`", "the body and the last clause run while the condition is true";
        FOR_DEFINITION: "a definition in the header of `for`",
            "it runs once, in a scope of its own";
        FOR_WITHOUT_CLAUSE: "`for` with an empty clause", "the first and the last are optional";
        SECOND_FOR: "several `for` statements", "each one needs its own labels";
        IF_IN_LOOP: "an `if` inside a loop", "blocks nest freely";
        NESTED_LOOP: "a loop inside another", "blocks nest freely";
        CALL_IN_LOOP: "a call inside a loop", "it may run many times, but a `DEFVAR` only once";
        DEFINITION_IN_LOOP: "a definition inside a loop",
            "each iteration has a new variable, but a `DEFVAR` may run only once";
        PARAMETER_IN_LOOP: "a parameter that is read in a loop",
            "a parameter is visible in the whole function";
        BLOCK_DEPTH: "blocks nested {} deep", "blocks nest to any depth";
    }
    "functions" {
        FUNCTION: "a function besides `main`", "a program may define any functions";
        CALL: "calling a function", "the function runs, and then the caller continues";
        ARGUMENT: "passing an argument", "arguments are passed by value";
        SEVERAL_ARGUMENTS: "passing several arguments",
            "each parameter gets the value at the same position";
        STRING_ARGUMENT: "a string literal as an argument", "it needs the same escapes as in `print`";
        PARAMETER_COUNT: "{} parameters or results", "there is no limit on their number";
        RESULT: "a function's result", "`return` passes it to the caller";
        SEVERAL_RESULTS: "a function with several results",
            "each target gets the value at the same position";
        EMPTY_RESULTS: "an empty list of results", "`func f() ()` has no result";
        LATER_FUNCTION: "calling a function that is defined later", "functions may be in any order";
        CHANGED_PARAMETER: "assigning to a parameter",
            "a parameter is a local variable of the function";
        BARE_RETURN: "`return` without a value", "it leaves a function that has no results";
        EARLY_RETURN: "`return` inside a block", "it leaves the function at once";
        RETURN_IN_LOOP: "`return` inside a loop", "it leaves the function at once";
        RETURN_IN_MAIN: "`return` in `main`", "it ends the program with the status 0";
        NO_LAST_RETURN: "a function that ends in `if`, with `return` in each branch",
            "no `return` is needed at the end, if every path has one";
        AFTER_RETURN: "a statement after `return`", "unreachable code is legal";
        RECURSION: "recursion", "each call has variables of its own";
        NAMED_RESULTS: "named results",
            "with MULTIVAL, they start at zero, and `return` returns them";
        EXPRESSION_ARGUMENT: "an expression as an argument",
            "with FUNEXP, an argument may be any expression";
        CALL_IN_EXPRESSION: "a call inside an expression", "with FUNEXP, a call is a value";
        NESTED_CALL: "a call inside an argument", "with FUNEXP, a call is a value";
    }
    "built-ins" {
        PRINT_SEVERAL: "`print` with several arguments",
            "it writes them in order, with nothing between them";
        PRINT_NOTHING: "`print` without arguments", "it takes any number of values";
        INT2FLOAT: "`int2float`", "it returns the float of the same value";
        FLOAT2INT: "`float2int`", "it rounds toward zero";
        LEN: "`len`", "it counts a string's bytes";
        SUBSTR: "`substr`", "`substr(s, i, n)` returns n bytes from the index i, and the flag 0";
        SUBSTR_CUT: "`substr` with a count past the end of the string",
            "it returns the rest, and the flag 0";
        SUBSTR_FAILS: "`substr` with a bad index or count", "it returns the error flag 1";
        ORD: "`ord`", "`ord(s, i)` returns the byte at the index i, and the flag 0";
        ORD_FAILS: "`ord` outside the string", "it returns the error flag 1";
        CHR: "`chr`", "`chr(i)` returns the string of that byte, from 0 to 255, and the flag 0";
        CHR_FAILS: "`chr` outside 0 to 255", "it returns the error flag 1";
        INPUT: "reading input", "each call reads a line, and returns its value and the flag 0";
        INPUT_INT: "`inputi`", "it reads a line as an int";
        INPUT_FLOAT: "`inputf`", "it reads a line as a float";
        INPUT_STRING: "`inputs`", "it reads a line, without its line feed";
        INPUT_BOOL: "`inputb`", "with BOOLTHEN, it reads a line as a bool";
        INPUT_FAILS: "input that is missing or is not a number",
            "the call returns the error flag 1";
        SECOND_BUILTIN: "calling one built-in in several places",
            "its labels and variables may be defined only once";
    }
}
