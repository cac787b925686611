# Debian's folders and flags, as debhelper gives them. A package for all architectures has no folder of one. A mirror's
# build-essential may lack dpkg-dev, and then there are neither.
# shellcheck disable=SC2034

if [ -z "${FOR_ALL-}" ] && type -P dpkg-architecture > /dev/null; then LIBDIR=/usr/lib/$(remembered dpkg-architecture -qDEB_HOST_MULTIARCH); fi
distribution_flags() { ! type -P dpkg-buildflags > /dev/null || (cd / && DEB_BUILD_PATH=$PROJECT dpkg-buildflags --dump); }
PYTHON_ENV=(DEB_PYTHON_INSTALL_LAYOUT=deb) PYTHON_OPTIONS=(--install-layout=deb --no-compile)

take_finished() {
  local deb number=0
  for deb in {deb_dist,dist}/*.deb; do
    [[ $deb = *-dbgsym_* ]] || { mkdir -p "$NOTES/finished"; dpkg-deb --raw-extract "$deb" "$NOTES/finished/$((number++))"; }
  done
}
