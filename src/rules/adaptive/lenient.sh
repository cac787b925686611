# With MPLAYER_LENIENT, the compilers take what their older versions did. Only a wrapper can have the last word.

if [ -n "${MPLAYER_LENIENT-}" ]; then
  mkdir -p /tmp/lenient
  for name in cc gcc c++ g++; do
    real=$(type -P $name) || continue
    standard=
    # C23 is the default from GCC 15, and gives () and bool other meanings.
    if [[ $name = *cc && $("$real" -dumpversion) =~ ^(1[5-9]|[2-9][0-9]) ]]; then standard=-std=gnu17; fi
    printf '#!/bin/sh\nexec %s %s "$@" -w -fcommon -fpermissive\n' "$real" "$standard" > /tmp/lenient/$name
    chmod +x /tmp/lenient/$name
  done
  PATH=/tmp/lenient:$PATH
fi
