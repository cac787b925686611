# Writes a PKGBUILD that makes the same package again. Arguments: the build dependencies.
# shellcheck disable=SC2154,SC2016 # describe.sh sets kit. The PKGBUILD expands the rest.

packages=(/output/*.pkg.tar*)
for file in "${packages[@]}"; do [[ ${#packages[@]} != 1 && $file = *-debug-* ]] || break; done
mkdir -p /tmp/unpacked /tmp/about /tmp/recipe
bsdtar --numeric-owner -xpf "$file" -C /tmp/unpacked
mv /tmp/unpacked/.[A-Z]* /tmp/about
values() { sed -n "s/^$1 = //p" /tmp/about/.PKGINFO; }
# makepkg reads some of these lines without a shell, and takes no backslash in them.
assign() { local word; printf '%s=%s' "$1" "$2"; shift 2; for word; do printf "'%s' " "${word//\'/\'\\\'\'}"; done; }
list() { [ $# = 1 ] || { assign "$1" '(' "${@:2}" && echo ')'; }; }
name=$(values pkgname) version=$(values pkgver)
release=${version##*-} version=${version%-*}
describe_files "$name" /tmp/unpacked %U:%G

cd /tmp/recipe
tarball /project source "$name-${version#*:}.tar.gz"
tarball "$kit" steps "$name-${version#*:}-steps.tar.gz"
if gather_downloads; then tarball /tmp/vendor vendor "$name-${version#*:}-vendor.tar.gz"; fi
prove /project /tmp/vendor
sources=(*)
sha256sum -- "${sources[@]}" | cut -c -64 > /tmp/sums
mapfile -t sums < /tmp/sums
{
  echo '# The steps have the commands that build the project, and its list of files. They also strip and compress them.'
  printf '%s\n' "pkgname=$name" "pkgver=${version#*:}" "pkgrel=$release"
  [[ $version != *:* ]] || echo "epoch=${version%%:*}"
  for key in pkgdesc url; do assign $key '' "$(values $key)" && echo; done
  for pair in arch:arch license:license groups:group depends:depend optdepends:optdepend provides:provides conflicts:conflict replaces:replaces backup:backup; do
    mapfile -t words < <(values "${pair#*:}")
    list "${pair%:*}" "${words[@]}"
  done
  list makedepends "$@"
  list options '!strip' '!debug' '!zipman' '!purge' emptydirs staticlibs libtool docs
  list source "${sources[@]}"
  list sha256sums "${sums[@]}"
  for key in install changelog; do
    [ ! -e "/tmp/about/.${key^^}" ] || { cp "/tmp/about/.${key^^}" "$name.$key"; echo "$key=$name.$key"; }
  done
  printf '%s\n' '' 'build() {' '  bash steps/build source vendor installed' '}' '' 'package() {' '  bash steps/place "$pkgname" installed "$pkgdir"' '}'
} | sed 's/ )$/)/; s/ $//' > PKGBUILD
deliver_recipe "$name"
