# Makes the packages that are its arguments, each as NUMBER:NAME, of what the build has left in debian/tmp. tree.sh comes before it.
set -euo pipefail
top=$PWD
FILES=$top/debian/mplayer/files TREES=$top/debian/placed
# The lists name the folder of the libraries of the architecture that they were made for.
rename() { sed "s,$BUILT_FOR,$(dpkg-architecture -qDEB_HOST_MULTIARCH),g" "$1"; }
rm -rf "$TREES.lists"; cp -R "$FILES" "$TREES.lists"
for list in "$FILES"/{arrange,elves.*,library-folders}; do rename "$list" > "$TREES.lists/${list##*/}"; done
FILES=$TREES.lists
bash debian/mplayer/place debian/tmp "$TREES" "$FILES"
for word; do
  number=${word%%:*} package=${word#*:}
  tree=$TREES/trees/$number variables=debian/$package.substvars
  [ -d "$tree" ] || tree=$TREES/install_root
  needed=$(cd "$tree" && add_sums && library_depends "$FILES/elves.$number" "$package" "$top" "-L$FILES/shlibs.local")
  printf '%s\n' 'Dollar=$' "shlibs:Depends=$needed" > "$variables"
  dpkg-gencontrol "-p$package" "-P$tree" "-T$variables"
  dpkg-deb --build "$tree" ..
done
rm -r "$FILES"
