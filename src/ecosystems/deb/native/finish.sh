# Builds the source package of the tree in the current folder, and its .changes. Arguments: options for dpkg-source.
build_source() {
  local name version
  dpkg-source --build "$@" .
  name=$(dpkg-parsechangelog -SSource)
  version=$(dpkg-parsechangelog -SVersion)
  dpkg-genchanges -S -sa > "../${name}_${version#*:}_source.changes"
  cd ..
  sed -n '/^Files:/,/^[^ ]/s/^ .* //p' ./*_source.changes | xargs -r -d '\n' install -m 644 -t "$SOURCE_OUTPUT" -- ./*_source.changes
}
