# Delivers the current folder with its .SRCINFO, in a folder of its own: a PKGBUILD beside the packages could take the
# place of the project's. Argument: pkgbase.
deliver_recipe() {
  chmod -R a+rX .
  chown 65534:65534 .
  run_makepkg --printsrcinfo > /tmp/srcinfo
  install -D -m 644 /tmp/srcinfo "$SOURCE_OUTPUT/$1.src/.SRCINFO"
  find . -maxdepth 1 -xtype f -exec install -m 644 -t "$SOURCE_OUTPUT/$1.src" {} +
  for key in /project/keys/pgp/*.asc; do [ ! -f "$key" ] || install -D -m 644 -t "$SOURCE_OUTPUT/$1.src/keys/pgp" "$key"; done
}
