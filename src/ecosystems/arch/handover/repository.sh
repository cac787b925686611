# pacman asks for NAME.db, which repo-add makes a link. A database has one version of each name: the newest. Its
# members get fixed times and a fixed order, so that the same packages give the same file.

cd /tmp
repo-add --nocolor --prevent-downgrade "$REPOSITORY_NAME.db.tar" "$PACKAGES"/*
for kind in db files; do
  mkdir $kind && bsdtar -xf "$REPOSITORY_NAME".$kind.tar -C $kind
  find $kind -exec touch -d @0 {} +
  find $kind -mindepth 1 -printf '%P\0' | LC_ALL=C sort -z | bsdtar -C $kind --format=gnutar -cnf - --null -T - |
    gzip --no-name > "$REPOSITORY"/"$REPOSITORY_NAME".$kind
done
