# In ~/.bashrc: eval "$(shadelab completion bash)"
# The program answers "files" or "words", then one WORD<tab>HELP a line.
_shadelab() {
    local program=${1/#\~/$HOME} typed=$2 kind word
    COMPREPLY=()
    {
        read -r kind
        while IFS=$'\t' read -r word _; do
            # Bash replaces only what follows the last "=".
            if [[ $COMP_WORDBREAKS == *=* && $word == *=?* && $typed != *=* ]]; then
                [[ $word =~ ^.*=(.+)$ ]] && word=${BASH_REMATCH[1]}
            fi
            COMPREPLY+=("$word")
        done
    } <<<"$("$program" completion bash --line "${COMP_LINE:0:COMP_POINT}" 2>/dev/null)"
    if [[ $kind == files ]]; then
        compopt -o filenames 2>/dev/null
        while IFS= read -r word; do
            [[ -n $word ]] && COMPREPLY+=("$word")
        done <<<"$(compgen -f -- "${typed//\\/}")"
    elif [[ ${COMPREPLY[0]} == *= ]]; then
        compopt -o nospace 2>/dev/null
    fi
}
complete -F _shadelab shadelab
