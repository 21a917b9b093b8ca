#!/usr/bin/env bash
# Installs into a new folder, and uses what is there: installed_test.sh SOURCE BUILD
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
unset MORTISE_MODULES
cmake --install "$2" --prefix "$work/usr" >/dev/null
PATH=$work/usr/bin:$PATH

expect() {
    [[ $2 == $3 ]] || { printf '%s gave\n%s\nand not\n%s\n' "$@"; exit 1; }
}

mortise -c box.g in box rpp 0 2 -1 1 0 20
mortise convert box.g box.3mf

cp -r "$1/docs/example" .
cmake -S example -B example/build -G Ninja -DCMAKE_PREFIX_PATH="$work/usr" >/dev/null
cmake --build example/build >/dev/null
expect "the example" "$(example/build/example box.g)" $'/box: 12 triangles, 80 mm3\n/box from 1000 to 1002'
expect "the library's module" "$(example/build/example box.3mf)" '*: 12 triangles, 80 mm3*'
expect "the exports" "$(nm -DC --defined-only usr/lib/libmortise.so | grep -vc mortise::api)" 0

expect "the manual page" "$(zcat usr/share/man/man1/mortise.1.gz)" '.TH MORTISE 1*.SS convert*overlap*'

source usr/share/bash-completion/completions/mortise
completions() {
    COMP_WORDS=(mortise "$@") COMP_CWORD=$# COMPREPLY=()
    _mortise mortise "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
    echo "${COMPREPLY[*]}"
}
set +e
expect "a command's completion" "$(completions conv)" convert
expect "a flag's completion" "$(completions convert --no)" --norm
expect "a file's completion" "$(completions render --threads 2 box.g)" box.g
expect "an object's completion" "$(completions convert --norm 5 box.g out.stl b)" box
mortise -c box.g cp box '$(touch ran)'
expect "an odd name's completion" "$(completions analyze --json box.g '$')" '$(touch ran)'
[[ ! -e ran ]]
