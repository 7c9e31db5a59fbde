#!/bin/sh
# This is an IFJ20 compiler with planted bugs.

# shellcheck source=tests/planted/common.sh
. "${0%/*}/common.sh"
source=input.go
cat > "$source"

for bug; do
    case $bug in
    raw_hash) # `#` in a string
        recode 's/\\035/#/g' ;;
    signed_bytes) # above 7F
        miscompile 's/\\x[89a-fA-F][0-9a-fA-F]/?/g' ;;
    tab_is_letter) # `\t`
        miscompile 's/([^\\])\\t/\1t/g' ;;
    signed_exponent) # exponent with a sign
        has '[0-9][eE][+-][0-9]' && exit 1 ;;
    comment_of_stars) # comment
        misread 's,\*\*/,** /,' ;;
    no_shadowing) # hides
        miscompile ':again; N; $!b again; s/(\n  (\w+) := [^\n]*(\n  [^\n]*)*\n {4,}\2) :=/\1 =/' ;;
    defvar_in_loop) # definition inside a loop
        sed -En '/^  for .*\{$/,/^  \}/p' "$source" | grep -Eq '^ {4,}\w+ :=' &&
            recode '/^LABEL main$/a DEFVAR GF@again\nDEFVAR GF@again' ;;
    return_in_main) # `return` in `main`
        miscompile '/^func main/,/^\}/{/^ *return$/d}' ;;
    blank_target) # the target `_`
        has '^ *_ = ' && exit 3 ;;
    float_division) # dividing floats
        recode 's/^( *)DIV /\1IDIV /' ;;
    unchecked_divisor) # by zero
        recode '/JUMPIFEQ !exit9/d' ;;
    folds_zero_minus) # from 0
        miscompile 's/= 0 - ([a-z]\w*)$/= \1/' ;;
    less_or_equal) # `<=`
        miscompile '/"[^"]*<=/!s/<=/</g' ;;
    double_brackets) # parentheses around a single value
        has '(=|[-+*/(]) *\(\w+\)' && exit 2 ;;
    swap_in_turn) # reads its own targets
        miscompile 's/^( *)(\w+), (\w+) = (\w+), (\w+)$/\1\2 = \4\n\1\3 = \5/' ;;
    ord_at_length) # `ord` outside
        miscompile 's/\bord\(([^,()]*),/ord(\1 + "?",/' ;;
    long_string) # string of
        has '"[^"]{256}' && crash ;;
    empty_for) # empty clause
        has 'for ;' && hang ;;
    dead_code_unchecked) # after `return`
        misread '/^func main/,/^\}/{/^  return$/,/^\}/{/^  return$|^\}/!d}}' ;;
    later_functions_unchecked) # defined later
        sed -n '/^func main/,$p' "$source" | grep -q '^func f' &&
            on_diagnostic 'E0303|E0301.*argument' 0 ;;
    wrong_code_for_types) # faults of types
        on_diagnostic 'E030[12]\]: cannot apply|E0301.*condition' 7 ;;
    redefinition_accepted) # twice in one scope
        has '^func f|_ :=' || on_diagnostic 'no new variable' 0 ;;
    bad_escape_crashes) # unknown escape
        has '"[^"\\]*\\[^"\\ntxX]' && crash ;;
    esac
done

advcalc emit ifjcode -O0 "$source" -o code 2> diagnostics
exit_status $? || exit
[ ! -f code ] || sed -E "$recoding" code
