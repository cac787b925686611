# dpkg-source copies the upstream tarballs to /output, where a source tree has them, but not their signatures.

dpkg-source --extract "$PACKAGES/$1" /output/source
find "$PACKAGES" -name '*.orig*.asc' -exec cp -t /output {} +
