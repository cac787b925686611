# Packs again what a Python project's script has made, with mplayer's revision. The packages of one build may depend on each
# other's exact version. Five arguments for each: its tree, its name, its version, its new version, and its file's name.

while [ $# != 0 ]; do
  cd "$1"
  OLD=$3 NEW=$4 perl -pi -e 's/^(Version: *)\Q$ENV{OLD}\E$/$1$ENV{NEW}/i; s/\(= *\Q$ENV{OLD}\E\)/(= $ENV{NEW})/g' DEBIAN/control
  changelog=usr/share/doc/$2/changelog.Debian.gz
  if [ -f "$changelog" ] && [ ! -L "$changelog" ]; then
    zcat "$changelog" | sed "1s/([^)]*)/($4)/" | gzip -9n > /tmp/changelog
    cat /tmp/changelog > "$changelog"
    [ ! -e DEBIAN/md5sums ] || sed -i "s|^.*  $changelog\$|$(md5sum "$changelog")|" DEBIAN/md5sums
  fi
  dpkg-deb -Zxz --build . "/output/$5"
  shift 5
done
