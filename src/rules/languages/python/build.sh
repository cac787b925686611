# environment.sh has run. The project's own packages join a copy of the environment, and their commands get links.

PRIVATE=${ENVIRONMENT%/*}
while IFS= read -r -d '' folder; do
  rm -rf "/project/$folder"build/{lib,lib.*,temp.*,scripts-*,bdist.*}
  build_wheel "/project/$folder" "${OPTIONS[@]}"
done < "$FILES/folders"
install_wheels --root /tmp/own /tmp/wheels/*.whl
settle_environment /tmp/own "/tmp/own$ENVIRONMENT/lib"
mkdir -p "$INSTALLED$PRIVATE" "$INSTALLED$BINDIR"
cp -a --reflink=auto "$ENVIRONMENT" "$INSTALLED$PRIVATE"
# Manual pages, desktop files and icons are of use only in the system's folders.
if [ -d "/tmp/own$ENVIRONMENT/share" ]; then cp -a "/tmp/own$ENVIRONMENT/share" "$INSTALLED/usr"; fi
tar -c -C /tmp/own . | tar -x -C "$INSTALLED" --keep-directory-symlink
python3 -I "$FILES/ask.py" check "$INSTALLED$ENVIRONMENT"/lib/python3*/site-packages "/tmp/own$ENVIRONMENT"/lib*/python3*/site-packages/*.dist-info
for program in "/tmp/own$ENVIRONMENT"/bin/*; do
  [ -f "$program" ] || { warn 'the project has no command, so nothing runs its environment'; break; }
  ln -s "..${ENVIRONMENT#/usr}/bin/${program##*/}" "$INSTALLED$BINDIR"
  install_manuals "${program##*/}"
done
