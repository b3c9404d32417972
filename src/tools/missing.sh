#!/bin/sh
# missing.sh PACKAGE...: on a system other than Debian, looks for what each Debian package would
# give, and names all that is missing. It fails if the build cannot work without it.
set -u

has_program() { command -v "$1" >/dev/null; }
has_module() { pkg-config --exists "$1" 2>/dev/null; }
has_header() { echo "#include <$1>" | ${CC:-cc} ${CPPFLAGS:-} -E -x c - >/dev/null 2>&1; }
has_python() { /usr/bin/python3 -c "import $1" 2>/dev/null; }
has_font() { [ -n "$(fc-list "$1" 2>/dev/null)" ]; }

# Prints how to look for a package, and what for.
sign_of() {
    case $1 in
    gcc) echo "program ${CC:-cc}" ;;
    libc6-dev) echo header stdio.h ;;
    pkgconf) echo program pkg-config ;;
    poppler-utils) echo program pdftotext ;;
    libglpk-dev) echo header glpk.h ;;
    liblapacke-dev) echo header lapacke.h ;;
    libreadline-dev) echo header readline/readline.h ;;
    libnifti2-dev) echo header nifti/nifti2.h ;;
    libcairo2-dev) echo module cairo ;;
    libexpat1-dev) echo module expat ;;
    libncurses-dev) echo module ncursesw ;;
    libpango1.0-dev) echo module pangocairo ;;
    zlib1g-dev) echo module zlib ;;
    libzip-dev | libxxhash-dev) echo "module ${1%-dev}" ;;
    dpkg-dev | libclang-rt-dev) ;;
    lib*-dev) name=${1#lib} && echo "module ${name%-dev}" ;;
    python3-*) echo "python ${1#python3-}" ;;
    fonts-dejavu-core) echo font DejaVuSans ;;
    fonts-*) echo font :lang=zh ;;
    *) echo "program $1" ;;
    esac
}

status=0
for package in $(printf '%s\n' "$@" | sort -u); do
    set -- $(sign_of "$package")
    [ $# -eq 0 ] || "has_$1" "$2" && continue
    case $1 in
    module) what="the library $2, with its headers and its file for pkg-config" ;;
    python) what="the Python module $2" ;;
    *) what="the $1 $2" ;;
    esac
    echo "Missing: $what (on Debian, $package)" >&2
    [ "$1" = font ] || status=1
done
[ $status -eq 0 ] || echo "Install these with your system's package manager, then run make again." >&2
exit $status
