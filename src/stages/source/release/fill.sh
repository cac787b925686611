# Writes FILLING in place of the pattern PLACEHOLDER, in the project's file FILLED. The file keeps its time.
fill_version() {
  local file=$PROJECT/$FILLED edit
  case $FILLED in
    *.json) edit="0,/(\"version\"\s*:\s*\")$PLACEHOLDER\"/s//\1$FILLING\"/" ;;
    *akefile) edit="s/^(VERSION\s*[:?]?=\s*)$PLACEHOLDER\s*$/\1$FILLING/" ;;
    *) edit="s/(\bversion\s*=\s*\"[=^]?|^ \"\S+ )$PLACEHOLDER\"/\1$FILLING\"/" ;;
  esac
  touch -r "$file" "$TMP/filled"
  sed -i -E "$edit" "$file"
  touch -r "$TMP/filled" "$file"
}
