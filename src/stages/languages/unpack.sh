# Unpacks each source that is an archive or a git mirror. Arguments: pairs of a source's name and its revision.

# Whether a command says yes. Its death is no answer.
holds() { "$@" &> /dev/null || { [ $? -le 128 ] || exit 1; return 1; }; }

cd /unpacked
: > .sources
while [ $# != 0 ]; do
  source=$UPSTREAM/$1
  if [ -d "$source" ]; then
    mirror=(git -c 'safe.directory=*' --git-dir="$source")
    if holds "${mirror[@]}" rev-parse --verify --end-of-options "$2"; then
      mkdir -p -- "$1"
      "${mirror[@]}" archive --end-of-options "$2" | tar -x -C "./$1"
    fi
  elif [[ $1 != *.zip ]]; then
    if holds tar -tf "$source"; then tar -xf "$source" --no-same-owner; fi
  elif holds bsdtar -tf "$source"; then bsdtar -xf "$source"
  elif holds unzip -t "$source"; then unzip -qn "$source"; fi
  shift 2
done
# Sources that bring their dependencies need none from a registry.
vendored=$(find . -maxdepth 3 \( -name .cargo-checksum.json -o -path '*/vendor/modules.txt' -o -name node_modules -o -name _cacache \) -print -quit)
[ -z "$vendored" ] || find . -mindepth 1 ! -name .sources -delete
