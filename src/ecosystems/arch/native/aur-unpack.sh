# Unpacks a snapshot. Its sources are in /sources.
# shellcheck disable=SC2034 # makepkg.sh reads them.

SRCDEST=/sources BUILDDIR=/build
mkdir -p /project /build /sources
cd /project
bsdtar -xf "$FILES/snapshot" --strip-components=1 --no-same-owner
chown -hR 65534:65534 /project /build /sources
