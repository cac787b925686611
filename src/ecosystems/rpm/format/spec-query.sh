# Each line of the answer is a kind and a value. A spec that reads the project is parsed first without it, to compare.

exec > "$ANSWER"
ask() { rpmspec "${RPM_OPTIONS[@]}" "$@" 2> /tmp/errors || { cat /tmp/errors >&2; sed -n 's/^error: /\nerror /p' /tmp/errors; echo 'error rpmspec failed'; exit; }; }
if [ -d /project ]; then
  rpmspec "${RPM_OPTIONS[@]}" --parse "$SPEC" > /tmp/alone 2>&1 || :
  stage_sources --symbolic-link
  cd /project
  rpmspec "${RPM_OPTIONS[@]}" --parse "$SPEC" 2>&1 | cmp -s - /tmp/alone || echo 'reads project'
fi
ask --query --srpm --queryformat '\n[build %{REQUIRENEVRS}\n][conflict %{CONFLICTNEVRS}\n][only %{EXCLUSIVEARCH}\n][never %{EXCLUDEARCH}\n]' "$SPEC"
ask --query --queryformat '\npackage %{NAME} %{VERSION} %{RELEASE} %{ARCH}\n[requires %{REQUIRENEVRS}\n][provides %{PROVIDENEVRS}\n]' "$SPEC"
# rpm goes on without the rest of a changelog that it cannot read.
sed -n 's/^error: \(.*%changelog\)/warning \1/p' /tmp/errors
[ "$1" = native ] || exit 0
rpmspec "${RPM_OPTIONS[@]}" --query --builtrpms --queryformat '\nbuilt %{NAME} %{VERSION} %{RELEASE} %{ARCH}\n' "$SPEC" || :
# The description of an added package shows macros that no tag has.
printf '%s\n' '%package -n mplayer-probe' 'Summary: probe' '%description -n mplayer-probe' 'archive %{?SOURCE0}' 'folder %{?buildsubdir}' | cat "$SPEC" - > /tmp/probe.spec
ask --query --queryformat '\n%{DESCRIPTION}\n' /tmp/probe.spec > /tmp/probed
echo; tail -n 2 /tmp/probed
