#!/bin/bash
# Builds the project, and installs it under "$1". Put your own commands here.
# As it is, it copies the project to /usr/share/@NAME@, and links its programs into /usr/bin.
set -euo pipefail
share=/usr/share/@NAME@
mkdir -p "$1$share"
tar -c --anchored --exclude=./{debian,rpm,PKGBUILD,multipackager.sh} . | tar -x -C "$1$share"
cd "$1$share"
for file in * bin/*; do
  if [ -f "$file" ] && [ -x "$file" ]; then
    mkdir -p "$1/usr/bin"
    ln -sf "$share/$file" "$1/usr/bin/${file##*/}"
  fi
done
