# Runs the PKGBUILD's pkgver(). $srcdir is a folder of the project, as under makepkg, and has links to the project's
# files, and to the project itself under each name that is an argument. The answer is its version, or #lacking when it
# calls a program that the root lacks.
# shellcheck disable=SC2034 # The PKGBUILD reads these.

startdir=/project srcdir=/project/.git-srcdir
[ ! -d /project/.git/info ] || echo /.git-srcdir >> /project/.git/info/exclude
mkdir "$srcdir"
for name; do ln -sfnT /project "$srcdir/$name"; done
for file in /project/*; do [ -e "$srcdir/${file##*/}" ] || ln -s "$file" "$srcdir"; done
cd /project
set +e +o pipefail
shopt -u inherit_errexit 2> /dev/null
shopt -s extglob
# shellcheck source=/dev/null
source "$FILES/PKGBUILD"
cd "$srcdir"
command_not_found_handle() { echo "$1: command not found" >&2; : > /tmp/lacking; return 127; }
version=$(set -e; pkgver 2> /tmp/errors)
status=$?
cat /tmp/errors >&2
if [ -e /tmp/lacking ] && [ -z "${EQUIPPED-}" ]; then echo '#lacking' > "$ANSWER"
elif [ $status = 0 ] && [ -n "$version" ]; then echo "$version" > "$ANSWER"
else said=$(tail -n 1 /tmp/errors); echo "${said:-it ends with status $status, and gives \"$version\"}"; exit 1; fi
