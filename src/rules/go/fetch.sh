# go asks the store's files first, as it would a proxy. The project's sums decide, so no checksum database is asked,
# and a module that has no sum is not kept. What a proxy says of a version changes with time, and no build needs it.

describe_versions() {
  local file version
  find "$1" -name '*.mod' ! -type d -print0 > /tmp/mods
  while IFS= read -r -d '' file; do
    version=$(sed 's/\.mod$//; s/!\(.\)/\U\1/g' <<< "${file##*/}")
    printf '{"Version":"%s"}' "$version" > "${file%.mod}.info"
  done < /tmp/mods
}

cp -rs "$SEEDS" /tmp/seeds
describe_versions /tmp/seeds
export GOTOOLCHAIN=local GOMODCACHE=/tmp/modules GOSUMDB=off
if [ -n "${OFFLINE-}" ]; then export GOPROXY=file:///tmp/seeds GOPRIVATE='' GONOPROXY=''; else GOPROXY=file:///tmp/seeds,$(go env GOPROXY); fi
export GOPROXY
find /project \( -name go.sum -o -name go.work.sum \) -exec cat {} + | sed -E 's/[A-Z]/!\L&/g; s,^(\S+) (\S+) .*,./\1/@v/\2.zip,' | sort -u > /tmp/summed
go mod download
mkdir -p /tmp/modules/cache/download
cd /tmp/modules/cache/download
{ find . -name '*.mod' -type f; find . -name '*.zip' -type f | sort | comm -12 - /tmp/summed; } | xargs -r -d '\n' cp --parents -t "$OUTPUT"
describe_versions "$OUTPUT"
