# mmdebstrap reads a repository of exactly the resolved files. They were checked against the signed index when they
# were downloaded. Arguments: the architecture, the packages' names with commas, and the folders to link into /usr.

root=$OUTPUT/root
cd "$PACKAGES"
# shellcheck disable=SC2016 # The inner shell expands these.
printf '%s\n' *.deb | xargs -P "$(nproc)" -n 8 sh -ec 'for deb; do dpkg-deb --info "$deb" control > "$deb.control"; done' -
while read -r sum deb size; do
  printf '%s\nFilename: ./%s\nSize: %s\nSHA256: %s\n\n' "$(< "$deb.control")" "$deb" "$size" "$sum"
done < <(paste <(sha256sum -- *.deb) <(stat -c %s -- *.deb)) > Packages
cd /
hooks=()
# Later releases have a package that makes the links.
if [[ ,$2, != *,@(usrmerge|usr-is-merged),* ]] && ! dpkg-deb --contents "$PACKAGES"/base-files_*.deb | grep '\./bin ->' > /dev/null; then
  for folder in "${@:3}"; do hooks+=(--setup-hook="mkdir -p \"\$1/usr/$folder\"; ln -s usr/$folder \"\$1/$folder\""); done
fi
hostname mplayer 2> /dev/null || :
TMPDIR=$OUTPUT mmdebstrap --verbose --mode=root --format=directory --variant=apt --skip=check/qemu --architectures="$1" --include="$2" \
  "${hooks[@]}" --dpkgopt=force-unsafe-io --aptopt='APT::Sandbox::User "root"' '' "$root" "deb [trusted=yes] copy:$PACKAGES ./"
rm -f "$root/etc/apt/apt.conf.d/99mmdebstrap" "$root/etc/dpkg/dpkg.cfg.d/99mmdebstrap" "$root"/etc/apt/sources.list.d/0000*
rm -f "$root"/etc/{apt/sources.list,hostname,machine-id}
: > "$root/etc/machine-id"
# Without mknod, mmdebstrap puts mount points in /dev for a while. base-files gave both folders one time.
touch -r "$root/proc" "$root/dev"
settle "$root"
