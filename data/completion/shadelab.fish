# In config.fish: shadelab completion fish | source
# The program answers "files" or "words", then one WORD<tab>HELP a line.
function __shadelab_complete
    set -l program (string replace -r '^~' $HOME -- (commandline -opc)[1])
    set -l lines ($program completion fish --line (commandline -pc | string join ' ') 2>/dev/null)
    string join \n -- $lines[2..]
    if test "$lines[1]" = files
        __fish_complete_path (commandline -ct)
    end
end
complete -c shadelab -f -a '(__shadelab_complete)'
