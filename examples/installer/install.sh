#!/bin/sh
set -e
PREFIX=${PREFIX:-/usr/local}

install -D -m 644 greeting "$PREFIX/share/mplayer-installer/greeting"
sed "s,@PREFIX@,$PREFIX," mplayer-installer.in > "$PREFIX/bin/mplayer-installer"
chmod 755 "$PREFIX/bin/mplayer-installer"
