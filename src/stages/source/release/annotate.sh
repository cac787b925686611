# Without --tags, `git describe` passes over a lightweight tag, as most forges make them, and names an older release.

if [[ -e $PROJECT/.git && $(git -C "$PROJECT" cat-file -t "refs/tags/$RELEASE_TAG" 2> /dev/null) = commit ]]; then
  GIT_COMMITTER_DATE="$(git -C "$PROJECT" log -1 --format=%ct "refs/tags/$RELEASE_TAG") +0000" \
    git -C "$PROJECT" -c user.name=mplayer -c user.email=mplayer@localhost tag --force --annotate --message "$RELEASE_TAG" \
    -- "$RELEASE_TAG" "refs/tags/$RELEASE_TAG" > /dev/null
fi
