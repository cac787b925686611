# Compiles the packages in `imports`. One that fails is left for the build to report. Arguments: those of `go build`.

[ -z "$OWN" ] || own_go_flags
mkdir -p "$GOMODCACHE" "$GOCACHE"
mapfile -t imports < "$FILES/imports"
status=0
go list -e -export -deps -f '{{with .Error}}{{.}}{{end}}' "$@" unsafe "${imports[@]}" &> "$TMP/said" || status=$?
if died $status "$TMP/said"; then cat "$TMP/said"; exit 1; fi
[ $status = 0 ] || cat "$TMP/said"

# The modules are unpacked now. Each entry of the cache ends with the time.
find "$GOMODCACHE" -path "$GOMODCACHE/cache/*" -type f \( -name '*.zip' -o -name '*.lock' -o -name list \) -delete
rm -f "$GOCACHE/trim.txt"
find_new() { find "$GOCACHE" "$GOMODCACHE" ! -newermt "@$((NEVER_OLD - 1))" "$@"; }
find_new -path "$GOCACHE/*-a" -type f -exec sed -i -E 's/.{20}$/                   0/' {} +
# debian/rules, a spec and a PKGBUILD run as nobody.
find_new -type d -exec chmod 777 {} +
find_new -exec touch -h -d "@$NEVER_OLD" {} +
touch -d "@$NEVER_OLD" "$STOCK/go" "$STOCK" /var/cache /var
