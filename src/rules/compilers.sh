# Follows an ecosystem's conventions, and chooses the compilers.

# In a cross build, the usual variables have the target's tools.
if [ -n "${MPLAYER_CROSS-}" ]; then
  mkdir -p "$TMP/cross"
  # `install -s` knows only the plain name. So do many makefiles, which must not find the root's own libraries.
  ln -sf "/usr/bin/$MPLAYER_CROSS-strip" "$TMP/cross/strip"
  [ ! -e /usr/bin/pkg-config ] || ln -sf /usr/bin/pkg-config "$TMP/cross/$MPLAYER_CROSS-pkg-config"
  PATH=$TMP/cross:$PATH
  export PKG_CONFIG_LIBDIR=/usr/lib/$MPLAYER_CROSS_FOLDER/pkgconfig:/usr/lib/pkgconfig:/usr/share/pkgconfig
  export CC_FOR_BUILD=gcc CXX_FOR_BUILD=g++ BUILD_CC=gcc HOSTCC=gcc HOST_CC=gcc HOST_CXX=g++
  for pair in CC:gcc CXX:g++ AR:ar RANLIB:ranlib STRIP:strip OBJCOPY:objcopy PKG_CONFIG:pkg-config; do
    if type -P "$MPLAYER_CROSS-${pair#*:}" > /dev/null; then export "${pair%:*}=$MPLAYER_CROSS-${pair#*:}"; fi
  done
fi

# What a further try of flags.ts asks for. Only a wrapper can have the last word.
if [ -n "${MPLAYER_WARNINGS_PASS-}${MPLAYER_OLDER_C-}${MPLAYER_LENIENT-}" ]; then
  mkdir -p "$TMP/compilers"
  for name in cc gcc c++ g++ clang clang++ /usr/bin/*-linux-*-{gcc,g++}; do
    real=$(type -P "$name") || continue
    first='' last='' kept=-Werror=int-to-pointer-cast
    # These tell of a pointer or a number that is cut short.
    [[ $name = *++ ]] || kept+=' -Werror=implicit -Werror=int-conversion -Werror=incompatible-pointer-types'
    if [ -n "${MPLAYER_OLDER_C-}${MPLAYER_LENIENT-}" ]; then
      last=-fcommon
      # C23 is the default from GCC 15, and gives () and bool other meanings.
      if [[ $name = *cc && $("$real" -dumpversion) =~ ^(1[5-9]|[2-9][0-9]) ]]; then first=-std=gnu17; fi
    fi
    [ -z "${MPLAYER_LENIENT-}" ] || last+=' -w -fpermissive'
    {
      echo '#!/bin/sh'
      [ -z "${MPLAYER_WARNINGS_PASS-}" ] || echo "case \" \$* \" in *' -Werror '*) set -- $kept \"\$@\" -Wno-error ;; esac"
      echo "exec $real $first \"\$@\" $last"
    } > "$TMP/compilers/${name##*/}"
    chmod +x "$TMP/compilers/${name##*/}"
  done
  PATH=$TMP/compilers:$PATH
fi
