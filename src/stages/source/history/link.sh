# Makes the copy of the source a checkout. Each line of $GIT_FOLDERS is the folder of one repository under $HISTORY.
# The index takes in what differs from HEAD. Then git is told to look no further, so that neither what mplayer leaves
# out or rewrites, nor what the build changes, makes the tree dirty.

(
  number=0
  while IFS= read -r folder; do
    repository=$HISTORY/$((number++))
    cd "$SOURCE/$folder"
    ln -sfnT "$repository" .git
    git read-tree HEAD
    git ls-files -z | LC_ALL=C comm -z -23 - "$repository/tracked" | git update-index -z --force-remove --stdin
    # Only its filter could compare such a file.
    git ls-files -z ':(attr:filter=lfs)' | git update-index -z --assume-unchanged --stdin
    git update-index -z --add --remove --replace --stdin < "$repository/present"
    git ls-files -z | git update-index -z --assume-unchanged --stdin
  done <<< "$GIT_FOLDERS"
)
unset GIT_FOLDERS HISTORY SOURCE
