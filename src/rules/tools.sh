# The rules' build systems are noted, unless they are only asked something.
run_tool() {
  if [[ /dev/stderr -ef /dev/null || " ${*:2:2} " =~ \ (--help|--version|version|env|introspect|-[rq]*[nq]p?)\  ]]; then command "$@"
  else noted "$@"; fi
}
for tool in make cmake ctest meson ninja autoreconf ./autogen.sh ./configure cargo go node npm pnpm python3 mvn; do
  eval "$tool() { run_tool $tool \"\$@\"; }"
done
