# Node's own releases. The host checks the archive against its sum.

download() { curl -fsSL --retry 2 --netrc-optional "${NODEJS_ORG_MIRROR:-https://nodejs.org/dist}/$1"; }

# Argument: the wish. Leaves the archive's line of the release's sums.
find_runtime() {
  local version file
  download index.json > /tmp/index.json
  node "$FILES/choose.cjs" /tmp/index.json "$1" > /tmp/chosen
  read -r version file < /tmp/chosen
  download "$version/SHASUMS256.txt" > /tmp/sums
  grep " $file\$" /tmp/sums > "$OUTPUT/release" || { echo "mplayer: Node $version has no sum for $file"; exit 1; }
}

# Arguments: the version and the archive's name.
fetch_runtime() { download "v$1/$2" > "$OUTPUT/$2"; }

# Argument: the archive's name.
unpack_runtime() {
  mkdir -p "$STOCK/node/runtime"
  tar -xzf "$STOCK/node/releases/$1" -C "$STOCK/node/runtime" --strip-components=1 --no-same-owner
  "$STOCK/node/runtime/bin/node" --version
}
