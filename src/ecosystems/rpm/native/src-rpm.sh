# Answers with rpm's verdict on each signature and digest of the package in GIVEN. The keys are those that the release
# brings, of which rpm may refuse old ones, and the configured ones.
check_signature() {
  shopt -s nullglob
  keys=(rpmkeys --dbpath /tmp/keys)
  for file in /etc/pki/rpm-gpg/*; do [ -L "$file" ] || "${keys[@]}" --import "$file" || [ $? -lt 126 ]; done
  for file in "$FILES"/key.*; do "${keys[@]}" --import "$file"; done
  "${keys[@]}" --checksig --verbose "$GIVEN"/* > "$ANSWER" || { [ $? = 1 ] && grep -qE ': (BAD|NOKEY|NOTFOUND|NOTTRUSTED)' "$ANSWER"; }
}

# Installing a source package checks its digests, and keeps the spec apart from its sources, among which there may be
# other specs. No part of the spec is read.
unpack() {
  mkdir /output/source
  [ "$(rpm --query --package --nosignature --queryformat '%{SOURCEPACKAGE}' "$PACKAGES/$1")" = 1 ] ||
    { echo 'error: it is no source package'; exit 1; }
  rpm --install --nosignature --nodeps --define '_sourcedir /output/source' --define '_specdir /output/source/SPECS' "$PACKAGES/$1"
}
