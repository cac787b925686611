# mmdebstrap reads a repository of exactly the resolved files. They were checked against the signed index when they
# were downloaded. Arguments: the architecture, and the packages' names with commas.

root=$OUTPUT/root
cd "$PACKAGES"
for deb in *.deb; do
  dpkg-deb --field "$deb"
  printf 'Filename: ./%s\nSize: %s\nSHA256: %s\n\n' "$deb" "$(stat -c %s "$deb")" "$(sha256sum < "$deb" | cut -c-64)"
done > Packages
cd /
hostname mplayer 2> /dev/null || :
TMPDIR=$OUTPUT mmdebstrap --verbose --mode=root --format=directory --variant=apt --skip=check/qemu --architectures="$1" --include="$2" \
  --dpkgopt=force-unsafe-io --aptopt='APT::Sandbox::User "root"' '' "$root" "deb [trusted=yes] copy:$PACKAGES ./"
rm -f "$root/etc/apt/apt.conf.d/99mmdebstrap" "$root/etc/dpkg/dpkg.cfg.d/99mmdebstrap" "$root"/etc/apt/sources.list.d/0000*
rm -f "$root"/etc/{apt/sources.list,hostname,machine-id}
: > "$root/etc/machine-id"
settle "$root"
