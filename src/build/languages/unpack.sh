# Unpacks each source that is an archive or a git mirror. Arguments: pairs of a source's name and its revision.

cd /unpacked
: > .sources
while [ $# != 0 ]; do
  if [ -d "$UPSTREAM/$1" ]; then
    mkdir -p -- "$1" && { git -c safe.directory='*' --git-dir="$UPSTREAM/$1" archive --end-of-options "$2" | tar -x -C "./$1" || :; }
  elif [[ $1 = *.zip ]]; then
    bsdtar -xf "$UPSTREAM/$1" 2> /dev/null || unzip -qn "$UPSTREAM/$1" || :
  else
    tar -xf "$UPSTREAM/$1" --no-same-owner 2> /dev/null || :
  fi
  shift 2
done
# Sources that bring their dependencies need none from a registry.
if [ -n "$(find . -maxdepth 3 \( -name .cargo-checksum.json -o -path '*/vendor/modules.txt' -o -name node_modules -o -name _cacache \) -print -quit)" ]; then
  find . -mindepth 1 ! -name .sources -delete
fi
