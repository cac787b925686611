# Unpacks the crates, and compiles them for a project whose files are stubs. Arguments: those of `cargo build`.

shopt -s nullglob
mkdir -p "$STOCK/cargo/config" "${CONFIGURATION%/*}"
while read -r crate label path; do
  folder=$STOCK/cargo/sources/$label/$crate
  [ ! -e "$folder" ] || continue
  mkdir -p "$folder"
  if [[ $path = git/* ]]; then cp -aT "$STOCK/cargo/downloads/$path" "$folder"; continue; fi
  tar -xzf "$STOCK/cargo/downloads/$path" -C "$folder" --strip-components=1 --no-same-owner --warning=no-timestamp
  printf '{"files":{},"package":"%s"}' "${path%.crate}" > "$folder/.cargo-checksum.json"
done < "$FILES/list"
for table in "$FILES"/*.toml; do cp "$table" "$STOCK/cargo/config"; done
cat "$STOCK"/cargo/config/* /dev/null > "$CONFIGURATION"
[ ! -d "$STOCK/cargo/sources" ] || chmod -R a+rX "$STOCK/cargo/sources"
# A build that unpacks the project for itself would not find what is compiled.
[ -z "$ELSEWHERE" ] || exit 0

export CARGO_TARGET_DIR=$TARGET_FOLDER
[ -z "$OWN" ] || set -- --bins ${LIBRARIES:+--lib} "$@"
# What needs the project's own code has to wait for the build.
status=0
cargo build --release --frozen "$@" 2>&1 | tee "$TMP/log" || status=$?
if [ $status != 0 ]; then
  if died $status "$TMP/log"; then exit $status; fi
  [[ -z $OWN || -n $PATCHED ]] || grep -qE "could not compile .($(sed -E 's/:[^ ]*//g; s/ /|/g' <<< "$OWN_PACKAGES")). " "$TMP/log" || exit 1
fi

# cargo goes by dates, and would take the stubs' results for the project's. If they cannot go, nothing stays.
read -ra packages <<< "$OWN_PACKAGES"
forget_stubs() {
  local status=0
  cargo clean --release --frozen "${packages[@]/#/--package=}" 2>&1 | tee "$TMP/log" || status=$?
  [ $status != 0 ] || return 0
  if died $status "$TMP/log"; then exit $status; fi
  rm -rf "$TARGET_FOLDER"
}
forget_stubs
# A cross build has those that ran on this machine apart.
[ -z "${CARGO_BUILD_TARGET-}" ] || (unset CARGO_BUILD_TARGET; forget_stubs)
mkdir -p "$TARGET_FOLDER"
rm -f "$TARGET_FOLDER/.rustc_info.json"
# debian/rules, a spec and a PKGBUILD run as nobody.
chmod -R a+rwX "$TARGET_FOLDER"
