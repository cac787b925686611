# Starts each job of a cross build. Debian's tools then work for the architecture TARGET.

target_variables=$(dpkg-architecture "-a$TARGET" --print-set)
eval "$target_variables"
