# Install scripts and hooks run in the new root, so it gets the mounts that pacstrap would give it.

root=$OUTPUT/root
mkdir -p "$root"/{dev,run,var/lib/pacman}
mkdir -m 555 "$root"/{proc,sys}
mkdir -m 1777 "$root/tmp"
for folder in dev proc sys; do mount --rbind /$folder "$root"/$folder; done
mount -t tmpfs -o mode=755 tmpfs "$root/run"
install_into "$root"
