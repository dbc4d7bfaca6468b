# Completion for teds and ncap. It learns commands and options from their --help as it goes.
# shellcheck shell=bash

# _lib1451_terms HEADING HELP: the first word of each item in that list.
_lib1451_terms() {
    sed -n "/^$1:/,/^\$/s/^  \([a-z][a-z-]*:\{0,1\}\).*/\1/p" <<<"$2"
}

# _lib1451_words TYPED WORD...
_lib1451_words() {
    local word
    for word in "${@:2}"; do
        [[ $word != "$1"* ]] || COMPREPLY+=("$word")
    done
}

# _lib1451_paths -f|-d TYPED
_lib1451_paths() {
    compopt -o filenames 2>/dev/null
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen "$1" -- "$2")
}

# _lib1451_argument OPTION TYPED HELP: fails unless the option takes an argument.
_lib1451_argument() {
    local line pattern='^  (-[[:alnum:]])?,? +(--[a-z0-9-]+) ([^ ]+) +(.*)' choices
    while IFS= read -r line; do
        [[ $line =~ $pattern && ($1 == "${BASH_REMATCH[1]}" || $1 == "${BASH_REMATCH[2]}") ]] || continue
        case "${BASH_REMATCH[3]} ${BASH_REMATCH[4]}" in
        DIR*) _lib1451_paths -d "$2" ;;
        FILE* | SITE*) _lib1451_paths -f "$2" ;;
        *': '*,*)
            # Help that ends in ": a, b, c" lists the choices.
            if [[ $line =~ :\ (([^ ,]+,\ )+[^ ,]+)$ ]]; then
                IFS=', ' read -ra choices <<<"${BASH_REMATCH[1]}"
                _lib1451_words "$2" "${choices[@]}"
            fi
            ;;
        esac
        return 0
    done <<<"$3"
    return 1
}

# _lib1451_operand PROGRAM TYPED HELP
_lib1451_operand() {
    local usage=${3%%$'\n'*} words
    if [[ $usage == *VERB* ]] && ((COMP_CWORD == 2)); then
        mapfile -t words < <(_lib1451_terms Verbs "$3")
        _lib1451_words "$2" "${words[@]}"
    elif [[ $COMP_WORDBREAKS == *:* && ${COMP_LINE:0:COMP_POINT} == *@(sim|pins):"$2" ]]; then
        _lib1451_paths -f "$2"
    elif [[ $usage == *LINK* && ${COMP_LINE:0:COMP_POINT} != *' --write '* ]]; then
        # Most commands take one link, and channels after it.
        [[ $usage == *LINK...* || ${COMP_LINE:0:COMP_POINT} != *:* ]] || return 0
        mapfile -t words < <(_lib1451_terms Links "$("$1" --help 2>/dev/null)")
        _lib1451_words "$2" "${words[@]}"
        compopt -o nospace 2>/dev/null
    elif [[ $usage == *FILE* || $3 == *' a file'* ]]; then
        _lib1451_paths -f "$2"
    fi
}

_lib1451() {
    local program=${1/#\~\//$HOME/} typed=$2 previous=$3 help words
    COMPREPLY=()
    if ((COMP_CWORD == 1)); then
        mapfile -t words < <(_lib1451_terms Commands "$("$program" --help 2>/dev/null)")
        _lib1451_words "$typed" "${words[@]}" --help --version
        return 0
    fi
    help=$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null) || return 0

    # Bash splits --option=value into three words.
    [[ $previous != = ]] || previous=${COMP_WORDS[COMP_CWORD - 2]}
    if [[ $previous == -* ]] && _lib1451_argument "$previous" "$typed" "$help"; then
        return 0
    elif [[ $typed == -* ]]; then
        mapfile -t words < <(sed -n 's/^  .\{4\}\(--[a-z0-9-]*\).*/\1/p' <<<"$help")
        _lib1451_words "$typed" "${words[@]}"
    else
        _lib1451_operand "$program" "$typed" "$help"
    fi
}

complete -F _lib1451 teds ncap
