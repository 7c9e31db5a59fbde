# shellcheck shell=sh
# What the compilers with planted bugs share. Each is advcalc, with its source, its code or its
# verdict tampered with. Its arguments name the bugs; behind each name in its list stands a part of
# the title that the judge should give it.

export LC_ALL=C
source=
recoding=
reporting=

# Whether a line of the source matches.
has() { grep -Eq -- "$1" "$source"; }

# A bug of the lexer or the parser: the source is read as if it were edited so.
misread() { sed -Ei "$1" "$source"; }

# A bug of the code generator: the same, but only for a valid program.
miscompile() {
    sed -E "$1" "$source" > "edited.$source"
    if ! cmp -s "$source" "edited.$source" && advcalc check "$source" > /dev/null 2>&1; then
        mv "edited.$source" "$source"
    fi
}

# Edits the generated code.
recode() { recoding="$recoding$1
"; }

# If advcalc's first report matches, the status is this instead.
on_report() { reporting="$reporting/$1/{s/.*/$2/p;q}
"; }

# The status for the reports in the file `reports`, where advcalc's own is given.
verdict() {
    changed=${reporting:+$(head -n 1 reports | sed -En "$reporting")}
    return "${changed:-$1}"
}

crash() { kill -SEGV $$; }

hang() { exec sleep 1000; }
