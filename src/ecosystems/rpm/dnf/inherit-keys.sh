# Copies the public keys out of the package in PACKAGES. The links to them are left behind.

mkdir /tmp/files
rpm2archive - < "$PACKAGES/sample.rpm" | tar -xzC /tmp/files
find /tmp/files -type f -name 'RPM-GPG-KEY-*' -exec cp -t "$OUTPUT" {} +
