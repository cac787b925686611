# Fetches what `list` names: each crate by its folder's name, its source's label and its path in the layer.
# cargo's cache has a folder for each registry, whose name is known only once the index has been asked.

shopt -s nullglob
cargo update --workspace --locked
declare -A count
while read -r crate _ path; do count[$crate]=$((${count[$crate]-0} + 1)); done < "$FILES/list"
for index in ~/.cargo/registry/index/*/; do
  cache=${index/\/index\//\/cache\/}
  mkdir -p "$cache"
  while read -r crate _ path; do
    if [[ -f $SEEDS/$path && ${count[$crate]} = 1 ]]; then ln -s "$SEEDS/$path" "$cache$crate.crate"; fi
  done < "$FILES/list"
done
cargo fetch --locked

# A local registry keeps its files to itself.
IFS=: read -ra folders <<< "${LOCAL_REGISTRIES-}"
find ~/.cargo "${folders[@]}" -name '*.crate' -type f -exec sha256sum {} + > /tmp/sums
while read -r sum file; do
  ! grep -qF "$sum" "$FILES/wanted.json" || cp "$file" "$OUTPUT/$sum.crate"
done < /tmp/sums

# A crate from git may inherit from its workspace, so only cargo can make it stand alone.
if grep -qF '"git/' "$FILES/wanted.json"; then
  vendor() { cargo vendor --offline --respect-source-config --versioned-dirs "$@" > /dev/null; }
  vendor --locked /tmp/vendor || rm -rf /tmp/vendor
  while read -r crate label path; do
    [[ $path = git/* ]] || continue
    from=/tmp/vendor
    # It refuses one name and version from two sources. A project that has this crate alone has only one.
    if [ ! -d $from ]; then
      from=/tmp/alone/$label-$crate
      install -D /dev/null "$from/src/lib.rs"
      cp "$FILES/$label-$crate" "$from/Cargo.toml"
      workspace=$(cargo locate-project --workspace --message-format=plain)
      cp "${workspace%/*}/Cargo.lock" "$from"
      vendor --manifest-path "$from/Cargo.toml" "$from/vendor"
      from+=/vendor
    fi
    mkdir -p "$OUTPUT/${path%/*}"
    cp -aT "$from/$crate" "$OUTPUT/$path"
  done < "$FILES/list"
fi
