# Arranges a copy of what the build has left as the packages' trees: the last is install_root, and the others are in trees.
#
#   place BUILT PLACED FILES
set -euo pipefail
umask 022
# shellcheck disable=SC2034
FILES=$(realpath "$3") REBUILT=1
warn() { echo "$1" >&2; }
rm -rf "$2"
cp -aT "$1" "$2"
cd "$2"
# shellcheck source=/dev/null
source "$FILES/arrange"
