# shellcheck shell=sh
# dpkg keeps a conffile that the new version lacks, so an old job would still run. This removes those that nobody has edited.
# Argument: how such a line of the package's list ends.
retire_conffiles() {
  dpkg-query --show --showformat='${Conffiles}\n' "$DPKG_MAINTSCRIPT_PACKAGE" | sed -n "s/^ \(.*\) \([0-9a-f]\{32\}\)$1\$/\2 \1/p" |
    while read -r sum file; do
      if [ ! -f "$file" ] || [ "$(md5sum < "$file")" != "$sum  -" ]; then continue; fi
      dpkg-query --listfiles "$DPKG_MAINTSCRIPT_PACKAGE" | grep -qxF -- "$file" || continue
      rm -f -- "$file"
      case $file in /etc/init.d/*) update-rc.d "${file##*/}" remove || : ;; esac
    done
}
