# Gives the compilers what a further try of flags.ts asks for. Only a wrapper can have the last word.

if [ -n "${MPLAYER_WARNINGS_PASS-}${MPLAYER_OLDER_C-}${MPLAYER_LENIENT-}" ]; then
  mkdir -p /tmp/compilers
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
    } > "/tmp/compilers/${name##*/}"
    chmod +x "/tmp/compilers/${name##*/}"
  done
  PATH=/tmp/compilers:$PATH
fi
