#!/bin/sh
# This is an AdvCalc++ transpiler with planted bugs.

# shellcheck source=tests/planted/common.sh
. "${0%/*}/common.sh"
source=file.adv
errors=

for bug; do
    case $bug in
    signed_rotate) # rotating a negative value
        recode 's/lshr/ashr/' ;;
    rotate_by_zero) # rotating by 0
        has '(lr|rr)\([^(),]*, ?0\)' && kill -FPE $$ ;;
    unsigned_division) # dividing with a negative value
        recode 's/sdiv/udiv/' ;;
    or_binds_tighter) # `&` next to `|`
        has '&.*\||\|.*&' &&
            miscompile '/[^ ]/{s/\(/((/g; s/\)/))/g; s/[,&]/)&(/g; s/^([^=]*=)?(.*)/\1(\2)/}' ;;
    minus_groups_right) # chain
        miscompile 's/(^|[(=,] *)(\w+ *- *)(\w+ *- *\w+)( *($|[),]))/\1\2(\3)\4/' ;;
    short_names) # prefix of length 8
        misread 's/([a-zA-Z]{8})[a-zA-Z]+/\1/g' ;;
    names_ignore_case) # only in case
        recode 's/%[a-zA-Z]+/\L&/g' ;;
    few_tokens) # tokens
        has '^( *([a-zA-Z]+\b|[0-9]+\b|[^a-zA-Z0-9 ])){65}' && crash ;;
    few_digits) # 9 digits
        misread 's/([0-9]{8})[0-9]+/\1/g' ;;
    few_variables) # 65 different names
        [ "$(grep -Eo '^ *[a-zA-Z]+ *=' "$source" | tr -d ' ' | sort -u | wc -l)" -gt 64 ] && crash ;;
    second_alloca) # again
        recode '/alloca/d; s/^store i32 .*, i32\* (%\w+)$/\1 = alloca i32\n&/' ;;
    register_named_tmp) # generated code may use
        recode '/^define/a %tmp = add i32 0,0' ;;
    slow_nesting) # nested
        has '(\([^()]*){12}' && hang ;;
    last_line_lost) # without a line feed
        [ -n "$(tail -c 1 "$source")" ] && misread "\$d" ;;
    unary_minus) # sign
        misread 's/(^|[(=,]) *-/\10-/g' ;;
    unclosed_bracket) # not closed
        has '^[^()]*\([^()]*$' && crash ;;
    first_error_only) # after another error
        errors=1q ;;
    esac
done

advcalc2ir "$source" | sed "$errors"
[ ! -f file.ll ] || sed -Ei "$recoding" file.ll
