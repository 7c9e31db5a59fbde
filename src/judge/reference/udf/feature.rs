//! The features of UDF programs.

pub(super) use crate::judge::reference::feature::*;

features! {
    "lexical rules" {
        LINE_COMMENT: "a `//` comment", "it runs to the end of the line";
        BLOCK_COMMENT: "a `/* */` comment", "it is allowed between any two tokens";
        NESTED_COMMENT: "a comment inside another", "`/* */` comments nest";
        UNDERSCORE_IN_NAME: "`_` in a name", "a name has letters, digits and `_`";
        HEXADECIMAL: "a hexadecimal literal", "`0x` starts one, with digits of either case";
        BARE_POINT: "a real with digits on only one side of its point", "`2.` and `.25` are reals";
        EXPONENT: "a real with an exponent", "`4e2` and `1.5E-3` are reals";
    }
    "strings" {
        STRING: "a string", "its bytes pass through unchanged";
        EMPTY_STRING: "the empty string", "`\"\"` is a string";
        COMMENT_IN_STRING: "a comment delimiter in a string", "no comment starts inside a string";
        ESCAPE: "an escape in a string",
            "`\\n`, `\\r`, `\\t`, `\\\"` and `\\\\` stand for one byte";
        HEX_ESCAPE: "a hexadecimal escape", "`\\` and one or two hexadecimal digits give that byte";
        ZERO_ESCAPE: "the escape `\\0`", "it ends the string";
        JOINED_STRINGS: "adjacent string literals", "they join into one";
        STRING_LENGTH: "a string of {} bytes", "a string may have any length";
    }
    "arithmetic" {
        SUM: "addition", "`+` adds";
        DIFFERENCE: "subtraction", "`-` subtracts its right operand from its left";
        PRODUCT: "multiplication", "`*` multiplies";
        QUOTIENT: "division", "`/` on two ints gives an int, and otherwise a real";
        REMAINDER: "the remainder", "`%` gives the remainder of two ints";
        NEGATION: "the sign `-`", "it negates an int, a real or a tensor";
        PLUS_SIGN: "the sign `+`", "it does not change its operand";
        SIZEOF: "`sizeof`", "it is 8 for a real, 8 for each cell of a tensor, and otherwise 4";
    }
    "reals" {
        REAL: "a real", "reals are doubles, and take 8 bytes";
        REAL_ARITHMETIC: "arithmetic on reals", "it needs the instructions for doubles";
        REAL_NEGATION: "negating a real", "it needs `DNEG`";
        REAL_COMPARISON: "comparing reals", "it needs `DCMP`";
        CONVERSION: "an int where a real is needed",
            "an int converts to a real, as an operand, a stored value, an argument or a result";
    }
    "conditions" {
        IF: "`if`", "a condition is true if it is not zero";
        ELSE: "`else`", "it runs if no condition is true, and belongs to the nearest `if`";
        ELIF: "`elif`", "the first branch with a true condition runs";
        EQUALITY: "`==` or `!=`", "a comparison gives 0 or 1";
        ORDER: "`<` or `>`", "a comparison gives 0 or 1";
        OR_EQUAL: "`<=` or `>=`", "they are also true for equal operands";
        NOT: "the operator `~`", "it is the logical not, and gives 0 or 1";
        NOT_BEFORE_OPERATION: "`~` before an operation",
            "`~` has lower precedence than comparisons and arithmetic";
        AND: "the operator `&&`", "it gives 1 if both operands are true";
        OR: "the operator `||`", "it gives 1 if either operand is true";
        SHORT_CIRCUIT: "a right operand of `&&` or `||` with side effects",
            "it is evaluated only if the left operand does not determine the result";
    }
    "variables" {
        LOCAL: "a local variable", "it keeps its value until the end of its block";
        ASSIGNMENT: "an assignment", "`=` stores a value";
        ASSIGNMENT_AS_VALUE: "an assignment as a value", "its value is the value that it stores";
        AUTO: "an `auto` variable", "it takes the type of its initialiser";
        INNER_DECLARATION: "a declaration in an inner block",
            "it needs its own space in the stack frame";
        SHADOWING: "a name that hides an outer one",
            "the inner declaration applies only in its block";
        GLOBAL: "a global variable", "it lives for the whole run";
        BARE_GLOBAL: "a global without an initialiser", "it starts at zero";
        GLOBAL_TENSOR: "a global tensor", "it is created before `udf` starts";
    }
    "loops" {
        FOR: "`for`", "it works as in C";
        FOR_LIST: "several items in a clause of `for`", "they are evaluated from left to right";
        FOR_WITHOUT_CLAUSE: "`for` with an empty clause", "each clause is optional";
        FOR_WITHOUT_CONDITION: "`for` without a condition", "an empty condition is true";
        NESTED_LOOP: "a loop inside another", "`break` and `continue` act on the innermost";
        BREAK: "`break`", "it leaves the innermost loop";
        CONTINUE: "`continue`", "it continues with the last clause of the innermost loop";
    }
    "functions" {
        CALL: "calling a function", "the function runs, and then the caller continues";
        ARGUMENT: "passing an argument", "arguments are passed by value";
        SEVERAL_ARGUMENTS: "passing several arguments",
            "each parameter gets the value at the same position";
        REAL_ARGUMENT: "passing a real", "it takes 8 bytes of the stack";
        REAL_RESULT: "returning a real", "it is returned in `st0`";
        VOID: "a `void` function", "it returns nothing";
        AUTO_RESULT: "an `auto` function", "its result has the type of its first `return`";
        DROPPED_VALUE: "a statement whose value is not used", "any expression may be a statement";
        EARLY_RETURN: "`return` inside another statement", "it leaves the function at once";
        RECURSION: "recursion", "each call has variables of its own";
        HEADER: "a function's header without a body", "it declares the function, and has no `;`";
    }
    "pointers" {
        NULL: "`nullptr`", "it converts to any pointer type";
        ADDRESS: "taking an address", "`x?` is the address of x";
        INDEX: "indexing a pointer", "`p[i]` is i elements after p";
        OBJECTS: "`objects`", "it reserves space for that many elements of the pointer's type";
        REAL_ELEMENT: "a pointer to reals", "each element takes 8 bytes";
        POINTER_ARITHMETIC: "adding to a pointer", "it moves by whole elements";
        POINTER_DIFFERENCE: "subtracting pointers", "it counts elements, not bytes";
    }
    "tensors" {
        TENSOR: "a tensor", "its cells are reals, in row-major order";
        MATRIX: "a tensor of several dimensions", "the last coordinate varies fastest";
        ZERO_TENSOR: "a tensor without an initialiser", "it is a new tensor of zeros";
        CELL: "a tensor's cell", "`t@(i, j)` is a real that can be read and assigned";
        TENSOR_ARGUMENT: "passing a tensor", "the function gets a reference to it";
        CELLWISE: "arithmetic on two tensors", "it works cell by cell";
        SCALAR: "arithmetic on a tensor and a number",
            "the operation is applied to the number and each cell";
        SCALAR_ON_LEFT: "a number to the left of a tensor",
            "the order of the operands matters: `6 / [2, 3]` is `[3, 2]`";
        TENSOR_NEGATION: "negating a tensor", "it negates each cell";
        TENSOR_EQUALITY: "comparing tensors", "it gives one int, 0 or 1";
        CONTRACTION: "the operator `**`", "it sums over the last dimension of a and the first of b";
        RESHAPE: "`reshape`", "it returns a copy with the same order of cells";
        CAPACITY: "`capacity`", "it is the number of cells";
        RANK: "`rank`", "it is the number of dimensions";
        DIMENSIONS: "`dim` or `dims`", "they return the dimensions, counted from 0";
    }
}
