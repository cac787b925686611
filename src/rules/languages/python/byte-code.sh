# Arguments: those of compileall. Many packages have files that are no code for this Python, which is no failure.
compile_all() {
  local status=0
  PYTHONHASHSEED=0 python3 -m compileall -q --invalidation-mode=unchecked-hash "$@" &> "$TMP/compiled" || status=$?
  if [ $status -gt 1 ] || grep -E '^(Sorry: )?(OSError|MemoryError|Traceback)' "$TMP/compiled" >&2; then return 1; fi
}
