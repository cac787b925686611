# In a cross build, gives the usual variables the target's tools.

if [ -n "${MPLAYER_CROSS-}" ]; then
  mkdir -p /tmp/cross
  # `install -s` knows only the plain name. So do many makefiles, which must not find the root's own libraries.
  ln -sf "/usr/bin/$MPLAYER_CROSS-strip" /tmp/cross/strip
  [ ! -e /usr/bin/pkg-config ] || ln -sf /usr/bin/pkg-config "/tmp/cross/$MPLAYER_CROSS-pkg-config"
  PATH=/tmp/cross:$PATH
  export PKG_CONFIG_LIBDIR=/usr/lib/$MPLAYER_CROSS_FOLDER/pkgconfig:/usr/lib/pkgconfig:/usr/share/pkgconfig
  export CC_FOR_BUILD=gcc CXX_FOR_BUILD=g++ BUILD_CC=gcc HOSTCC=gcc HOST_CC=gcc HOST_CXX=g++
  for pair in CC:gcc CXX:g++ AR:ar RANLIB:ranlib STRIP:strip OBJCOPY:objcopy PKG_CONFIG:pkg-config; do
    if type -P "$MPLAYER_CROSS-${pair#*:}" > /dev/null; then export "${pair%:*}=$MPLAYER_CROSS-${pair#*:}"; fi
  done
fi
