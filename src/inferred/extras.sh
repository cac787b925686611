# Installs what mplayer.toml lists, after the build. place.sh comes before it.

# Arguments: a pattern, and a path that is a folder if it ends in a slash.
place_matches() {
  local base file found
  for base in /project /build; do
    if [ -e "$base/$1" ]; then echo "$base/$1"; else { compgen -G "$base/$1" || [ $? = 1 ]; } | sort; fi > /tmp/found
    mapfile -t found < /tmp/found
    [ ${#found[@]} = 0 ] || break
  done
  if [ ${#found[@]} = 0 ]; then echo "mplayer.toml names $1, which is neither in the project nor made by its build" >&2; exit 1; fi
  for file in "${found[@]%/}"; do
    if [[ $2 = */ && $1 != */ || ${#found[@]} != 1 ]]; then place - "$file" "${2%/}/${file##*/}"; else place - "$file" "${2%/}"; fi
  done
}

# shellcheck source=/dev/null
source "$FILES/extras"
