# The place and the format of the database change between releases. So the tools root's rpm keeps its own aside, and
# the new root's rpm makes the real one from the exported headers. Fedora creates users with systemd-sysusers.

root=$OUTPUT/root
mkdir -p "$root"/{dev,proc,sys}
mount --rbind /dev "$root/dev"
mount --rbind /proc "$root/proc"
aside=(--root "$root" --dbpath /.bootstrap)
RPM_FORCE_DEBIAN=1 rpm_upgrade "${aside[@]}" --define '__systemd_sysusers /usr/bin/systemd-sysusers' "$PACKAGES"/*.rpm
rpmdb "${aside[@]}" --exportdb > /tmp/headers
rm -r "$root/.bootstrap"
chroot "$root" rpmdb --importdb < /tmp/headers
[ -e "$root/etc/machine-id" ] || : > "$root/etc/machine-id"
settle "$root"
