# Answers with the commits that an automatic release and changelog rest on, newest first, each field ended by a NUL.
# Arguments: the spec's path in the project, and that of the file with the older changelog.

cd /project
: > "$ANSWER"
git rev-parse --quiet --verify HEAD > /dev/null || exit 0
mkdir -p /build/rpm
ln -s /project /build/rpm/SOURCES
# Prints the version and the release, which has MPLAYER, any base and _ for its number. Nothing for a spec that cannot be read.
version_in() {
  sed -e '/^%include\s/d' -e 's/\r$//' > /tmp/old.spec
  rpmspec "${RPM_OPTIONS[@]}" --define '_invalid_encoding_terminates_build 0' --define 'autochangelog %{nil}' --undefine dist \
    --define 'autorelease(e:s:pb:n) %{?-p:0.}MPLAYER%{-b*}_%{?-e:.%{-e*}}%{?-s:.%{-s*}}' \
    --query --srpm --queryformat '\nis %|EPOCH?{%{EPOCH}:}|%{VERSION}-%{RELEASE}\n' /tmp/old.spec 2> /dev/null | sed -n 's/^is //p' || :
}
blob_of() { git rev-parse --quiet --verify "$1:$2" || :; }

declare -A versions
log=$(blob_of HEAD "$2") last=''
if ! git cat-file blob "HEAD:$1" 2> /dev/null | tr -d '\r' | cmp -s - <(tr -d '\r' < "$1") || ! git diff --cached --quiet HEAD; then
  printf '%s\0' '' "$(git rev-parse HEAD)" "$(version_in < "$1")" "$log" >> "$ANSWER"
  git log -1 --format='%ct%x00%an <%ae>%x00Uncommitted changes%x00' | tr -d '\n' >> "$ANSWER"
fi
for commit in $(git rev-list --topo-order HEAD); do
  blob=$(blob_of "$commit" "$1") version=absent own=$(blob_of "$commit" "$2")
  [ -z "$blob" ] || version=${versions[$blob]=$(git cat-file blob "$blob" | version_in)}
  printf '%s\0' "$commit" "$(git log -1 --format=%P "$commit")" "$version" "$own" >> "$ANSWER"
  git log -1 -z --format='%ct%x00%an <%ae>%x00%B' "$commit" >> "$ANSWER"
  # Before the changelog's file and a new version, nothing counts.
  [ -z "$log" ] || [ "$own" = "$log" ] || [ -z "$blob" ] || [ -z "$version" ] || [ "${last:=${version%-*}}" = "${version%-*}" ] || break
done
