# Installing a source package checks its digests, and keeps the spec apart from its sources, among which there may be
# other specs. No part of the spec is read.

mkdir /output/source
[ "$(rpm --query --package --nosignature --queryformat '%{SOURCEPACKAGE}' "$PACKAGES/$1")" = 1 ] ||
  { echo 'error: it is no source package'; exit 1; }
rpm --install --nosignature --nodeps --define '_sourcedir /output/source' --define '_specdir /output/source/SPECS' "$PACKAGES/$1"
