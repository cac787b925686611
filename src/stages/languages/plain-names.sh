# Lets a toolchain's commands go by their usual names.

mkdir -p "$TMP/toolchain"
for command in $TOOLCHAIN_COMMANDS; do
  [ ! -e "/usr/bin/$command$TOOLCHAIN_SUFFIX" ] || ln -sf "/usr/bin/$command$TOOLCHAIN_SUFFIX" "$TMP/toolchain/$command"
done
PATH=$TMP/toolchain:$PATH
