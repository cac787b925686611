# Lists those of its arguments that the installed packages do not meet. apt has no lists here, and so nothing to add.

for requirement; do
  apt-get --simulate --no-remove -o Dir::Cache::pkgcache= -o Dir::Cache::srcpkgcache= satisfy -- "$requirement" > /tmp/said 2>&1 ||
    grep -q 'Invalid operation' /tmp/said || echo "$requirement"
done > "$ANSWER"
