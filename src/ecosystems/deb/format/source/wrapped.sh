# Writes a debian folder that makes the same packages again. Arguments: the release, and the build dependencies.
# shellcheck disable=SC2154 # describe.sh sets kit.

debs=()
for deb in /output/*.deb; do [[ $deb = *-dbgsym_* ]] || debs+=("$deb"); done
field() { must dpkg-deb --field "${debs[0]}" "$1"; }
version=$(field Version) maintainer=$(field Maintainer) name=$(field Source) section=$(field Section)
name=${name%% *} && name=${name:-$(field Package)}
upstream=${version#*:} && upstream=${upstream%-*}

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
printf '%s (%s) %s; urgency=medium\n\n  * Made from the source by mplayer.\n\n -- %s  %s\n' \
  "$name" "$version" "$1" "$maintainer" "$(date -R -d "@$SOURCE_DATE_EPOCH")" > debian/changelog
printf '%s\n' "Source: $name" "Section: ${section:-misc}" 'Priority: optional' "Maintainer: $maintainer" ${2:+"Build-Depends: $2"} \
  'Standards-Version: 4.6.2' 'Rules-Requires-Root: binary-targets' > debian/control
specific=() independent=()
for deb in "${debs[@]}"; do
  package=$(dpkg-deb --field "$deb" Package)
  tree=/tmp/unpacked/$package to=$kit/packages/$package
  mkdir -p /tmp/unpacked "$to"
  dpkg-deb --raw-extract "$deb" "$tree"
  mv "$tree/DEBIAN" "$to/control"
  describe_files "$package" "$tree" %u:%g
  echo "sed \"s,$(must dpkg-architecture -qDEB_HOST_MULTIARCH),\$(dpkg-architecture -qDEB_HOST_MULTIARCH),g\"" > "$to/rename"
  [ -e debian/copyright ] || [ ! -f "$tree/usr/share/doc/$package/copyright" ] || cp "$tree/usr/share/doc/$package/copyright" debian
  if grep -qx 'Architecture: all' "$to/control/control"; then independent+=("$package"); else specific+=("$package"); fi
  # dpkg-gencontrol adds what is taken out, and each architecture's own libraries.
  echo && VERSION=$version perl -0 -pe '
    s/^(Source|Version|Installed-Size|Maintainer):.*\n//gm; s/\$\{/\${Dollar}{/g; s/\(= \Q$ENV{VERSION}\E\)/(= \${binary:Version})/g;
    s/^Architecture: (?!all).*/Architecture: any/m and (s/^Depends: /$&\${shlibs:Depends}, /m or s/^(?=Description:)/Depends: \${shlibs:Depends}\n/m)' "$to/control/control"
  rm -f "$to/control"/{control,md5sums}
  (cd "$to/control" && find . -type f -printf '%m %P\n' | sort) > "$to/members"
done >> debian/control
sed "s/@SPECIFIC@/${specific[*]}/; s/@INDEPENDENT@/${independent[*]}/" "$FILES/rules" > debian/rules
chmod +x debian/rules
prove /build/source mplayer-vendor
mv "$kit" debian/mplayer
cp "$FILES/pack" debian/mplayer
build_source --include-binaries --no-preparation --tar-ignore=.mplayer-nothing
