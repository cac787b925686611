# Writes FILLING in place of the pattern PLACEHOLDER, in the project's file FILLED. The file keeps its time.
fill_version() {
  local file=$PROJECT/$FILLED edit
  [ -f "$file" ] || return 0
  case $FILLED in
    *.json) edit="0,/(\"version\"\s*:\s*\")$PLACEHOLDER\"/s//\1$FILLING\"/" ;;
    *akefile) edit="s/^(VERSION\s*[:?]?=\s*)$PLACEHOLDER\s*$/\1$FILLING/" ;;
    *.toml | *.lock) edit="s/(\bversion\s*=\s*\"[=^]?|^ \"\S+ )$PLACEHOLDER\"/\1$FILLING\"/" ;;
    *) edit="s/$PLACEHOLDER/$FILLING/g" ;;
  esac
  touch -r "$file" "$TMP/filled"
  sed -i -E "$edit" "$file"
  touch -r "$TMP/filled" "$file"
}
