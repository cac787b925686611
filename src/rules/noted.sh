# Runs one of a build's main commands, and leaves it in TRAIL with its folder and its variables, for `shell --project`.
# That runs the same script with FOR_SHELL set, and takes over at the first such command.
noted() {
  [ -d "$TRAIL" ] || mkdir -p "$TRAIL"
  export -p > "$TRAIL/state"
  if [ -n "${FOR_SHELL-}" ]; then kill -USR2 $$; exit; fi
  { printf 'cd %q\n' "$PWD"; printf '%q ' "$@"; echo; } >> "$TRAIL/commands"
  command "$@"
}
