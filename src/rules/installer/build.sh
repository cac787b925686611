# Runs a plain install script so that it installs into INSTALLED, however it expects to be told where. The functions of
# the rule for make come before it.
# shellcheck disable=SC2016 # The patterns are of the script's own variables.

installer=./$1
says() { LC_ALL=C grep -aqE -- "^[^#]*($1)" "$installer"; }

# Has the system's paths in the script lead into INSTALLED, but for those of the files that it may read or run.
redirect_paths() {
  local path lead='(^|[[:space:]=(>]|:-|(^|[[:space:]=(>:-])["'\''])' start='/(usr|etc|opt|srv|var/lib|lib/(systemd|udev))\b'
  { LC_ALL=C grep -aoE "${start}[[:alnum:]_./+-]*" "$installer" || :; } | sort -u > "$TMP/paths"
  LC_ALL=C sed -i -E "/^#!|\\bPATH=/!s,$lead($start),\\1$INSTALLED\\3,g" "$installer"
  while read -r path; do
    [ ! -f "$path" ] || LC_ALL=C sed -i -E "s,$INSTALLED(${path//[.+]/[&]})([^[:alnum:]_./+-]|\$),\\1\\2,g" "$installer"
  done < "$TMP/paths"
}

# Takes INSTALLED out of what the script wrote down.
forget_staging() {
  local file
  { LC_ALL=C grep -rlZF "$INSTALLED" "$INSTALLED" || :; } > "$TMP/list"
  while IFS= read -r -d '' file; do
    LC_ALL=C grep -qI . "$file" || { echo "error: $1 has compiled the staging folder into ${file#"$INSTALLED"}. Have it honour DESTDIR"; exit 1; }
    LC_ALL=C sed -i "s,$INSTALLED,,g" "$file"
  done < "$TMP/list"
  find "$INSTALLED" -type l -lname "$INSTALLED/*" -print0 > "$TMP/list"
  while IFS= read -r -d '' file; do ln -sfT -- "$(readlink "$file" | sed "s,^$INSTALLED,,")" "$file"; done < "$TMP/list"
}

# In some, DESTDIR is the folder of the programs, and not the root of the system.
if says '\$\{?DESTDIR\b' && ! says 'DESTDIR(:?[-=]"?|="?\$\{?\w+:?-"?)(/\w|~|\$\{?(HOME|PREFIX))'; then
  export DESTDIR=$INSTALLED PREFIX
else
  redirect_paths
  export PREFIX=$INSTALLED$PREFIX
fi
export prefix=$PREFIX

if [ ${#OPTIONS[@]} != 0 ]; then words=("${OPTIONS[@]}")
elif says '--prefix=[^[:space:]]*\)'; then words=("--prefix=$PREFIX")
elif says '--prefix[^[:space:]]*\)'; then words=(--prefix "$PREFIX")
elif says '\b(PREFIX|prefix)="?\$\{?1'; then words=("$PREFIX")
else words=(); fi

# Many scripts take these folders for granted.
usual=("$INSTALLED"/{etc,opt,usr/{,local/}{bin,sbin,lib,share/{applications,pixmaps,bash-completion/completions,man/man{1,5,6,7,8}}}})
mkdir -p "${usual[@]}"
disarm_install
chmod +x "$installer"
noted "$installer" "${words[@]}" < /dev/null 2>&1 | tee "$TMP/said"
# Few of them stop at an error.
! LC_ALL=C grep -aE -m 1 '^(cp|install|ln|mv|mkdir): (cannot|failed|target)' "$TMP/said" || exit 1
rmdir -p --ignore-fail-on-non-empty "${usual[@]}" 2> /dev/null || :
mkdir -p "$INSTALLED"
forget_staging "$1"
PREFIX=/usr
export -n PREFIX prefix
