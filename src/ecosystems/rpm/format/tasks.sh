# What a job can do with the spec that render.ts has written. scriptlets.sh comes before it.

write_spec() {
  cp "$FILES/head" /tmp/package.spec
  add_scriptlets
  cat "$FILES/ending" >> /tmp/package.spec
}

# Arguments: the main package's name, its file's name where that is not rpm's, and the level of compression.
pack() {
  local file
  # shellcheck source=/dev/null
  source "$FILES/arrange"
  if [ -n "${SOURCE_FOLDERS+set}" ]; then stage_sources --link; cd /project; fi
  write_spec
  if [[ $3 = 0 && $(must rpm --eval '%{?_binary_payload}') = w19*.zstdio ]]; then RPM_OPTIONS+=(--define '_binary_payload w7.zstdio'); fi
  rpmbuild -bb --nodeps "${RPM_OPTIONS[@]}" --define '_rpmdir /tmp/packed' /tmp/package.spec
  for file in /tmp/packed/*/*.rpm; do
    if [[ -z $2 || ! ${file##*/} =~ ^"$1"-[^-]+-[^-]+$ ]]; then mv "$file" /output; else mv -T "$file" "/output/$2"; fi
  done
}

# Arguments: the name, and how the archives' names start.
# shellcheck disable=SC2154 # prove.sh sets kit.
pack_source() {
  mkdir -p /build/rpm/{SOURCES,SPECS} && cd /build/rpm/SOURCES
  tarball /project source "$2.tar.gz"
  if gather_downloads; then tarball /tmp/vendor vendor "$2-vendor.tar.gz"; fi
  prove /project /tmp/vendor
  tarball "$kit" steps "$2-steps.tar.gz"
  write_spec
  mv /tmp/package.spec "../SPECS/$1.spec"
  rpmbuild -bs --nodeps "${RPM_OPTIONS[@]}" --define "_srcrpmdir $SOURCE_OUTPUT" "../SPECS/$1.spec"
}

# Argument: what follows the name in a package's file name.
rename_finished() {
  local file
  for file in "$NOTES"/finished/*; do
    install -m 644 -T "$file" "/output/$(must rpm --query --nosignature --queryformat "%{NAME}$1-%{VERSION}-%{RELEASE}.%{ARCH}.rpm" --package "$file")"
  done
}
