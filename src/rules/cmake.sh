mkdir -p /build && cd /build
cmake -DCMAKE_INSTALL_PREFIX=/usr ${LIBDIR:+"-DCMAKE_INSTALL_LIBDIR=$LIBDIR"} /project
make -j"$JOBS"
make install DESTDIR=/install_root
