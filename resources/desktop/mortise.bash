# Completion for mortise. The flags come from its help, and the objects from the file.

_mortise() {
    local program=$1 word=$2 previous=$3 command=${COMP_WORDS[1]} index
    local models='g|asc|stp|step|p21|igs|iges|stl|obj|ply|off|3mf'
    [[ $COMP_CWORD -gt 1 && $command =~ ^(convert|shoot|render|analyze)$ ]] || command=
    local help
    help=$("$program" $command --help 2>/dev/null)

    if [[ $word == -* ]]; then
        _mortise_offer < <(grep -oP '^  \K-\S+' <<<"$help" | tr , '\n')
        return
    fi

    # The words so far that are neither flags nor their values.
    local plain=()
    for ((index = ${#command} ? 2 : 1; index < COMP_CWORD; ++index)); do
        if [[ ${COMP_WORDS[index]} != -* ]]; then
            plain+=("${COMP_WORDS[index]}")
        elif grep -qP "^  (\S+,)?\Q${COMP_WORDS[index]}\E(,\S+)? (?!Needs|Excludes)\S" <<<"$help"; then
            ((++index))
        fi
    done

    if [[ $previous == -c ]]; then
        _mortise_files 'g|asc'
    elif ((index > COMP_CWORD)); then
        [[ $previous =~ ^(-o|--script|--density)$ ]] && _mortise_files '.*'
    elif [[ ${COMP_WORDS[1]} == -c ]]; then
        _mortise_files '.*'
    elif ((${#plain[@]} == 0)); then
        ((COMP_CWORD == 1)) && _mortise_offer < <(printf '%s\n' convert shoot render analyze)
        _mortise_files "$models"
    elif [[ $command == convert && ${#plain[@]} == 1 ]]; then
        _mortise_files "$models|glb|gltf|svg"
    elif [[ $command && ${plain[0]} =~ \.(g|asc)$ && -f ${plain[0]} ]]; then
        compopt -o filenames 2>/dev/null
        _mortise_offer < <("$program" -c "${plain[0]}" 'join [search .] \n' 2>/dev/null)
    fi
    return 0
}

# Offers the lines that begin like the word. `compgen -W` would expand what a name holds.
_mortise_offer() {
    local line
    while IFS= read -r line; do
        [[ $line == "$word"* ]] && COMPREPLY+=("$line")
    done
}

_mortise_files() {
    local file
    compopt -o filenames 2>/dev/null
    while IFS= read -r file; do
        [[ -d $file || ${file,,} =~ \.($1)$ ]] && COMPREPLY+=("$file")
    done < <(compgen -f -- "$word")
}

complete -F _mortise mortise
