#!/bin/sh
# This is an AdvCalc interpreter with planted bugs.

# shellcheck source=tests/planted/common.sh
. "${0%/*}/common.sh"
source=input.calc
cat > "$source"

for bug; do
    case $bug in
    narrow_output) # bits
        recode 's/[0-9]{5}([0-9]{10})/\1/' ;;
    rotate_is_shift) # round the end
        miscompile 's/\blr *\(/ls(/g' ;;
    not_negates) # `not`
        miscompile 's/\bnot *\(/xor(0, /g' ;;
    and_is_product) # `&`
        miscompile 's/&/*/g' ;;
    comment_line) # only a comment
        misread 's/^ *%.*/+/' ;;
    trailing_space) # end of a line
        misread '/%/!s/([^ ]) +$/\1 +/' ;;
    short_lines) # characters
        has '.{101}' && crash ;;
    names_like_functions) # starts like a reserved word
        misread 's/\b(xor|not|ls|rs|lr|rr)[a-zA-Z]+/\1/g' ;;
    error_spills) # an error before
        recode '/Error!/{n;s/[0-9]+/Error!/}' ;;
    spaces_dropped) # two values
        misread 's/([0-9]) +([0-9])/\1\2/g' ;;
    esac
done

advcalc < "$source" | sed -E "$recoding"
