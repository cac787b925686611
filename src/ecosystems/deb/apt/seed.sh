# Without --force-check-gpg, debootstrap only warns when it cannot check a signature. An old one does not know the
# release by name, but all releases use sid's script. It prints the mirror's address, credentials included.

debootstrap --variant=minbase --arch="$1" --keyring="$FILES/keyring.gpg" --force-check-gpg \
  --include=ca-certificates,debian-archive-keyring,gpgv,mmdebstrap,mount \
  "$2" "$OUTPUT/root" "$MIRROR" sid 2>&1 | sed -u 's|://[^/ ]*@|://|g'
