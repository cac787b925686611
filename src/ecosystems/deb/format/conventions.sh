# Debian's folders and flags, as debhelper gives them. A package for all architectures has no folder of one.
# shellcheck disable=SC2034

[ -n "${FOR_ALL-}" ] || LIBDIR=/usr/lib/$(dpkg-architecture -qDEB_HOST_MULTIARCH)
distribution_flags() { (cd / && DEB_BUILD_PATH=/project dpkg-buildflags --dump); }
