# Follows prepare-tree.sh. KIT has the upstream tarballs that were found. As under dpkg-buildpackage, the tree is cleaned
# first, and may differ from them only by its patches.

shopt -s nullglob
name=$(dpkg-parsechangelog -SSource)
version=$(dpkg-parsechangelog -SVersion)
version=${version#*:} format=
[ ! -e debian/source/format ] || format=$(< debian/source/format)
for file in "$KIT"/*; do cp "$file" ..; done
dpkg-source --before-build .
dpkg-buildpackage -d -T clean
origs=("../${name}_${version%-*}".orig.tar.*)
options=()
if [[ $format = *quilt* ]]; then
  options=(--extend-diff-ignore='^(\.mplayerignore|mplayer\.toml|multipackager\.conf)$')
  if [ ${#origs[@]} = 0 ]; then
    warn "there is no ${name}_${version%-*}.orig.tar.* beside the project, in a pristine-tar branch or in the archive, so the source package has one that is made of the folder"
    options+=(--include-binaries)
    cp -a . /tmp/upstream
    # dpkg-source takes back only the patches that it takes to be its own doing.
    [ ! -d .pc ] || touch /tmp/upstream/.pc/.dpkg-source-unapply
    dpkg-source --after-build /tmp/upstream
    rm -rf /tmp/upstream/{debian,.pc}
    tarball /tmp/upstream "$name-${version%-*}" "../${name}_${version%-*}.orig.tar.gz"
  fi
fi
build_source "${options[@]}"
