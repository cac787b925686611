# Follows configure.sh.
# shellcheck disable=SC2154

# This keeps objects that were left in the folder out of the package. Not every Makefile has the target.
[ -z "${CONFIGURED-}" ] || make clean || :
if [ "$generated" = 0 ]; then
  read_makefiles
  flags_for_makefiles
fi
make -j"$JOBS"
make install DESTDIR=/install_root
settle_folders Makefile.am Makefile.in
