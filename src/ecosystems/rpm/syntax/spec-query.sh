# Each line of the answer is a kind and a value. A spec that reads the project is parsed first without it, to compare.

exec > "$ANSWER"
# An error in a line of the spec is an answer. Any other failure ends the job, with rpm's first error as its last words.
ask() {
  rpmspec "${RPM_OPTIONS[@]}" "$@" 2> /tmp/errors && return
  local status=$?
  cat /tmp/errors >&2
  if [ $status = 1 ] && grep -qE '^error: (\S+: ?)?line [0-9]+: ' /tmp/errors; then
    sed -n 's/^error: /\nerror /p' /tmp/errors > "$ANSWER"
    exit
  fi
  { sed -n 's/^error: //p' /tmp/errors; echo "rpmspec ends with status $status"; } | sed -n 1p >&2
  exit 1
}
if [ -d /project ]; then
  rpmspec "${RPM_OPTIONS[@]}" --parse "$SPEC" > /tmp/alone 2>&1 || [ $? = 1 ]
  stage_sources --symbolic-link
  cd /project
  rpmspec "${RPM_OPTIONS[@]}" --parse "$SPEC" > /tmp/beside 2>&1 || [ $? = 1 ]
  cmp -s /tmp/beside /tmp/alone || echo 'reads project'
fi
ask --query --srpm --queryformat '\n[build %{REQUIRENEVRS}\n][conflict %{CONFLICTNEVRS}\n][only %{EXCLUSIVEARCH}\n][never %{EXCLUDEARCH}\n]' "$SPEC"
ask --query --queryformat '\npackage %{NAME} %{VERSION} %{RELEASE} %{ARCH}\n[requires %{REQUIRENEVRS}\n][provides %{PROVIDENEVRS}\n]' "$SPEC"
# rpm goes on without the rest of a changelog that it cannot read.
sed -n 's/^error: \(.*%changelog\)/warning \1/p' /tmp/errors
[ "$1" = native ] || exit 0
# Old releases lack the option.
options=$(rpmspec --help)
[[ $options != *--builtrpms* ]] || ask --query --builtrpms --queryformat '\nbuilt %{NAME} %{VERSION} %{RELEASE} %{ARCH}\n' "$SPEC"
# The description of an added package shows macros that no tag has.
cat "$SPEC" - > /tmp/probe.spec <<'EOF'
%package -n mplayer-probe
Summary: probe
%description -n mplayer-probe
mplayer-probe
archive %{?SOURCE0}
folder %{?buildsubdir}
%{lua:
  local some = {}
  for number = 0, 999 do table.insert(some, number) end
  for kind, numbers in pairs({ SOURCE = source_nums or some, PATCH = patch_nums or some }) do
    for _, number in ipairs(numbers) do
      local path, address = rpm.expand('%{?' .. kind .. number .. '}'), rpm.expand('%{?' .. kind .. 'URL' .. number .. '}')
      if path ~= '' then print('file ' .. kind .. number .. ' ' .. path:gsub('.*/', '') .. '/' .. address .. string.char(10)) end
    end
  end
}
EOF
ask --query --queryformat '\n%{DESCRIPTION}\n' /tmp/probe.spec > /tmp/probed
echo; sed -n '/^mplayer-probe$/,$p' /tmp/probed | sort
