# Comes before a build's script, to make a look of it. What is asked of the tools is noted in $BUILD/.asked.
# shellcheck disable=SC2154

mkdir -p "$BUILD/.stubs" "$INSTALLED"

# A module that the distribution has is pretended to be there, so that one look gets past all that are required.
as_pkg_config() {
  local word words='' last='' name names=() status=0
  for word; do
    [[ $word = -* || $last = --*variable ]] || words+=" ${word//[,<>=!]/ }"
    last=$word
  done
  set -f
  export PKG_CONFIG_PATH=${PKG_CONFIG_PATH:+$PKG_CONFIG_PATH:}$BUILD/.stubs
  for name in $words; do
    [[ $name =~ ^[A-Za-z][[:alnum:]_.+-]*$ ]] || continue
    names+=("$name")
    if ! "$real" --exists "$name" 2> /dev/null && grep -qxFe "$name" "$FILES/offered"; then
      printf 'Name: %s\nDescription: a stub\nVersion: 9999\n' "$name" > "$BUILD/.stubs/$name.pc"
      echo "pretended $name" >> "$BUILD/.asked"
    fi
  done
  "$real" "$@" || status=$?
  echo "modules $status ${names[*]}" >> "$BUILD/.asked"
  return $status
}

as_compiler() {
  local word libraries=() status=0 said
  for word; do [[ $word != -l?* ]] || libraries+=("${word#-l}"); done
  { said=$("$real" "$@" 2>&1 >&3); } 3>&1 || status=$?
  [ -z "$said" ] || printf '%s\n' "$said" >&2
  [[ $status != 0 || ${#libraries[@]} = 0 ]] || echo "linked ${libraries[*]}" >> "$BUILD/.asked"
  [ $status = 0 ] || grep -E 'fatal error: |cannot find -l' <<< "$said" >> "$BUILD/.asked"
  return $status
}

# A build that goes on without pkg-config would hide all that it asks of it.
watch_pkg_config() {
  if ! type -P pkg-config > /dev/null; then
    printf '#!/bin/sh\necho no-pkg-config >> %q\nexit 127\n' "$BUILD/.asked" > "$BUILD/.stubs/pkg-config"
    chmod +x "$BUILD/.stubs/pkg-config"
    PATH=$PATH:$BUILD/.stubs
  else wrap_programs as_pkg_config pkg-config pkgconf ${PKG_CONFIG:+"$PKG_CONFIG"}; fi
}
watch_compilers() { wrap_programs as_compiler cc gcc c++ g++ ${MPLAYER_CROSS:+"$MPLAYER_CROSS-gcc" "$MPLAYER_CROSS-g++"}; }
