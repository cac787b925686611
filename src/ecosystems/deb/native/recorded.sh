# Finds the upstream tarballs that a repository's branches record. /output/sums gets a line for each: its name, and its
# SHA-256 where the record has that. Those that are not in Git LFS or in HELD go to /output too, with their signatures.
# Arguments: the start of their names, then each branch's kind and commit, best first.

export GIT_DIR=/tmp/repository
git init --quiet --bare ${SHA256:+--object-format=sha256}
printf '%s\n' "$OBJECTS"/* > $GIT_DIR/objects/info/alternates
stem=$1
shift
cd /output
: > sums
while [ $# != 0 ] && ! grep -q '\.orig\.tar\.' sums; do
  kind=$1 commit=$2
  shift 2
  git ls-tree --name-only "$commit" | tee /tmp/entries > /tmp/names
  while IFS= read -r -u 3 entry; do
    name=${entry%.delta} sum=
    [[ $name =~ ^"$stem"\.orig(-[a-zA-Z0-9-]+)?\.tar\.[a-z0-9]+$ ]] || continue
    git cat-file blob "$commit:$entry" > /tmp/record
    if [ "$name" != "$entry" ]; then
      tar -tf /tmp/record > /tmp/members
      ! grep -qx sha256sum /tmp/members || sum=$(tar -xOf /tmp/record sha256sum)
      git update-ref "refs/heads/$kind" "$commit"
      [[ " $HELD " = *" $name "* ]] || pristine-tar checkout "$name"
    elif cmp -s -n 24 /tmp/record - <<< 'version https://git-lfs.'; then sum=$(sed -n 's/^oid sha256://p' /tmp/record)
    else mv /tmp/record "$name"; fi
    ! grep -qxF "$name.asc" /tmp/names || git cat-file blob "$commit:$name.asc" > "$name.asc"
    echo "$name $sum" >> sums
  done 3< /tmp/entries
done
