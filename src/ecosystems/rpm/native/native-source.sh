# Follows native.sh. A spec that expects to start in the project gets it as one more source.

if grep -q '^Source9999: project.tar.gz' "$SPEC"; then tarball /project . /build/rpm/SOURCES/project.tar.gz; fi
name=$(as_nobody rpmspec "${RPM_OPTIONS[@]}" --query --srpm --queryformat '%{NAME}' /build/rpm/SPECS/package.spec)
[ "$name" = package ] || mv /build/rpm/SPECS/package.spec "/build/rpm/SPECS/$name.spec"
as_nobody rpmbuild -bs --nodeps "${RPM_OPTIONS[@]}" "/build/rpm/SPECS/$name.spec"
install -m 644 -t "$SOURCE_OUTPUT" /build/rpm/SRPMS/*.rpm
