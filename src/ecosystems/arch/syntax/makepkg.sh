# makepkg refuses root. mplayer has installed the dependencies, bar those that the release lacks. xz writes the same
# bytes with any number of threads but one. A PKGBUILD that wants a debug package says so in its options.
# `deliver` moves the packages to /output, without the epoch in their names.

mkdir -p /tmp/home /tmp/makepkg
printf '%s\n' 'OPTIONS+=(!debug)' 'COMPRESSXZ=(xz -c -z --threads=4 -)' "MAKEFLAGS=-j$(nproc)" > /tmp/home/.makepkg.conf
chown 65534:65534 /tmp/home /tmp/makepkg
run_makepkg() {
  as_nobody PKGEXT="$PACKAGE_ENDING" PKGDEST=/tmp/makepkg SRCDEST="${SRCDEST-/tmp/makepkg}" BUILDDIR="${BUILDDIR-/tmp/makepkg}" \
    makepkg --nodeps --nocolor "$@"
}
deliver() {
  for file in /tmp/makepkg/*.pkg.tar*; do
    install -m 644 "$file" "/output/$(sed -E 's/-[0-9]+:/-/' <<< "${file##*/}")"
  done
}
