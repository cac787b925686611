# Runs the PKGBUILD's pkgver(). $srcdir is a folder of the project, as under makepkg, and has links to the project's
# files, and to the project itself under each name that is an argument. A failure leaves the answer empty.
# shellcheck disable=SC2034 # The PKGBUILD reads these.

startdir=/project srcdir=/project/.git-srcdir
echo /.git-srcdir >> /project/.git/info/exclude || :
mkdir "$srcdir"
for name; do ln -sfnT /project "$srcdir/$name"; done
for file in /project/*; do [ -e "$srcdir/${file##*/}" ] || ln -s "$file" "$srcdir"; done
cd /project
set +e +o pipefail
shopt -s extglob
# shellcheck source=/dev/null
source "$FILES/PKGBUILD"
cd "$srcdir"
version=$(set -e; pkgver)
# shellcheck disable=SC2181 # Within a condition, errexit would be off.
[ $? = 0 ] || version=
echo "$version" > "$ANSWER"
