# Reads every database once, and names the file of the package that is its argument.

mkdir /tmp/db && ln -s "$INDEX/sync" /tmp/db
pacman=(pacman --config "$FILES/pacman.conf" --dbpath /tmp/db --sync)
"${pacman[@]}" --list --quiet > /tmp/names 2> /tmp/errors || echo error >> /tmp/errors
if grep '^error' /tmp/errors; then exit 1; fi
if grep -qxF "$1" /tmp/names; then "${pacman[@]}" --nodeps --nodeps --print-format '%r %f' "$1"; fi > "$OUTPUT/found"
