# Mirrors a repository as makepkg does, with the wanted branch or tag at the pinned commit where there is one.
# Arguments: `summed` or nothing, the source's address with its fragment, and the pin.

url=${2#git+} fragment=
[[ $url != *#* ]] || fragment=${url#*#}
url=${url%%[#?]*} fragment=${fragment%%\?*}
export GIT_TERMINAL_PROMPT=0 GIT_DIR=$OUTPUT/content
git clone --quiet --mirror --template= -- "$url" "$GIT_DIR"
case $fragment in
  '') ref=HEAD ;;
  branch=*) ref=refs/heads/${fragment#*=} ;;
  tag=*) ref=refs/tags/${fragment#*=} ;;
  commit=*) ref=${fragment#*=} ;;
  *) echo "fatal: #$fragment names no branch, tag or commit"; exit 1 ;;
esac
commit_of() { git rev-parse --quiet --verify --end-of-options "$1^{commit}"; }
wanted=${3:-$ref}
# A commit that no branch leads to any more may still be on the server.
commit_of "$wanted" > /dev/null || git fetch --quiet origin -- "$wanted:refs/mplayer/pinned" || :
commit=$(commit_of "$wanted") || { echo "fatal: the repository has no $wanted"; exit 1; }
[[ $fragment = commit=* || $(commit_of "$ref") = "$commit" ]] || git update-ref "$ref" "$commit"
echo "$commit" > "$OUTPUT/pin"

# The address may hold a password.
git config remote.origin.url "$(sed -E 's|://[^/@]*:[^/@]*@|://|' <<< "$url")"
rm -f "$GIT_DIR/FETCH_HEAD"
mkdir -p "$GIT_DIR/info"
echo '* -export-subst -export-ignore' > "$GIT_DIR/info/attributes"
[ -z "$1" ] || git -c core.abbrev=no archive --format tar "$ref" > "$OUTPUT/summed"
