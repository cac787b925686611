# Writes the lock file that its argument names. What an earlier one chose stays where it can. It names no registry.

[ ! -e "/previous/$1" ] || cp "/previous/$1" .
if [ "$MANAGER" = pnpm ]; then
  pnpm install --lockfile-only --ignore-scripts --ignore-pnpmfile --config.lockfile=true --config.lockfile-include-tarball-url=false
else
  npm install --package-lock-only --package-lock --ignore-scripts --omit-lockfile-registry-resolved
fi
cp "$1" "$OUTPUT"
