# Writes a go.sum for the packages that are its arguments, and adds to go.mod what that lacks.

export GOTOOLCHAIN=local
if [ -e go.work ]; then
  go mod download all
  find /project \( -name go.sum -o -name go.work.sum \) -exec cat {} + | sort -u > "$OUTPUT/go.sum"
else
  go mod download
  # go.mod gets only what the module's own packages lead to.
  { echo 'package main'; [ $# = 0 ] || printf 'import _ "%s"\n' "$@"; } > imports.go
  go list -mod=mod -deps . > /dev/null
  touch go.sum
  cp go.mod go.sum "$OUTPUT"
fi
