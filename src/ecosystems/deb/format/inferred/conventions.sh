# What Debian's policy wants of installed files, beyond what every distribution does.
# shellcheck disable=SC2034

LIBRARY_MODE=644
# All of Debian's Pythons share one folder of modules.
conform_to_distribution() {
  local site
  for site in "$INSTALLED"/usr/lib/python3*/{site,dist}-packages; do merge_into "${site#"$INSTALLED"}" /usr/lib/python3/dist-packages; done
  [ ! -d "$INSTALLED/usr/lib" ] || find "$INSTALLED/usr/lib" -maxdepth 1 -name 'python3.*' -empty -delete
}
