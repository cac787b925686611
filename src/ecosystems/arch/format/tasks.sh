# What a job can do with the PKGBUILD that render.ts has written.

# Starts the PKGBUILD in a new working folder. Argument: the package's name.
write_variables() {
  local file
  mkdir /tmp/recipe; cd /tmp/recipe
  cp "$FILES/variables" PKGBUILD
  for file in install changelog; do [ ! -e "$FILES/$file" ] || cp "$FILES/$file" "$1.$file"; done
  [ -s "$FILES/libraries" ] || return 0
  # A library may be no package's. xargs ends with 123 where pacman ends by itself.
  xargs -0 pacman --config /dev/null -Qqo -- < "$FILES/libraries" > /tmp/owners 2> /tmp/errors ||
    { [ $? = 123 ] && [ "$(grep -v '^warning: ' /tmp/errors | cut -c -22 | uniq)" = 'error: No package owns' ]; } || { cat /tmp/errors; exit 1; }
  # shellcheck disable=SC2016 # The PKGBUILD expands it.
  sort -u /tmp/owners | sed 's/.*/[[ " ${depends[*]} " = *" & "* ]] || depends+=(&)/' >> PKGBUILD
}

# Arguments: the package's name, its file's name where that is not makepkg's, and the level of compression.
pack() {
  # shellcheck source=/dev/null
  source "$FILES/arrange"
  write_variables "$1"
  cat "$FILES/functions" >> PKGBUILD
  bsdtar --numeric-owner -cf /tmp/files.tar -C /install_root .
  XZ_OPT=-$3 run_makepkg
  if [ -n "$2" ]; then install -m 644 /tmp/makepkg/*.pkg.tar* "/output/$2"; else deliver; fi
  [ -d /symbols/0 ] || return 0
  rm /tmp/makepkg/*.pkg.tar*
  bsdtar --numeric-owner -cf /tmp/files.tar -C /symbols/0 .
  # shellcheck disable=SC2016
  echo 'pkgdesc="Detached debugging symbols for $pkgname" pkgbase=$pkgname pkgname=$pkgname-debug
    unset install changelog backup depends optdepends provides conflicts replaces groups' >> PKGBUILD
  run_makepkg
  deliver
}

# Arguments: the name, and the version.
# shellcheck disable=SC2154 # prove.sh sets kit.
pack_source() {
  write_variables "$1"
  tarball /project source "$1-$2.tar.gz"
  if gather_downloads; then tarball /tmp/vendor vendor "$1-$2-vendor.tar.gz"; fi
  prove /project /tmp/vendor
  tarball "$kit" steps "$1-$2-steps.tar.gz"
  sha256sum -- *.tar.gz | awk '{ names = names " \047" $2 "\047"; sums = sums " " $1 }
    END { print "source=(" substr(names, 2) ")\nsha256sums=(" substr(sums, 2) ")" }' >> PKGBUILD
  cat "$FILES/functions" >> PKGBUILD
  deliver_recipe "$1"
}
