# What mplayer does with finished Arch packages.

relations_of() { bsdtar -xOf "$1" .PKGINFO | sed -n 's/^pkgname =/name/p; s/^provides =/provides/p; s/^depend =/depends/p'; }

paths_in() { bsdtar -tf "$1"; }

installed_libraries() { pacman --config /dev/null -Ql; }

# namcap looks for a link's target in the lists of installed packages, and that may be a sibling's. 4 settles a conflict.
lint() {
  local file
  printf '[options]\nSigLevel = Never\n' > /tmp/pacman.conf
  for file; do
    [[ $file != /output/* ]] || pacman --config /tmp/pacman.conf --noconfirm --ask=4 --upgrade --dbonly -dd --overwrite='*' "$file"
  done
  namcap "$@" > "$ANSWER"
}
