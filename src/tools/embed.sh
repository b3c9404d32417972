#!/bin/sh
# Prints the C source of the table in base/assets.h, for the named files under assets/.
set -eu

echo '#include "base/assets.h"'
n=0
for file in "$@"; do
    echo "static const unsigned char bytes_$n[] = {"
    od -An -v -tu1 "$file" | sed 's/\([0-9]\)\( \|$\)/\1,/g'
    echo '0};'
    n=$((n + 1))
done
echo 'const es_asset es_assets[] = {'
n=0
for file in "$@"; do
    echo "{\"${file#assets/}\", (const char *)bytes_$n, sizeof bytes_$n - 1},"
    n=$((n + 1))
done
echo '{0}};'
