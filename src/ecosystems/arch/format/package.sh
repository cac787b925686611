# Wraps /install_root. A build may leave `variables` in NOTES, which are more lines for the PKGBUILD, or `finished`,
# packages that need no wrapping. The job's `variables` are more such lines, and its `libraries` are files of the root
# that the package needs. Argument: the file name, where it is not makepkg's.

if [ -d "$NOTES/finished" ]; then cp "$NOTES"/finished/* /output; exit; fi
mkdir /tmp/wrap
cp "$FILES"/* /tmp/wrap
if [ -e "$FILES/install" ]; then echo install=install >> /tmp/wrap/PKGBUILD; fi
adjust
if [ -d "$NOTES" ]; then cat "$NOTES/variables" >> /tmp/wrap/PKGBUILD; rm -r "$NOTES"; fi
cat "$FILES/variables" >> /tmp/wrap/PKGBUILD
if [ -s "$FILES/libraries" ]; then
  # A library may be no package's. xargs ends with 123 where pacman ends by itself.
  xargs -0 pacman --config /dev/null -Qqo -- < "$FILES/libraries" > /tmp/owners 2> /tmp/errors ||
    { [ $? = 123 ] && [ "$(grep -v '^warning: ' /tmp/errors | cut -c -22 | uniq)" = 'error: No package owns' ]; } || { cat /tmp/errors; exit 1; }
  # shellcheck disable=SC2016 # The PKGBUILD expands it.
  sort -u /tmp/owners | sed 's/.*/[[ " ${depends[*]} " = *" & "* ]] || depends+=(&)/' >> /tmp/wrap/PKGBUILD
fi
# makepkg would strip a program that carries data, too.
strip_programs /install_root /tmp/symbols
echo 'options+=(!strip)' >> /tmp/wrap/PKGBUILD
# shellcheck disable=SC1091,SC2154
name=$(source /tmp/wrap/PKGBUILD && echo "$pkgname")
install_licences "/install_root/usr/share/licenses/$name"
cd /install_root
# Some of Arch's folders are links, and pacman refuses a package that has a folder there.
for folder in bin sbin lib lib64 usr/sbin usr/lib64; do
  if [ -L /$folder ] && [ -d $folder ] && [ ! -L $folder ]; then
    real=.$(readlink -f /$folder)
    mkdir -p "$real"
    tar -c --numeric-owner -C $folder . | tar -xp --numeric-owner --skip-old-files -C "$real"
    rm -r $folder
  fi
done
bsdtar --numeric-owner -cf /tmp/files.tar .
cd /tmp/wrap
level=$(xz_level /install_root)
XZ_OPT=-$level run_makepkg
if [ -n "$1" ]; then install -m 644 /tmp/makepkg/*.pkg.tar* "/output/$1"; else deliver; fi
[ -d /tmp/symbols ] || exit 0
rm /tmp/makepkg/*.pkg.tar*
bsdtar --numeric-owner -cf /tmp/files.tar -C /tmp/symbols .
# shellcheck disable=SC2016
echo 'pkgdesc="Detached debugging symbols for $pkgname" pkgbase=$pkgname pkgname=$pkgname-debug
  unset install changelog backup depends optdepends provides conflicts replaces groups' >> PKGBUILD
run_makepkg
deliver
