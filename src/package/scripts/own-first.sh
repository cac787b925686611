# shellcheck shell=sh
# Goes at the top of a project's own script, to run mplayer_last once that has succeeded. The script runs as a child,
# because it may end with exit or exec. mplayer_self starts it.
if [ "${MPLAYER_CHILD-}" != "$0" ]; then
  (export MPLAYER_CHILD="$0"; mplayer_self "$@") || exit
  mplayer_last "$@"
  exit
fi
unset MPLAYER_CHILD
