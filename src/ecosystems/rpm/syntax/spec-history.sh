# Answers with the commits that an automatic release and changelog rest on, newest first, each field ended by a NUL.
# Arguments: the spec's path in the project, and that of the file with the older changelog.

cd /project
: > "$ANSWER"
# Prints the id of what a name leads to, if anything.
id_of() { git rev-parse --quiet --verify "$1" || [ $? = 1 ]; }
head=$(id_of HEAD)
[ -n "$head" ] || exit 0
mkdir -p /build/rpm
ln -s /project /build/rpm/SOURCES
# Prints the version and the release, which has MPLAYER, any base and _ for its number. Nothing for a spec that rpm refuses.
version_in() {
  sed -e '/^%include\s/d' -e 's/\r$//' > /tmp/old.spec || return
  rpmspec "${RPM_OPTIONS[@]}" --define '_invalid_encoding_terminates_build 0' --define 'autochangelog %{nil}' --undefine dist \
    --define 'autorelease(e:s:pb:n) %{?-p:0.}MPLAYER%{-b*}_%{?-e:.%{-e*}}%{?-s:.%{-s*}}' \
    --query --srpm --queryformat '\nis %|EPOCH?{%{EPOCH}:}|%{VERSION}-%{RELEASE}\n' /tmp/old.spec 2> /tmp/errors | sed -n 's/^is //p' ||
    { [ $? = 1 ] && grep -q '^error: ' /tmp/errors; } || { echo "rpmspec fails: $(tail -n 1 /tmp/errors)" >&2; return 1; }
}

declare -A versions
log=$(id_of "HEAD:$2")
blob=$(id_of "HEAD:$1") last='' staged=
[ -z "$blob" ] || git cat-file blob "$blob" | tr -d '\r' > /tmp/committed
git diff --cached --quiet HEAD || { [ $? = 1 ]; staged=1; }
if [[ -z $blob || -n $staged ]] || ! tr -d '\r' < "$1" | cmp -s - /tmp/committed; then
  version=$(version_in < "$1")
  printf '%s\0' '' "$head" "$version" "$log" >> "$ANSWER"
  git log -1 --format='%ct%x00%an <%ae>%x00Uncommitted changes%x00' | tr -d '\n' >> "$ANSWER"
fi
git rev-list --topo-order --parents HEAD > /tmp/commits
while read -r -u 3 commit parents; do
  blob=$(id_of "$commit:$1")
  own=$(id_of "$commit:$2") version=absent
  if [ -n "$blob" ]; then
    [ -n "${versions[$blob]+set}" ] || versions[$blob]=$(git cat-file blob "$blob" | version_in)
    version=${versions[$blob]}
  fi
  printf '%s\0' "$commit" "$parents" "$version" "$own" >> "$ANSWER"
  git log -1 -z --format='%ct%x00%an <%ae>%x00%B' "$commit" >> "$ANSWER"
  # Before the changelog's file and a new version, nothing counts.
  [ -z "$log" ] || [ "$own" = "$log" ] || [ -z "$blob" ] || [ -z "$version" ] || [ "${last:=${version%-*}}" = "${version%-*}" ] || break
done 3< /tmp/commits
