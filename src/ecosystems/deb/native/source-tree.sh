# Builds a Debian source tree, or makes its source package.

# Arguments: upstream tarballs, the main one first. As with dpkg-source, that takes the place of all but debian/, and a
# component's goes into a folder of its name.
unpack_orig() {
  local name place top
  for name; do
    place=/build/source
    if [[ $name =~ \.orig-([^.]+)\.tar\.[^.]+$ ]]; then place+=/${BASH_REMATCH[1]}; fi
    mkdir /build/unpacked
    tar --extract --no-same-owner --no-same-permissions --file "$UPSTREAM/$name" --directory /build/unpacked
    find /build/unpacked -mindepth 1 -maxdepth 1 > /tmp/top
    mapfile -t top < /tmp/top
    if [ ${#top[@]} != 1 ] || [ ! -d "${top[0]}" ] || [ -L "${top[0]}" ]; then top=(/build/unpacked); fi
    if [ "$place" = /build/source ]; then rm -rf "${top[0]}"/{debian,.pc}; mv /build/source/debian "${top[0]}"; fi
    rm -rf "$place"
    mv -T "${top[0]}" "$place"
    chmod -R u+rwX "$place"
    rm -rf /build/unpacked
  done
  cd /build/source
}

# Arguments: the packaging's folder, then any tarballs to unpack.
prepare_tree() {
  cd /build/source
  if [ "$1" != debian ] && [ -z "${RESUME-}" ]; then rm -rf debian; mv -- "$1" debian; fi
  for file in "$FILES"/*; do [ ! -e "$file" ] || cmp -s "$file" "debian/${file##*/}" || cat "$file" > "debian/${file##*/}"; done
  unpack_orig "${@:2}"
  chmod +x debian/rules
}

# The .buildinfo would record the time and the number of processors. The hook settles both before the .changes takes
# its hash. A resumed build keeps the objects, but not the stamps and staged files that would make debhelper skip work.
# Old dpkg has only the short options, and no .buildinfo. Argument: its -b or -B.
build_binaries() {
  # shellcheck disable=SC2034 # as_nobody reads it.
  local options=() noting=noted
  if [ -n "${RESUME-}" ]; then
    rm -rf debian/{debhelper-build-stamp,*.debhelper.log,*.debhelper,*.substvars,files,tmp,stamp-*,*-stamp} ./*-stamp ./stamp-{build,install}*
    rm -rf debian/.debhelper/{*/dbgsym-*,generated/*/installed-by-*,generated/*/triggers}
    sed -n 's/^Package:[[:space:]]*\([a-z0-9][a-z0-9+.-]*\).*/debian\/\1/Ip' debian/control | xargs rm -rf
    options=(-nc)
  fi
  [ -z "${MPLAYER_CROSS-}" ] || options+=("-a$DEB_HOST_ARCH")
  cat > /tmp/settle <<'EOF'
set -- ../*.buildinfo
[ ! -e "$1" ] || sed -i -E -e "s/^Build-Date: .*/Build-Date: $(date -R -d "@$SOURCE_DATE_EPOCH")/" \
  -e '/^ DEB_BUILD_OPTIONS=/{s/ ?parallel=[0-9]+//; s/=" /="/; /=""$/d}' "$@"
EOF
  mkdir -p /tmp/home
  chown -hR 65534:65534 /build /tmp/home
  as_nobody dpkg-buildpackage "$1" -uc -us --hook-changes='sh /tmp/settle' "${options[@]}"
  cd /build
  sed -n '/^Files:/,/^[^ ]/s/^ .* //p' ./*.changes | xargs -r -d '\n' mv -t /output --
  mv ./*.changes /output
  chown -hR 0:0 /output
}

# Argument: the text to put on top of the changelog, if any.
add_entry() {
  [ -n "$1" ] || return 0
  { printf %s "$1"; cat debian/changelog; } > /tmp/changelog
  cat /tmp/changelog > debian/changelog
}

# KIT has the upstream tarballs that were found. As under dpkg-buildpackage, the tree is cleaned first, and may differ
# from them only by its patches.
clean_tree() {
  shopt -s nullglob
  for file in "$KIT"/*; do cp "$file" ..; done
  dpkg-source --before-build .
  dpkg-buildpackage -d -T clean
}

# Makes an upstream tarball of the tree. Arguments: the name of its top folder, and its own.
make_orig() {
  cp -a . /tmp/upstream
  # dpkg-source takes back only the patches that it takes to be its own doing.
  [ ! -d .pc ] || touch /tmp/upstream/.pc/.dpkg-source-unapply
  dpkg-source --after-build /tmp/upstream
  rm -rf /tmp/upstream/{debian,.pc}
  tarball /tmp/upstream "$1" "../$2"
}
