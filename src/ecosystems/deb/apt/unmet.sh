# Lists those of its arguments that the installed packages do not meet. apt has no lists here, and so nothing to add.
# A cross build's requirement is for the root's other architecture.

target=$(dpkg --print-foreign-architectures | sed -n 1p)
for requirement; do
  options=()
  [[ $requirement != *:target* ]] || options=(--host-architecture "$target")
  apt-get --simulate --no-remove -o Dir::Cache::pkgcache= -o Dir::Cache::srcpkgcache= "${options[@]}" satisfy -- "${requirement//:target/}" > /tmp/said 2>&1 && continue
  if is_refusal $? /tmp/said; then echo "$requirement"
  elif ! grep -q 'Invalid operation' /tmp/said; then cat /tmp/said >&2; exit 1; fi
done > "$ANSWER"
