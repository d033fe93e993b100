# Bash completion for orbcheck. Commands, flags and models come from the program itself.

_orbcheck_words() {
    local program=$1 command=$2 previous=$3 word=$4
    case $previous in
    --model) "$program" list models | awk 'NR > 1 && $1 ~ /[0-9]/ { print $1 }' ;;
    --allow) echo outputs nvm link permanent ;;
    --format) echo text jsonl csv html ;;
    --layer) echo commands bytes ;;
    --target) [[ $word == [/.~]* ]] || echo sim sim:i2c i2c: tcp: rfc2217: exec: ;;
    list) echo models commands vectors ports formats diagnostics faults ;;
    "$program" | help) "$program" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p' ;;
    *) [[ $word != -* ]] || "$program" "$command" --help | grep -oE -- '^  (-., )?--[a-z0-9-]+' |
        grep -oE -- '--.*' ;;
    esac 2>/dev/null
}

_orbcheck() {
    mapfile -t COMPREPLY < <(compgen -W "$(_orbcheck_words "$1" "${COMP_WORDS[1]}" "$3" "$2")" -- "$2")
}

complete -o default -F _orbcheck orbcheck
