# Checks the repomd.xml in INDEX against the keys there.
check_lists() {
  cd "$INDEX"
  for key in key*.asc; do gpg --dearmor < "$key"; done > /tmp/keys.gpg
  gpgv --keyring /tmp/keys.gpg repomd.xml.asc repomd.xml
}

# Each repository has a keyring of its own. At rpm's default level, an unsigned package would pass.
check_packages() {
  cd "$OUTPUT"
  for number in *; do
    keys=(rpmkeys --dbpath "/tmp/keys$number" --define '_pkgverify_level all')
    "${keys[@]}" --import "$INDEX"/"$number"/key*.asc
    "${keys[@]}" --checksig "$number"/*.rpm | tee -a /tmp/verdicts || touch /tmp/refused
  done
  mv /tmp/verdicts .
  [ ! -e /tmp/refused ]
}

# Copies the public keys out of the package in PACKAGES. The links to them are left behind.
copy_keys() {
  mkdir /tmp/files
  rpm2archive - < "$PACKAGES/sample.rpm" | tar -xzC /tmp/files
  find /tmp/files -type f -name 'RPM-GPG-KEY-*' -exec cp -t "$OUTPUT" {} +
}
