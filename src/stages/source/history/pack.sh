# Fills each repository under $TREE from the objects that are bound under $OBJECTS. None of the project's settings is
# here. It gets the commits and trees that HEAD and the tags lead to, and only HEAD's files, but
# every version of those that $OLDER lists. A file that `withheld` has a pattern for is a name without content.
# Arguments: for each repository, the project's folder in it, and its own in the project. Each is empty for the top.

# Prints the ids of HEAD's other files that the clone has. Argument: the way to the repository from the project's top.
allowed_files() {
  git ls-tree -r -z HEAD | sed -z -n 's/^[0-7]* blob //p' > /tmp/files
  mv "$GIT_DIR/withheld" /tmp/rules/.git/info/exclude
  cut -z -f 2- /tmp/files | while IFS= read -r -d '' path; do printf './%s\0' "$1$path"; done > /tmp/paths
  # Each answer has four fields, of which the third is the pattern. The status is 1 when none matches.
  (cd /tmp/rules; GIT_DIR=.git git check-ignore --no-index --verbose --non-matching -z --stdin < /tmp/paths || [ $? = 1 ]) |
    sed -z -n '3~4{s/^[^!].*/out/;s/^!.*//;p}' | tr '\0' '\n' > /tmp/verdicts
  cut -z -f 1 /tmp/files | tr '\0' '\n' | paste - /tmp/verdicts | awk 'NF == 1 { print $1 }' |
    git cat-file --batch-check | awk '$2 == "blob" { print $1 }'
}

git init --quiet /tmp/rules
mkdir -p /tmp/rules/.git/info
number=0
while [ $# != 0 ]; do
  folder=$1 way=$2
  shift 2
  export GIT_DIR=$TREE/$number GIT_ALTERNATE_OBJECT_DIRECTORIES
  GIT_ALTERNATE_OBJECT_DIRECTORIES=$(printf '%s:' "$OBJECTS/$number"-*)
  number=$((number + 1))
  empty=$(git mktree < /dev/null)
  : > /tmp/trees
  if [ -n "$folder" ]; then
    # Each commit keeps its id, and shows the folder in place of its whole tree. A tree that was both stays as it is.
    git log --format=%T HEAD > /tmp/whole
    git log --format=%H HEAD | FOLDER=$folder awk '{ print $0 ":" ENVIRON["FOLDER"] }' | git cat-file --batch-check |
      awk -v empty="$empty" '{ print NF == 3 && $2 == "tree" ? $1 : empty }' > /tmp/trees
    paste /tmp/whole /tmp/trees |
      awk 'NR == FNR { seen[$1]; next } !($1 in seen) { seen[$1]; print $2, "refs/replace/" $1 }' /tmp/trees - \
        >> "$GIT_DIR/packed-refs"
  fi
  {
    cat /tmp/trees
    git rev-list --objects --missing=allow-any --filter=blob:none HEAD --tags
    allowed_files "$way"
    while IFS= read -r file; do
      [ -z "$file" ] || git rev-list HEAD | FILE=$file awk '{ print $0 ":" ENVIRON["FILE"] }' | git cat-file --batch-check |
        awk 'NF == 3 && $2 == "blob" { print $1 }'
    done <<< "$OLDER"
  } | git pack-objects --quiet --missing=allow-any "$GIT_DIR/objects/pack/pack" > /dev/null
  # Some builds run as nobody, and git writes even to answer a question.
  find "$GIT_DIR" -type d -exec chmod 777 {} +
done
