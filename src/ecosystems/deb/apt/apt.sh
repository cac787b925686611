# The questions that mplayer asks apt.

# Makes apt read the index and nothing of the machine it runs on, by the configuration among the job's files.
use_index() {
  APT=$OUTPUT/apt
  mkdir -p "$APT"/etc/apt/{apt.conf.d,preferences.d,sources.list.d,trusted.gpg.d} "$APT"/var/{cache/apt/archives/partial,lib/apt} "$APT/tmp"
  : > "$APT/status"
  export APT_CONFIG=$FILES/apt.conf TMPDIR=$APT/tmp LC_ALL=C
}

# apt 3 prefers sqv, which refuses keys that were certified with SHA-1, such as the one that signs Ubuntu's older releases.
# The cache names each list by its size and time, so the times are final before it is built. It spares each solve 2 s.
fetch_lists() {
  if command -v gpgv > /dev/null; then set -- "$@" -oAPT::Key::GPGVCommand=gpgv; fi
  apt-get update -q -o Dir::Etc::sourcelist="$FILES/sources.list" -o Dir::Cache::srcpkgcache= -o pkgCacheFile::Generate=false \
    -o APT::Update::Error-Mode=any -o Acquire::Retries=3 "$@"
  rm -rf "$INDEX"/lists/{auxfiles,lock}
  touch -d @1 "$INDEX"/lists/*
  apt-cache gencaches -qq
}

# Arguments: apt-get's command, and that command's arguments. Local packages become a source of their own. A pin makes
# each the candidate of its name, whatever its version.
solve() {
  local deb fields name version architecture sources=() wanted=() pins=$APT/etc/apt/preferences
  cp "$FILES/status" "$APT/status"
  : > "$pins"
  shopt -s nullglob
  for deb in "$OUTPUT"/local/*.deb; do
    # shellcheck disable=SC2016 # dpkg-deb expands these.
    fields=$(dpkg-deb --show --showformat='${Package} ${Version} ${Architecture}' "$deb")
    read -r name version architecture <<< "$fields"
    echo "$name $version $architecture"
    # An installed package of the same version would pass for it.
    perl -00 -ni -e 'BEGIN { $name = shift } print unless /^Package: \Q$name\E$/m' "$name" "$APT/status"
    printf 'Package: %s\nPin: release c=local-deb\nPin-Priority: 1001\n\n' "$name${TARGET:+:any}" >> "$pins"
    sources+=(--with-source "$deb") wanted+=("$name (= $version)")
  done > "$OUTPUT/local/list"
  cat "$FILES/pins" >> "$pins"
  apt-get -q --yes --allow-downgrades --print-uris "${sources[@]}" "$1" -- "${@:2}" "${wanted[@]}" > "$OUTPUT/answer" 2>&1
}

# Arguments: a package, one of dpkg's tests and a version, any number of times. For each time it writes a line of the
# package's versions, newest first, with a ! before those that fail the test.
compare_versions() {
  local versions version
  while [ $# != 0 ]; do
    versions=$(apt-cache madison "$1" | cut -d '|' -f 2 | uniq)
    for version in $versions; do
      dpkg --compare-versions "$version" "$2" "$3" || printf '!'
      printf '%s ' "$version"
    done
    echo
    shift 3
  done > "$OUTPUT/versions"
}

# Lists those of its arguments that the installed packages do not meet. apt has no lists here, and so nothing to add.
# A cross build's requirement is for the root's other architecture.
list_unmet() {
  target=$(dpkg --print-foreign-architectures | sed -n 1p)
  for requirement; do
    options=()
    [[ $requirement != *:target* ]] || options=(--host-architecture "$target")
    apt-get --simulate --no-remove -o Dir::Cache::pkgcache= -o Dir::Cache::srcpkgcache= "${options[@]}" satisfy -- "${requirement//:target/}" > /tmp/said 2>&1 && continue
    if [ $? = 100 ] && grep -qE "$REFUSAL" /tmp/said; then echo "$requirement"
    elif ! grep -q 'Invalid operation' /tmp/said; then cat /tmp/said >&2; exit 1; fi
  done > "$ANSWER"
}
