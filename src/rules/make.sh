read_makefiles
flags_for_makefiles
folders_for_makefiles
echo "mplayer: make ${FOLDERS[*]}"
# This keeps objects that were left in the folder out of the package. Not every Makefile has the target.
[ -n "${RESUME-}" ] || make clean || :
make -j"$JOBS" "${FOLDERS[@]}"
make install "${FOLDERS[@]}" DESTDIR=/install_root
settle_folders "$MAKEFILES_TEXT"
