# What mplayer does with finished Arch packages.

relations_of() { bsdtar -xOf "$1" .PKGINFO | sed -n 's/^pkgname =/name/p; s/^provides =/provides/p; s/^depend =/depends/p'; }

paths_in() { bsdtar -tf "$1"; }

installed_libraries() { pacman --config /dev/null -Ql; }

# pacman asks for NAME.db, which repo-add makes a link. A database has one version of each name: the newest. Its
# members get fixed times and a fixed order, so that the same packages give the same file.
make_index() {
  cd /tmp
  repo-add --nocolor --prevent-downgrade "$REPOSITORY_NAME.db.tar" "$PACKAGES"/*
  for kind in db files; do
    mkdir $kind && bsdtar -xf "$REPOSITORY_NAME".$kind.tar -C $kind
    find $kind -exec touch -d @0 {} +
    find $kind -mindepth 1 -printf '%P\0' | LC_ALL=C sort -z | bsdtar -C $kind --format=gnutar -cnf - --null -T - |
      gzip --no-name > "$REPOSITORY"/"$REPOSITORY_NAME".$kind
  done
}
