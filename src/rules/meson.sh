[ -e /build/build.ninja ] || meson setup --prefix=/usr ${LIBDIR:+"--libdir=$LIBDIR"} /build
ninja -C /build -j"$JOBS"
DESTDIR=/install_root ninja -C /build install
