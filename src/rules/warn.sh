# Gives the user a warning, which is kept with the build's result.
warn() { mkdir -p "${WARNINGS%/*}"; printf '%s\n' "$1" >> "$WARNINGS"; }
