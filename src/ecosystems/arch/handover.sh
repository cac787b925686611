# What mplayer does with finished Arch packages.

relations_of() { bsdtar -xOf "$1" .PKGINFO | sed -n 's/^pkgname =/name/p; s/^provides =/provides/p; s/^depend =/depends/p'; }

paths_in() { bsdtar -tf "$1"; }

installed_libraries() { pacman --config /dev/null -Ql; }
