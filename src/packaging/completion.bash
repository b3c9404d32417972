# The program's own table of commands gives the candidates.
_eigenshim() {
    local line=${COMP_LINE:0:COMP_POINT} candidate
    COMPREPLY=()
    while IFS= read -r candidate; do
        if [[ $candidate == :files ]]; then
            compopt -o filenames 2>/dev/null
            mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -f -- "$2")
        else
            COMPREPLY+=("$candidate")
        fi
    done < <("$1" --complete "${line#*[[:space:]]}" 2>/dev/null)
}
complete -F _eigenshim eigenshim
