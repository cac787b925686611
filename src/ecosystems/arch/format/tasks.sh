# What a job can do with the PKGBUILD that render.ts has written.

# Prints the packages of the libraries in a list. A library may be no package's. xargs ends with 123 where pacman ends by itself.
owners_of() {
  xargs -0r pacman --config /dev/null -Qqo -- < "$1" > /tmp/owners 2> /tmp/errors ||
    { [ $? = 123 ] && [ "$(grep -v '^warning: ' /tmp/errors | cut -c -22 | uniq)" = 'error: No package owns' ]; } || { cat /tmp/errors >&2; exit 1; }
  sort -u /tmp/owners
}

# Starts the PKGBUILD in a new working folder.
write_variables() {
  local file
  mkdir /tmp/recipe; cd /tmp/recipe
  cp "$FILES/variables" PKGBUILD
  for file in "$FILES"/*.{install,changelog}; do [ ! -e "$file" ] || cp "$file" .; done
  if [ -e "$FILES/libraries.1" ]; then
    for file in "$FILES"/libraries.*; do owners_of "$file" | sed "s/.*/_linked${file##*.}+=(&)/"; done
  else
    # shellcheck disable=SC2016 # The PKGBUILD expands it.
    owners_of "$FILES/libraries.0" | sed 's/.*/[[ " ${depends[*]} " = *" & "* ]] || depends+=(&)/'
  fi >> PKGBUILD
}

# Arguments: the main package's name, its file's name where that is not makepkg's, and the level of compression.
pack() {
  local folder file
  # shellcheck source=/dev/null
  source "$FILES/arrange"
  write_variables
  cat "$FILES/functions" >> PKGBUILD
  mkdir -p /tmp/files/trees
  for folder in /install_root /trees/*; do [ ! -d "$folder" ] || bsdtar --numeric-owner -cf "/tmp/files$folder.tar" -C "$folder" .; done
  XZ_OPT=-$3 run_makepkg
  for file in /tmp/makepkg/*.pkg.tar*; do
    if [[ -n $2 && ${file##*/} =~ ^"$1"(-[^-]+){3}$ ]]; then install -m 644 "$file" "/output/$2"; rm "$file"; fi
  done
  if compgen -G '/tmp/makepkg/*.pkg.tar*' > /dev/null; then deliver; fi
  [ -d /symbols ] || return 0
  rm -f /tmp/makepkg/*.pkg.tar*
  mkdir /tmp/symbols
  for folder in /symbols/*; do cp -aT "$folder" /tmp/symbols; done
  bsdtar --numeric-owner -cf /tmp/files/symbols.tar -C /tmp/symbols .
  # shellcheck disable=SC2016
  echo 'pkgbase=${pkgbase-$pkgname}; pkgdesc="Detached debugging symbols for $pkgbase" pkgname=("$pkgbase-debug")
    unset install changelog backup depends optdepends provides conflicts replaces groups
    package() { bsdtar -xpf /tmp/files/symbols.tar -C "$pkgdir"; }' >> PKGBUILD
  run_makepkg
  deliver
}

# Arguments: the name, and the version.
# shellcheck disable=SC2154 # prove.sh sets kit.
pack_source() {
  write_variables
  tarball /project source "$1-$2.tar.gz"
  if gather_downloads; then tarball /tmp/vendor vendor "$1-$2-vendor.tar.gz"; fi
  prove /project /tmp/vendor
  tarball "$kit" steps "$1-$2-steps.tar.gz"
  sha256sum -- *.tar.gz | awk '{ names = names " \047" $2 "\047"; sums = sums " " $1 }
    END { print "source=(" substr(names, 2) ")\nsha256sums=(" substr(sums, 2) ")" }' >> PKGBUILD
  cat "$FILES/functions" >> PKGBUILD
  deliver_recipe "$1"
}
