# prelude.sh has run. The application gets a folder of its own, and each command is a link into that.

install -D "$FILES/yarn" "$TMP/stand-ins/yarn"
PATH=$PATH:$TMP/stand-ins
private=$INSTALLED/usr/lib/$APPLICATION
node "$FILES/pack.cjs" "$FILES/plan.json" "$STOCK/node/production/$TOP" "$private" "${OPTIONS[@]}" > "$TMP/commands"
if [ -d "$STOCK/node/runtime" ]; then
  rm -rf "$private/node_modules/node"
  install -D -t "$private/node_modules/node/bin" "$STOCK/node/runtime/bin/node"
  install -m 644 -t "$private/node_modules/node" "$STOCK/node/runtime/LICENSE"
fi
mkdir -p "$INSTALLED$BINDIR"
while IFS= read -r -d '' name && IFS= read -r -d '' path; do
  ln -sfT -- "../lib/$APPLICATION/$path" "$INSTALLED$BINDIR/$name"
  install_manuals "$name"
done < "$TMP/commands"
