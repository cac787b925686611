# cargo reads the configuration of every folder above its own, whoever runs it. The project's own comes first.
# shellcheck disable=SC2034 # build.sh reads them.

mkdir -p "${CONFIGURATION%/*}"
[ ! -d "$STOCK/cargo/config" ] || find "$STOCK/cargo/config" -type f -exec cat {} + > "$CONFIGURATION"
export CARGO_NET_OFFLINE=true
if [ -n "$OWN" ]; then
  export CARGO_TARGET_DIR=$TARGET_FOLDER
  CARGO_LIBRARIES=$LIBRARIES
  read -ra CARGO_PACKAGES <<< "$CHOSEN"
elif [[ -z $ELSEWHERE && ! -e $SOURCE/${WORKSPACE}target && ! -L $SOURCE/${WORKSPACE}target ]]; then
  ln -s "$TARGET_FOLDER" "$SOURCE/${WORKSPACE}target"
  # A `clean` target removes the link, so each call of cargo puts it back.
  wrapper=$TMP/${TARGET_FOLDER##*/}
  mkdir "$wrapper"
  # shellcheck disable=SC2016 # The wrapper expands it.
  printf '#!/bin/bash\n[[ $1 = clean ]] || ln -sT -- %q %q 2> /dev/null\nexec %q "$@"\n' "$TARGET_FOLDER" "$SOURCE/${WORKSPACE}target" "$(type -P cargo)" > "$wrapper/cargo"
  chmod -R 755 "$wrapper"
  PATH=$wrapper:$PATH
fi
