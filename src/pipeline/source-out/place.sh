#!/bin/bash
# Takes one package's files out of what the build has installed.
#
#   place PACKAGE INSTALLED ROOT
#
# In packages/PACKAGE, each file mode.NNN lists the paths that are copied as they are, and `commands` has the rest.
set -euo pipefail
shopt -s nullglob
package=$(dirname "$(realpath "$0")")/packages/$1 installed=$(realpath "$2")
mkdir -p "$3"; cd "$3"

# Where paths differ between architectures, the filter `rename` gives this machine's.
for_this_machine() { if [ -e "$package/rename" ]; then bash -e "$package/rename" < "$1"; else cat "$1"; fi; }

folder() { mkdir -p -- "$2" && chmod "0$1" -- "$2"; }
link() { ln -sfT -- "$2" "$1"; }
copied() { install -m "$1" -T -- "$installed/$3" "$2"; }
compressed() { gzip -9n < "$installed/$3" > "$2" && chmod "$1" -- "$2"; }
given() { install -m "$1" -T -- "$package/given/$3" "$2"; }
stripped() {
  local options=(--remove-section=.comment --remove-section=.note --strip-unneeded)
  [[ $2 != *.a ]] || options=(--strip-debug --enable-deterministic-archives)
  copied 755 "$2" "$3"
  strip "${options[@]}" "./$2"
  chmod "$1" -- "$2"
}
owned() { [ "$(id -u)" != 0 ] || { chown -h -- "$3" "$2" && { [ -L "$2" ] || chmod "$1" -- "$2"; }; }; }

for_this_machine "$package/folders" | xargs -0r mkdir -p --
for list in "$package"/mode.*; do
  for_this_machine "$list" | tar -c -C "$installed" --null --no-recursion --verbatim-files-from -T - | tar -x --no-same-owner
  for_this_machine "$list" | xargs -0 chmod "${list##*.}" --
done
commands=$(for_this_machine "$package/commands")
eval "$commands"
