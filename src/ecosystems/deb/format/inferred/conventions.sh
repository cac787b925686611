# What Debian's policy wants of installed files, beyond what every distribution does.
# shellcheck disable=SC2034

LIBRARY_MODE=644
# All of Debian's Pythons share one folder of modules.
conform_to_distribution() {
  local site
  for site in "$INSTALLED"/usr/lib/python3*/{site,dist}-packages; do merge_into "${site#"$INSTALLED"}" /usr/lib/python3/dist-packages; done
  [ ! -d "$INSTALLED/usr/lib" ] || find "$INSTALLED/usr/lib" -maxdepth 1 -name 'python3.*' -empty -delete
  [ -z "${PRIVATE-}" ] || excuse_dependencies
}

# lintian's rules for a distribution's own modules cannot hold for those that an application brings as they were published.
excuse_dependencies() {
  local tag folder=${PRIVATE#/}/node_modules tags=(embedded-library statically-linked-binary custom-library-search-path
    wrong-path-for-interpreter unusual-interpreter script-not-executable missing-dep-for-interpreter python3-script-but-no-python3-dep
    privacy-breach-{donation,facebook,google-adsense,logo,statistics-website,twitter,uses-embedded-file,w3c-valid-html}
    binary-from-other-architecture ruby-script-but-no-ruby-dep shared-library-lacks-prerequisites library-not-linked-against-libc)
  if [ -d "$INSTALLED$PRIVATE/environment" ]; then
    folder=${PRIVATE#/}/environment
    tags+=(package-installs-python-pycache-dir unstripped-binary-or-object)
  fi
  [ -d "$INSTALLED/$folder" ] || return 0
  mkdir -p "$INSTALLED/usr/share/lintian/overrides"
  for tag in "${tags[@]}"; do
    printf '%s\n' "# The application's private dependencies, as they were published." "$tag *$folder/*"
  done >> "$INSTALLED/usr/share/lintian/overrides/$PACKAGE_NAME"
}
