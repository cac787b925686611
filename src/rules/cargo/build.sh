# prelude.sh has run. cargo tells where each program is, and whether it took it as built already.

locked=()
[ ! -e "$SOURCE/${WORKSPACE}Cargo.lock" ] || locked=(--locked)
cargo build --release "${locked[@]}" --bins ${CARGO_LIBRARIES:+--lib} "${CARGO_PACKAGES[@]/#/--package=}" "${OPTIONS[@]}" --message-format=json-render-diagnostics > "$TMP/artifacts"
if grep -qE '"package_id":"[^"]*path\+file:.*"fresh":true' "$TMP/artifacts"; then
  echo "mplayer: cargo took a part of the project as built already, so the program may be stale" && exit 1
fi
sed -n 's/.*"executable":"\([^"]*\)".*/\1/p' "$TMP/artifacts" | sort > "$TMP/executables"
mapfile -t programs < "$TMP/executables"
install_programs "${programs[@]}"
for library in $CARGO_LIBRARIES; do
  # One that the options leave out is not there.
  made=$(sed -n "/\"cdylib\"/s|.*\"\([^\"]*/${library%%=*}\)\".*|\1|p" "$TMP/artifacts")
  [ -z "$made" ] || place 644 "$made" "$LIBDIR/${library#*=}"
done
