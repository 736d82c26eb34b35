#compdef shadelab
# In ~/.zshrc, after compinit: eval "$(shadelab completion zsh)"
# The program answers "files" or "words", then one WORD<tab>HELP a line.
_shadelab() {
    local -a lines found suffix
    lines=("${(@f)$(${~words[1]} completion zsh --line "${words[1,CURRENT-1]} $PREFIX" 2>/dev/null)}")
    found=("${(@)${(@)lines[2,-1]//:/\\:}/$'\t'/:}")
    [[ $lines[2] == *=$'\t'* ]] && suffix=(-S '')
    _describe shadelab found "${suffix[@]}"
    [[ $lines[1] == files ]] && _files
    return 0
}
if [[ $funcstack[1] == _shadelab ]]; then
    _shadelab
else
    compdef _shadelab shadelab
fi
