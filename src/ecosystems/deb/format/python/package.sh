# Arguments: the release, and the Debian revision. Packages of one build may depend on each other's exact version.

for folder in /install_root/*; do
  cd "$folder/tree"
  field() { sed -n "s/^$1:[[:space:]]*//Ip" DEBIAN/control; }
  old=$(field Version)
  new=$(python3 -I "$FILES/upstream-version.py" "$old")-$2
  OLD=$old NEW=$new perl -pi -e 's/^(Version: *)\Q$ENV{OLD}\E$/$1$ENV{NEW}/i; s/\(= *\Q$ENV{OLD}\E\)/(= $ENV{NEW})/g' DEBIAN/control
  changelog=usr/share/doc/$(field Package)/changelog.Debian.gz
  if [ -f "$changelog" ] && [ ! -L "$changelog" ]; then
    zcat "$changelog" | sed "1s/([^)]*)/($new)/" | gzip -9n > /tmp/changelog
    cat /tmp/changelog > "$changelog"
    [ ! -e DEBIAN/md5sums ] || sed -i "s|^.*  $changelog\$|$(md5sum "$changelog")|" DEBIAN/md5sums
  fi
  dpkg-deb -Zxz --build . "/output/$(cat ../name)-$1_${new#*:}_$(field Architecture).deb"
done
