# Signatures were checked in the tools root, so no key is imported and none shows in a digest. The plugins would
# apply the host's SELinux and IMA policies. The kernel's folders are mounted, and cannot be unpacked over.
rpm_upgrade() {
  rpm --upgrade --verbose --noplugins --ignorearch --ignoresize --nosignature \
    --define '_pkgverify_level digest' --define '_netsharedpath /proc:/sys:/dev' "$@"
}
