# Lays the downloads out as a repository that any user can add to. Its lists of versions have only what was fetched.
# Argument: the name that those lists get.

JAVA_REPOSITORY=$TMP/java-repository
lay_out_repository() {
  local folder list
  # Several projects of one source share it.
  [[ -d $JAVA_REPOSITORY || ! -d $STOCK/java/downloads ]] || cp -rsT "$STOCK/java/downloads" "$JAVA_REPOSITORY"
  mkdir -p "$JAVA_REPOSITORY"
  while read -r folder list; do
    mkdir -p "$JAVA_REPOSITORY/$folder"
    printf '%s\n' "$list" > "$JAVA_REPOSITORY/$folder/$1"
  done < "$FILES/$JAVA_LISTS"
  chmod -R a+w "$JAVA_REPOSITORY"
}
