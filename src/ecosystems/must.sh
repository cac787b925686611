# Runs a command whose failure ends the whole script: in an argument's $(…), in <(…) and in a condition too.
trap 'exit 1' USR1
must() { "$@" || { echo "error: $1 fails with status $?" >&2; kill -USR1 $$; return 1; }; }
