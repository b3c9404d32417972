#!/bin/sh
# run.sh BUILD [--referee] TEST...: runs cmocka programs side by side and totals their results.
set -u

build=$(cd "$1" && pwd)
shift
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir "$scratch/logs"
export EIGENSHIM_RELEASE="$build/eigenshim"
export TMPDIR="$scratch" XDG_CACHE_HOME="$scratch/cache" XDG_STATE_HOME="$scratch/state"
export XDG_DATA_HOME="$scratch/data" OPENBLAS_NUM_THREADS=1 UBSAN_OPTIONS=print_stacktrace=1
export LSAN_OPTIONS="suppressions=$PWD/tests/support/leaks.supp:print_suppressions=0"

referee=../shared/referee/referee.py
checks=
if [ "${1:-}" = --referee ]; then
    shift
    if [ -f "$referee" ]; then
        checks=$(cat tests/support/referee-checks)
    else
        echo "No $referee: its checks are left out."
    fi
fi

# One queue for both, so that no processor idles. The referee's checks are the longest, and go first.
printf '%s\n' $checks "$@" | xargs -r -P "$(($(nproc) + 1))" -n 1 sh -c '
    name=${1#*/tests/}
    log="$TMPDIR/logs/$(echo "$name" | tr / -)"
    start=$(date +%s)
    if [ "$name" = "$1" ]; then
        if said=$(/usr/bin/python3 -B "$0" "$EIGENSHIM_RELEASE" "$1" 2>&1 </dev/null); then
            echo "[       OK ] referee_$1" >"$log"
        else
            echo "[  FAILED  ] referee_$1" >"$log"
        fi
        echo "$said ($(($(date +%s) - start)) s)"
    elif timeout 400 "$1" >"$log" 2>&1 </dev/null; then
        echo "ok    $name ($(($(date +%s) - start)) s)"
    else
        grep -q "^ *[0-9]* FAILED TEST" "$log" || echo "[  FAILED  ] $name" >>"$log"
        echo "FAIL  $name"
        grep -v -e "^\[ RUN " -e "^\[       OK " "$log"
    fi' "$referee"

passed=$(cat "$scratch"/logs/* | grep -c '^\[       OK \]')
failed=$(grep '^\[  FAILED  \] [^ ]*$' /dev/null "$scratch"/logs/* | sort -u | wc -l)
echo "$passed passed, $failed failed"
[ "$failed" -eq 0 ] && [ "$passed" -gt 0 ]
