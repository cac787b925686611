# Installs the programs of the modules that the build has listed in JAVA_FOUND, where a rehearsal then finds its answers.

JAVA_FOUND=$TMP/java-found
mkdir -p "$JAVA_FOUND"
install_java() {
  local command
  mkdir -p "$INSTALLED"
  java -XX:TieredStopAtLevel=1 -Dmplayer.project="$(realpath "$PROJECT")" -Dmplayer.repository="$JAVA_REPOSITORY" \
    -cp "$STOCK/java/installer" Install "$JAVA_FOUND/modules" "$FILES/launcher" "$APPLICATION" "$INSTALLED" "$JAVA_FOUND"
  [ -s "$JAVA_FOUND/commands" ] || return 0
  [ ! -s "$JAVA_FOUND/licences" ] || install -D -m 644 "$JAVA_FOUND/licences" "$NOTES/licences"
  while read -r command; do install_manuals "$command"; done < "$JAVA_FOUND/commands"
}
