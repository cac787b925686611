# This keeps objects that were left in the folder out of the package. Not every Makefile has the target.
[ -n "${RESUME-}" ] || make clean || :
make -j"$JOBS" PREFIX=/usr
make install PREFIX=/usr DESTDIR=/install_root
