# Follows prepare-tree.sh. KIT has the upstream tarballs that were found. What the tree has changed of theirs becomes a patch.

shopt -s nullglob
name=$(dpkg-parsechangelog -SSource) version=$(dpkg-parsechangelog -SVersion)
version=${version#*:} format=$(cat debian/source/format 2> /dev/null || :)
for file in "$KIT"/*; do cp "$file" ..; done
origs=("../${name}_${version%-*}".orig.tar.*)
options=()
if [[ $format = *quilt* ]]; then
  options=(--auto-commit --include-binaries --include-removal)
  if [ ${#origs[@]} = 0 ]; then
    warn "there is no ${name}_${version%-*}.orig.tar.* beside the project, so the source package has one that is made of the folder"
    cp -a . /tmp/upstream
    # dpkg-source takes back only the patches that it takes to be its own doing.
    (cd /tmp/upstream && dpkg-source --before-build . && { [ ! -d .pc ] || touch .pc/.dpkg-source-unapply; } && dpkg-source --after-build .)
    rm -rf /tmp/upstream/{debian,.pc}
    tarball /tmp/upstream "$name-${version%-*}" "../${name}_${version%-*}.orig.tar.gz"
  fi
fi
patches=(debian/patches/debian-changes-*)
build_source "${options[@]}"
set -- source/debian/patches/debian-changes-*
[ $# = ${#patches[@]} ] || warn "the folder differs from its upstream tarball, so the source package has the patch debian-changes-$version"
