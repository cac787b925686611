# Runs a spec's own sections.

run_rpmbuild() { as_nobody rpmbuild "$1" "${RPM_OPTIONS[@]}" /build/rpm/SPECS/package.spec; }

# The project becomes the archive that Source0 names, unless it brings that file. rpm tells an archive's kind by its
# content, so a tar serves for a zip. Arguments: the archive's name, and the folder that it unpacks to.
prepare_spec() {
  stage_sources --link
  [ ! -d "$UPSTREAM" ] || cp -a --remove-destination "$UPSTREAM/." /build/rpm/SOURCES
  while read -r kind sum name; do
    [[ $("${kind}sum" < "/build/rpm/SOURCES/$name") = "${sum,,} "* ]] ||
      { echo "error: $name does not have the sum in sources. Delete it, and it is fetched; or correct the sum."; exit 1; }
  done < "$FILES/sums"
  if [ -n "$1" ] && [ ! -e "/build/rpm/SOURCES/$1" ]; then
    top=${2%%/*}
    mkdir -p "/tmp/archive/$2"
    cp -al /project/. "/tmp/archive/$2"
    XZ_OPT=-0 tar --create --auto-compress --force-local --file "/build/rpm/SOURCES/$1" --directory /tmp/archive --add-file="${top:-.}"
  fi
  mkdir -p /tmp/home /build/rpm/SPECS
  cp "$SPEC" /build/rpm/SPECS
  chown -hR 65534:65534 /build /project /tmp/home
  cd /project
}

build_packages() {
  # shellcheck disable=SC2034 # as_nobody reads it.
  local noting=noted
  run_rpmbuild -bb
  find /build/rpm/RPMS -name '*.rpm' -exec mv -t /output {} +
  chown -hR 0:0 /output
}

# Answers with the build dependencies that are missing, for which rpmbuild exits with 11.
list_missing() {
  run_rpmbuild -br 2>&1 | tee /tmp/log || [ "${PIPESTATUS[*]}" = '11 0' ]
  sed -n 's/^\t\(.*\) is needed by .*/\1/p' /tmp/log > "$ANSWER"
}

build_source() {
  name=$(as_nobody rpmspec "${RPM_OPTIONS[@]}" --query --srpm --queryformat '%{NAME}' /build/rpm/SPECS/package.spec)
  [ "$name" = package ] || mv /build/rpm/SPECS/package.spec "/build/rpm/SPECS/$name.spec"
  as_nobody rpmbuild -bs --nodeps "${RPM_OPTIONS[@]}" "/build/rpm/SPECS/$name.spec"
  install -m 644 -t "$SOURCE_OUTPUT" /build/rpm/SRPMS/*.rpm
}
