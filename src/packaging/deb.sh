#!/bin/sh
# deb.sh ROOT VERSION OUT: packs a tree that `make install` staged, with the dependencies that its
# binaries really have.
set -eu

root=$(cd "$1" && pwd)
here=$(cd "$(dirname "$0")" && pwd)

cd "$root"
binaries="usr/bin/eigenshim $(find usr/lib -type f -name '*.so.*')"
strip --strip-unneeded --remove-section=.comment $binaries
find usr/share/man -type f -exec gzip -9n {} +

maintainer="${DEBFULLNAME:-eigenshim maintainers} <${DEBEMAIL:-maintainers@eigenshim.invalid}>"
# Debian keeps one copy of the GPL, and wants a changelog.
cp "$here/copyright" usr/share/doc/eigenshim/copyright
printf 'eigenshim (%s) unstable; urgency=medium\n\n  * Release %s.\n\n -- %s  %s\n' "$2" "$2" \
    "$maintainer" "$(date -R ${SOURCE_DATE_EPOCH:+-d "@$SOURCE_DATE_EPOCH"})" |
    gzip -9n >usr/share/doc/eigenshim/changelog.gz
# dpkg-shlibdeps runs only in a source package.
mkdir debian DEBIAN
: >debian/control
depends=$(dpkg-shlibdeps -O $binaries | sed 's/^shlibs:Depends=//')
rm -r debian
[ -n "$depends" ]

# matio is loaded only when it is needed, and its package is named after its version.
matio=$(dpkg-query -S "$(readlink -f "$(pkg-config --variable=libdir matio)/libmatio.so")" | cut -d: -f1)
[ -n "$matio" ]
sed -e "s/@VERSION@/$2/" -e "s/@MATIO@/$matio/" -e "s/@ARCHITECTURE@/$(dpkg --print-architecture)/" \
    -e "s/@MAINTAINER@/$maintainer/" \
    -e "s/@SIZE@/$(du -sk usr | cut -f1)/" -e "s/@DEPENDS@/$depends/" "$here/control.in" >DEBIAN/control
echo "libeigenshim 1 eigenshim (>= $2)" >DEBIAN/shlibs
echo 'activate-noawait ldconfig' >DEBIAN/triggers
find usr -type f -exec md5sum {} + >DEBIAN/md5sums
chmod -R u=rwX,go=rX .
cd - >/dev/null
dpkg-deb --root-owner-group --build "$root" "$3"
