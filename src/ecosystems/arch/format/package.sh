# Wraps /install_root. A build may leave `variables` in NOTES, which are more lines for the PKGBUILD, or `finished`,
# packages that need no wrapping. Argument: the file name, where it is not makepkg's.

if [ -d "$NOTES/finished" ]; then cp "$NOTES"/finished/* /output; exit; fi
mkdir /tmp/wrap && cp "$FILES"/* /tmp/wrap
if [ -e "$FILES/install" ]; then echo install=install >> /tmp/wrap/PKGBUILD; fi
adjust
if [ -d "$NOTES" ]; then cat "$NOTES/variables" >> /tmp/wrap/PKGBUILD; rm -r "$NOTES"; fi
cd /install_root
# Some of Arch's folders are links, and pacman refuses a package that has a folder there.
for folder in bin sbin lib lib64 usr/sbin usr/lib64; do
  if [ -L /$folder ] && [ -d $folder ] && [ ! -L $folder ]; then
    real=.$(readlink -f /$folder)
    mkdir -p "$real" && cp -a --no-clobber $folder/. "$real" && rm -r $folder
  fi
done
# Stripping starts several programs for each file, even where there is nothing to strip.
LC_ALL=C grep -rqaE $'^(\177ELF|!<arch>)' . || echo 'options+=(!strip)' >> /tmp/wrap/PKGBUILD
bsdtar --numeric-owner -cf /tmp/files.tar .
cd /tmp/wrap
run_makepkg
if [ -n "$1" ]; then install -m 644 /tmp/makepkg/*.pkg.tar* "/output/$1"; else deliver; fi
