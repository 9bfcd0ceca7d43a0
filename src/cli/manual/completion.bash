_@NAME@() {
    local current=$2 flag=$3 words
    # Bash splits --engine=kmp into three words.
    if [[ ${COMP_WORDS[COMP_CWORD]} == = ]]; then
        current= flag=${COMP_WORDS[COMP_CWORD-1]}=
    elif [[ $flag == = ]]; then
        flag=${COMP_WORDS[COMP_CWORD-2]}=
    fi
    # An empty reply makes bash offer files.
    COMPREPLY=()
    case $flag in
@VALUES@
        *)
            [[ $current == -* && " ${COMP_WORDS[*]:0:COMP_CWORD} " != *" -- "* ]] || return 0
            words="@FLAGS@" ;;
    esac
    compopt +o default +o bashdefault 2>/dev/null
    COMPREPLY=($(compgen -W "$words" -- "$current"))
}

complete -F _@NAME@ -o bashdefault -o default @NAME@
