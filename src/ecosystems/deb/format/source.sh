# Writes a debian folder that makes the same packages again. Arguments: the source's name, and its upstream version.
# shellcheck disable=SC2154 # prove.sh sets kit.

name=$1 upstream=$2
mkdir -p /build "$kit/own"
tarball /project "$name-$upstream" "/build/${name}_$upstream.orig.tar.gz"
mv /project /build/source
cd /build/source
printf '%s\n' debian .pc mplayer-vendor > "$kit/displaced"
while read -r own; do [ ! -e "$own" ] || mv "$own" "$kit/own"; done < "$kit/displaced"
echo "The project's own folders of the names that the packaging needs." > "$kit/own/.mplayer-keep"
if gather_downloads; then
  tarball /tmp/vendor mplayer-vendor "/build/${name}_$upstream.orig-mplayer-vendor.tar.gz"
  mv /tmp/vendor mplayer-vendor
fi

mkdir -p debian/source
echo '3.0 (quilt)' > debian/source/format
cp "$FILES"/{changelog,control,copyright,rules} debian
chmod +x debian/rules
prove /build/source mplayer-vendor
cp "$FILES"/{elves.*,library-folders,shlibs.local} "$kit/files"
cp "$FILES/pack" "$kit"
mv "$kit" debian/mplayer
build_source --include-binaries --no-preparation --tar-ignore=.mplayer-nothing
