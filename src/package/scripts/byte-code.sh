# shellcheck shell=sh
# Each argument is a module's file, or a folder with a slash at its end for all its modules.
clear_byte_code() {
  for module; do
    cache=${module%/*}/__pycache__ stem=${module##*/}
    if [ ! -d "$cache" ] || [ -L "$cache" ]; then continue; fi
    if [ "$stem" ]; then rm -f "$cache/${stem%.py}".*.pyc; else rm -f "$cache"/*.pyc; fi
    rmdir "$cache" 2> /dev/null || :
  done
}
