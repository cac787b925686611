# Leaves each package unpacked in /install_root/NUMBER/tree, with the start of its file name in NUMBER/name.
# Arguments: pybuild's build system, and the project's own script if it has one.

system=$1
export PYTHONDONTWRITEBYTECODE=1 DEB_BUILD_OPTIONS="${DEB_BUILD_OPTIONS-} nocheck noautodbgsym"
shopt -s nullglob
mkdir /build
cd /project
use_decoded
remove_leftovers
rm -rf deb_dist .pybuild dist/*.deb
read_metadata() { python3 "$FILES/metadata.py" /build/metadata.json; }
file_prefix() {
  python3 -c 'import json, re, sys; print("python3-" + re.sub(r"[^\w.+-]+", "-", json.load(sys.stdin)["name"]))' < /build/metadata.json
}

if [ -n "$2" ]; then
  (export_flags; run_own_script "$2")
  settle_folders "$2"
  cp -a /install_root /build/staged
  find /install_root -mindepth 1 -delete
  number=0
  for deb in deb_dist/*.deb dist/*.deb; do
    [[ $deb != *-dbgsym_* ]] || continue
    mkdir /install_root/$((++number))
    dpkg-deb --raw-extract "$deb" /install_root/$number/tree
    dpkg-deb --field "$deb" Package > /install_root/$number/name
  done
  if [ $number = 1 ] && read_metadata; then file_prefix > /install_root/1/name; fi
  if [ $number != 0 ] || [ -z "$(find /build/staged ! -type d -print -quit)" ]; then exit; fi
  system=staged
fi

read_metadata
# pybuild and stdeb need Debian's own modules, so a back end from the registry builds before them.
if [ -n "${BACK_END-}" ] && [ "$system" != staged ]; then
  (export_flags; python3 -m build --wheel --no-isolation --skip-dependency-check --outdir /tmp/wheel)
  DEB_PYTHON_INSTALL_LAYOUT=deb python3 -m installer --no-compile-bytecode --destdir /build/staged /tmp/wheel/*.whl
  # shellcheck disable=SC2034 # Both functions read it.
  (INSTALLED=/build/staged; settle_folders pyproject.toml; drop_generic_modules)
  system=staged
fi
[ -z "${BACK_END-}" ] || unset PYTHONPATH
rm -rf stdeb.cfg debian/{changelog,compat,control,files,rules,source,watch}
python3 "$FILES/debianize.py" /build/metadata.json "$FILES/stdeb.json" "$system"
# stdeb writes one only when stdeb.cfg names a file.
[ -e debian/copyright ] || sed "s/@NAME@/$(dpkg-parsechangelog -SSource)/" "$FILES/copyright" > debian/copyright
# The package step makes the archive, once it has put the revision in.
printf '\noverride_dh_builddeb:\n' >> debian/rules
if [ "$system" = staged ]; then
  printf 'override_dh_auto_configure override_dh_auto_build override_dh_auto_test override_dh_usrlocal:\n' >> debian/rules
  # shellcheck disable=SC2016 # make expands this.
  printf 'override_dh_auto_install:\n\tcp -aT /build/staged debian/$(shell dh_listpackages)\n' >> debian/rules
else
  export PYBUILD_SYSTEM=$system
fi
# An old setuptools would take debian/ for a second package, and refuse to find the first. A copy of it knows better.
discovery=/usr/lib/python3/dist-packages/setuptools/discovery.py
if [ -e $discovery ] && ! grep -q '"debian"' $discovery; then
  export PYTHONUSERBASE=/tmp/python-user
  site=$(python3 -m site --user-site)
  mkdir -p "$site"
  cp -a "${discovery%/*}" "$site"
  sed -i 's/^\( *\)"bin",$/&\n\1"debian",/' "$site/setuptools/discovery.py"
fi
# debhelper sets the flags that are not set, with a -Werror among them.
export_flags
[ -z "${MPLAYER_NO_FLAGS-}" ] || for name in "${FLAG_NAMES[@]}"; do export "$name=${!name-}"; done
architecture_variables=$(dpkg-architecture --print-set)
eval "$architecture_variables"
# The files are settled before debhelper lists those in /etc.
if [ "$system" != staged ]; then
  { declare -p WARNINGS SYSCONFDIR LOCALSTATEDIR MANDIR; declare -f warn move_installed settle_folders drop_generic_modules; } > /build/settle
  # shellcheck disable=SC2016
  echo 'INSTALLED=$PWD/debian/$(dh_listpackages); settle_folders setup.py setup.cfg; drop_generic_modules' >> /build/settle
  printf 'override_dh_installdocs:\n\tbash /build/settle\n\tdh_installdocs\n' >> debian/rules
fi
# dh_fixperms would let everyone read what the project installed as private.
cat > /build/fixperms <<'END'
set -e -o pipefail
find "debian/$(dh_listpackages)" -mindepth 2 ! -type l ! -perm -004 ! -path '*-info/*' -printf '%m\0%p\0' > /build/private
dh_fixperms
xargs -0r -n 2 chmod < /build/private
END
printf 'override_dh_fixperms:\n\tbash /build/fixperms\n' >> debian/rules
debian/rules binary

mkdir /install_root/1
file_prefix > /install_root/1/name
package=$(dh_listpackages)
mv "debian/$package" /install_root/1/tree
cd /install_root/1/tree
# Only setup.py says beforehand whether anything is compiled.
[ "$system" = distutils ] || find . -type f -exec file --brief -- {} + > /tmp/kinds
if [ "$system" != distutils ] && ! grep -qE '^(set[ug]id,? )*ELF' /tmp/kinds; then
  sed -i 's/^Architecture: .*/Architecture: all/' DEBIAN/control
  for script in DEBIAN/p{ostinst,rerm}; do [ ! -e "$script" ] || sed -i "s/$package:$DEB_HOST_ARCH/$package/g" "$script"; done
fi
