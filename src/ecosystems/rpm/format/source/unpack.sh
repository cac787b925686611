# Installing a source package checks its digests, and puts the spec beside its sources. No part of the spec is read.

mkdir /output/source
[ "$(rpm --query --package --nosignature --queryformat '%{SOURCEPACKAGE}' "$PACKAGES/$1")" = 1 ] ||
  { echo 'error: it is no source package'; exit 1; }
rpm --install --nosignature --nodeps --define '_sourcedir /output/source' --define '_specdir /output/source' "$PACKAGES/$1"
