# The project is $startdir. $srcdir is elsewhere, so that the project's own src and pkg stay as they are, and gets a
# copy too: in the folder that an archive would unpack to, or else at its top. A PKGBUILD that goes up from $srcdir to
# reach the project gets makepkg's own layout. So does a packaging repository, less what makepkg left in it on the host.
# Arguments: pkgbase, the layout, then the folder and its other names, or the names of the checkouts that were fetched.
# shellcheck disable=SC2034 # makepkg.sh reads BUILDDIR.

cd /project
cp --remove-destination "$FILES/PKGBUILD" .
number=0
while read -r path; do rm -f -- "$path"; cp "$FILES"/$((number++)) "./$path"; done < "$FILES/side-files"
BUILDDIR=/build SRCDEST=/build/.sources srcdir=/build/$1/src layout=$2
shift 2
mkdir -p "$srcdir"
link_upstream
case $layout in
  fetched) BUILDDIR=/project; rm -rf -- src pkg "$@"; set -- ;;
  above) BUILDDIR=/project ;;
  top) cp -a . "$srcdir"; folder=. ;;
  folder) cp -a . "$srcdir/$1"; folder=$1 ;;
esac
for name; do [ -e "$srcdir/$name" ] || ln -s "$folder" "$srcdir/$name"; done
chown -hR 65534:65534 /project /build
# signatures.sh has checked those.
run_makepkg --holdver --skippgpcheck
deliver
