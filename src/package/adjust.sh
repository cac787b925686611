# Makes the changes to /install_root that the survey of it asked for.

# Arguments: a file, an offset, and bytes as escapes.
overwrite() { printf %b "$3" | dd of="$1" bs=1 seek="$2" conv=notrunc status=none; }
add_link() { mkdir -p "${2%/*}" && ln -sfT -- "$1" "$2"; }
adjust() (
  cd /install_root
  rm -rf DEBIAN
  # shellcheck source=/dev/null
  source "$FILES/adjustments"
)
