# Builds with the Qt that the root has, or with that of QT_SELECT. The functions of the rule for make come before it.

[ -z "${MPLAYER_CROSS-}" ] || { echo 'error: a qmake project cannot be cross-built. Build it without --cross'; exit 1; }
series=${QT_SELECT:-6 5}
for major in ${series#qt}; do
  for qmake in "qmake$major" "qmake-qt$major" "/usr/lib/qt$major/bin/qmake"; do ! type -P "$qmake" > /dev/null || break 2; done
  qmake=
done
[ -n "$qmake" ] || { series=${series#qt}; echo "error: the build lacks qt${series%% *}(core)"; exit 1; }
# Projects call qmake and lrelease by their plain names.
PATH=$("$qmake" -query QT_HOST_BINS):$PATH
export QT_SELECT=qt$major QT_HASH_SEED=0 LC_ALL=C.UTF-8
echo "mplayer: building with qt$major"

mkdir -p "$BUILD"
[ -e "$BUILD/.sources" ] || find . ! -type d -print0 | sort -z > "$BUILD/.sources"
# Many projects list compiled translations among their resources or their installed files, and leave lrelease to the builder.
if lrelease -version &> /dev/null; then
  find . -name '*.ts' -type f -exec grep -lZ '<TS[ >]' {} + > "$TMP/translations" || :
  while IFS= read -r -d '' file; do
    [ "${file%.ts}.qm" -nt "$file" ] || lrelease -silent "$file" || warn "lrelease cannot compile ${file#./}"
  done < "$TMP/translations"
fi

settings=(PREFIX="$PREFIX" QMAKE_STRIP=: "QMAKE_CFLAGS+=${CFLAGS-}" "QMAKE_CXXFLAGS+=${CXXFLAGS-}" "QMAKE_LFLAGS+=${LDFLAGS-}")
# A project that takes this has no way to know the distribution's.
! grep -rqsE --include='*.pr[oi]' 'isEmpty *\( *LIBDIR *\)' . || settings+=(LIBDIR="$LIBDIR")
rm -f GNUmakefile makefile
noted "$qmake" -recursive -o Makefile "${settings[@]}" "${OPTIONS[@]}" "./$1"
[ -z "$GUESS" ] || leave_usr_local
disarm_install
make_all
make install INSTALL_ROOT="$INSTALLED"

if [ -n "$GUESS" ]; then
  # Qt Creator's template installs there, where nobody would find the program.
  for folder in "$INSTALLED"/opt/*; do
    [[ -d $folder/bin && $(ls -A "$folder") = bin ]] || continue
    echo "mplayer: $BINDIR takes the place of ${folder#"$INSTALLED"}/bin"
    mkdir -p "$INSTALLED$BINDIR"
    mv "$folder"/bin/* "$INSTALLED$BINDIR"
    rmdir -p --ignore-fail-on-non-empty "$folder/bin"
  done
  [ -n "$(find "$INSTALLED" -type f \( -executable -o -name '*.a' \) -print -quit)" ] || install_products "$1 installs no program"
fi
