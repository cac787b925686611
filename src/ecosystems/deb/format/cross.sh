# Starts each job of a cross build. Debian's tools then work for the architecture TARGET.

eval "$(dpkg-architecture "-a$TARGET" --print-set)"
