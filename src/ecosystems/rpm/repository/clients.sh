# dnf as the client of a site.

# Every rpm reads this payload and this format.
pack_set_up() {
  SOURCE_DATE_EPOCH=1 rpmbuild -bb --quiet --define '_topdir /tmp/top' --define "_rpmdir $REPOSITORY" --define '_rpmfilename package' \
    --define "_sourcedir $PACKAGES" --define '_binary_payload w9.gzdio' --define '_rpmformat 4' --define '_buildhost mplayer' \
    --define 'use_source_date_epoch_as_buildtime 1' --define 'clamp_mtime_to_source_date_epoch 1' "$PACKAGES/spec"
}

# Arguments: the release, and an architecture. dnf 4 has its download command in a plugin, which the base lacks.
fetch() {
  local wanted options=(--quiet --assumeyes --noplugins "--releasever=$1" "--forcearch=$2" "--setopt=reposdir=$FILES")
  mapfile -t wanted < "$FILES/wanted.$2"
  dnf "${options[@]}" makecache
  if [ ${#wanted[@]} = 0 ]; then return; fi
  if command -v dnf5 > /dev/null; then dnf5 "${options[@]}" download "${wanted[@]}"; else python3 "$FILES/download.py" "$FILES" "$@" "${wanted[@]}"; fi
}

# Arguments: the release, then the architectures. The base's own rpm judges the packages, by the site's keys alone.
try_site() {
  local architecture options=(--nosignature --define '_pkgverify_level digest')
  mkdir /tmp/fetched /tmp/keys
  cd /tmp/fetched
  for architecture in "${@:2}"; do fetch "$1" "$architecture"; done
  if [ -s "$FILES/key.asc" ]; then
    rpmkeys --dbpath /tmp/keys --import "$FILES/key.asc"
    options=(--define '_pkgverify_level all')
  fi
  find . -name '*.rpm' -exec rpmkeys --dbpath /tmp/keys "${options[@]}" --checksig {} +
}
