# Leaves a commit's files in OUTPUT, unless the store has them. Arguments: the item's path, the repository, the commit.
check_out() (
  [ ! -e "$SEEDS/$1" ] || exit 0
  export GIT_ALLOW_PROTOCOL=https:http:git
  git init -q "$OUTPUT/$1" 2> /dev/null
  cd "$OUTPUT/$1"
  git remote add origin "$2"
  # Not every server hands out a commit by its name.
  git fetch -q --depth=1 origin "$3" 2> /dev/null || git fetch -q --tags origin
  found=$(git rev-parse -q --verify "$3^{commit}") || :
  [[ $found = "$3"* ]] || { echo "mplayer: $2 has no commit $3" >&2; exit 1; }
  git checkout -q "$found"
  git submodule -q update --init --recursive
  find . -name .git -prune -exec rm -rf {} +
  # A download holds no symlink, so one that stays within the files gives way to what it leads to.
  find . -type l -print0 > /tmp/links
  while IFS= read -r -d '' link; do
    target=$(realpath -m "$link")
    rm "$link"
    [[ $target != "$PWD"/* || ! -e $target || $PWD/${link#./} = "$target"/* ]] || cp -a "$target" "$link"
  done < /tmp/links
)
