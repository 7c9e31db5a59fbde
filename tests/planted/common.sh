# shellcheck shell=sh
# The compilers with planted bugs share these functions. Each compiler is advcalc, with its input,
# its generated code or its exit status tampered with. A compiler's arguments name the bugs to plant.
# In its `case` statement, the comment after each bug's name is a part of the title that the judge's
# finding should have.

export LC_ALL=C
source=
recoding=
status_rules=

# Succeeds if a line of the source matches the pattern.
has() { grep -Eq -- "$1" "$source"; }

# Simulates a bug in the lexer or the parser, by editing the source with a sed script.
misread() { sed -Ei "$1" "$source"; }

# Simulates a bug in the code generator, by editing the source only if the program is valid.
miscompile() {
    sed -E "$1" "$source" > "edited.$source"
    if ! cmp -s "$source" "edited.$source" && advcalc check "$source" > /dev/null 2>&1; then
        mv "edited.$source" "$source"
    fi
}

# Adds a sed command that edits the generated code.
recode() { recoding="$recoding$1
"; }

# Changes the exit status to $2 if advcalc's first diagnostic matches the pattern $1.
on_diagnostic() { status_rules="$status_rules/$1/{s/.*/$2/p;q}
"; }

# Returns the exit status for the file `diagnostics`. $1 is advcalc's own status.
exit_status() {
    changed=${status_rules:+$(head -n 1 diagnostics | sed -En "$status_rules")}
    return "${changed:-$1}"
}

crash() { kill -SEGV $$; }

hang() { exec sleep 1000; }
