# environment.sh has run. The project's own packages join a copy of the environment, and their commands get links.

PRIVATE=${ENVIRONMENT%/*}
while IFS= read -r -d '' folder; do
  rm -rf "$PROJECT/$folder"build/{lib,lib.*,temp.*,scripts-*,bdist.*}
  build_wheel "$PROJECT/$folder" "${OPTIONS[@]}"
done < "$FILES/folders"
install_wheels --root "$TMP/own" "$TMP/wheels/"*.whl
settle_environment "$TMP/own" "$TMP/own$ENVIRONMENT/lib"
mkdir -p "$INSTALLED$PRIVATE" "$INSTALLED$BINDIR"
cp -a --reflink=auto "$ENVIRONMENT" "$INSTALLED$PRIVATE"
# Manual pages, desktop files and icons are of use only in the system's folders.
if [ -d "$TMP/own$ENVIRONMENT/share" ]; then cp -a "$TMP/own$ENVIRONMENT/share" "$INSTALLED/usr"; fi
tar -c -C "$TMP/own" . | tar -x -C "$INSTALLED" --keep-directory-symlink
python3 -I "$FILES/ask.py" check "$INSTALLED$ENVIRONMENT"/lib/python3*/site-packages "$TMP/own$ENVIRONMENT"/lib*/python3*/site-packages/*.dist-info
for program in "$TMP/own$ENVIRONMENT"/bin/*; do
  [ -f "$program" ] || { warn 'the project has no command, so nothing runs its environment'; break; }
  ln -s "..${ENVIRONMENT#"${MPLAYER_TOP-}"/usr}/bin/${program##*/}" "$INSTALLED$BINDIR"
  install_manuals "${program##*/}"
done
