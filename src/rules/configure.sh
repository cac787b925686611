if [ -z "${RESUME-}" ] || [ ! -e config.status ]; then
  chmod +x configure
  ./configure --prefix=/usr
  # This keeps objects that were left in the folder out of the package. Not every Makefile has the target.
  make clean || :
fi
make -j"$JOBS"
make install DESTDIR=/install_root
