# What `check` and `diff` do with Arch packages.

facts_of() {
  local text
  bsdtar -qxOf "$1" .PKGINFO | sed -nE 's/^pkgname =/name/p; s/^pkgver =/version/p; s/^arch =/architecture/p; s/^pkgbase =/source/p
    s,^backup = ,conffile /,p; s/^(depend|conflict) =/relation \1s/p; s/^(provides|replaces) =/relation \1/p
    s/^optdepend = ([^:]*).*/relation suggests \1/p'
  if text=$(bsdtar -qxOf "$1" .INSTALL 2> /dev/null | base64 -w0); then echo "script install $text"; fi
}

# The root's own pacman.conf names repositories whose databases it lacks.
quietly() { pacman --config "$FILES/pacman.conf" --noconfirm --noprogressbar "$@"; }

put() { quietly --ask=4 --upgrade "$@"; }

purge() { quietly --remove --nosave -- "$@"; }

force() { quietly --upgrade --nodeps --nodeps --noscriptlet "$1"; }

is_newer() { [ "$(vercmp "$1" "$2")" -gt 0 ]; }
