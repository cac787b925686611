# Runs its arguments in the source, with the variables of the build. A root that a build has left has those already.

if [[ ! -e $TRAIL/state && -e $FILES/before-shell ]]; then
  mkdir -p /install_root /output
  if ! bash "$FILES/before-shell" &> "$TMP/before-shell" < /dev/null; then
    { echo 'mplayer: the build fails before its first command:'; tail -n 5 "$TMP/before-shell"; } >&2
  fi
fi
set +e
[ -e /project ] || ln -s build/source /project
cd -P /project 2> /dev/null || :
# shellcheck source=/dev/null
[ ! -e "$TRAIL/state" ] || source "$TRAIL/state"
[ -z "$IS_WRAPPED" ] || export DESTDIR=$INSTALLED
# A project's script has the folders as variables that are not exported, and so has a bash that one types into.
[ ! -f "${BASH_ENV-}" ] || grep -v '^unset \|^trap ' "$BASH_ENV" > "$TMP/folders"
[[ ! -s $TMP/folders ]] || echo ". $TMP/folders" >> ~/.bashrc
exec "$@"
