# Follows native.sh.

build -bb
find /build/rpm/RPMS -name '*.rpm' -exec mv -t /output {} +
chown -hR 0:0 /output
