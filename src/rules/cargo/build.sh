# prelude.sh has run. cargo tells where each program is, and whether it took it as built already.

locked=()
[ ! -e "$SOURCE/${WORKSPACE}Cargo.lock" ] || locked=(--locked)
cargo build --release "${locked[@]}" --bins "${CARGO_PACKAGES[@]/#/--package=}" "${OPTIONS[@]}" --message-format=json-render-diagnostics > /tmp/artifacts
if grep -qE '"package_id":"[^"]*path\+file:.*"fresh":true' /tmp/artifacts; then
  echo "mplayer: cargo took a part of the project as built already, so the program may be stale" && exit 1
fi
sed -n 's/.*"executable":"\([^"]*\)".*/\1/p' /tmp/artifacts | sort > /tmp/executables
mapfile -t programs < /tmp/executables
install_programs "${programs[@]}"
