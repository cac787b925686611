# prelude.sh has run. The application gets a folder of its own, and each command is a link into that.

PRIVATE=/usr/lib/$APPLICATION
node "$FILES/pack.cjs" "$FILES/plan.json" "$STOCK/node/production/$TOP" "$INSTALLED$PRIVATE" "${OPTIONS[@]}" > /tmp/commands
# Links to what only the build has lead nowhere. Many packages bring an add-on for every system that there is.
processor=$(node -p process.arch)
find "$INSTALLED$PRIVATE" -xtype l -delete
find "$INSTALLED$PRIVATE" -path '*/node_modules/*' -type d \( -regex '.*/prebuilds/[^/]+' ! -name "linux-$processor" -o -regex '.*/node_modules/\(@[^/]+/\)?[^/]+-linux\(-[^/]+-\)?musl[^/]*' \) -prune -exec rm -r {} +
find "$INSTALLED$PRIVATE" -type f \( -path '*/prebuilds/*.musl.node' -o -name .npmignore -o -name '.eslintrc*' \) -delete
find "$INSTALLED$PRIVATE" -type f -name '*.node' -exec chmod 644 {} +
mkdir -p "$INSTALLED$BINDIR"
while IFS= read -r -d '' name && IFS= read -r -d '' path; do
  ln -sfT -- "../lib/$APPLICATION/$path" "$INSTALLED$BINDIR/$name"
  install_manuals "$name"
done < /tmp/commands
