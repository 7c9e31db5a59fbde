#!/bin/sh
# This is a UDF compiler with planted bugs.

# shellcheck source=tests/planted/common.sh
. "${0%/*}/common.sh"
source=file.udf

for bug; do
    case $bug in
    flat_comments) # comment inside another
        has '/\*[^/]*/\*' && exit 1 ;;
    decimal_escapes) # hexadecimal escape
        miscompile 's/\\([1-9])[0-9a-f]/\\3\1/g' ;;
    quotient_for_remainder) # remainder
        miscompile '/"/!s,%,/,g' ;;
    real_negation) # negating a real
        recode '/xor dword \[esp\+4\], 0x80000000/d' ;;
    or_equal) # `<=`
        miscompile 's/>=/>/g' ;;
    continue_breaks) # `continue`
        miscompile 's/\bcontinue\b/break/' ;;
    elif_is_if) # `elif`
        miscompile 's/\belif\b/if/g' ;;
    sizeof_real) # `sizeof`
        miscompile 's/sizeof\([0-9]+\.[0-9]+\)/4/g' ;;
    rank_is_capacity) # `rank`
        miscompile 's/\.rank\b/.capacity/g' ;;
    missing_extern) # `**`
        recode '/^extern .tensor_matmul/d' ;;
    break_anywhere) # outside a loop
        on_diagnostic 'must be inside' 0 ;;
    esac
done

udf "$source" 2> diagnostics
exit_status $? || exit
[ ! -f file.asm ] || sed -Ei "$recoding" file.asm
