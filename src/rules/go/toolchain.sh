# Go's own releases are modules too. Each function takes a version, and works in a module that has nothing else.

mkdir "$TMP/module"
cd "$TMP/module"
echo 'module toolchain' > go.mod
export GOTOOLCHAIN=local GOMODCACHE=$TMP/modules
release=v0.0.1-go$1.linux-$(go env GOARCH)

# The checksum database vouches for it.
find_toolchain() {
  go mod download -json "golang.org/toolchain@$release" | tee "$TMP/found" >&2
  sed -nE "s,^\t\"Sum\": \"(.*)\".*,golang.org/toolchain $release \1,p; s,^\t\"GoModSum\": \"(.*)\".*,golang.org/toolchain $release/go.mod \1,p" "$TMP/found" > "$OUTPUT/go.sum"
}

fetch_toolchain() {
  cp "$FILES/sums" go.sum
  go mod download "golang.org/toolchain@$release"
  cp -a "$TMP/modules/cache/download/golang.org" "$OUTPUT"
}

# A module's files have no modes, and none but its own may be named go.mod. Only root could move a read-only folder.
unpack_toolchain() {
  cp "$FILES/sums" go.sum
  mkdir -p "$TMP/proxy/golang.org/toolchain/@v"
  ln -s "$STOCK/go/downloads/golang.org/toolchain/@v/$release".* "$TMP/proxy/golang.org/toolchain/@v"
  printf '{"Version":"%s"}' "$release" > "$TMP/proxy/golang.org/toolchain/@v/$release.info"
  GOPROXY=file://$TMP/proxy GOSUMDB=off GOPRIVATE='' GONOPROXY='' go mod download -modcacherw "golang.org/toolchain@$release"
  mv "$TMP/modules/golang.org/toolchain@$release" "$STOCK/go/$1"
  cd "$STOCK/go/$1"
  chmod -R u+w .
  chmod -R a+x bin pkg/tool
  find . -name _go.mod -printf '%h\0' | xargs -0r -I {} cp {}/_go.mod {}/go.mod
  rm -rf "$TMP/modules"
}
