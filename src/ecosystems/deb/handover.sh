# What mplayer does with finished .deb files.

relations_of() {
  echo "name $(dpkg-deb --field "$1" Package)"
  dpkg-deb --field "$1" Provides | tr , '\n' | sed 's/^/provides /'
  for field in Pre-Depends Depends; do dpkg-deb --field "$1" $field | tr , '\n' | sed 's/^/depends /'; done
}

paths_in() { dpkg-deb --fsys-tarfile "$1" | tar --list --ignore-zeros; }

installed_libraries() { dpkg-query --search '*.so*' | sed -E '/^(local )?diversion /d; s/^([^:, ]+)[^/]*: /\1 /'; }

# lintian exits with 2 when it has found an error, and with 1 when it has failed itself. Before 2.58 it was the other way round.
lint() {
  lintian --allow-root --no-cfg "$@" > "$ANSWER" || { [ $? -le 2 ] && grep -q '^E: ' "$ANSWER"; }
}
