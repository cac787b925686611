# Adds generated scriptlets to /tmp/package.spec. Only rpm knows which of a spec's sections count, so it is asked.

# The first package is the main one.
main_tag() { must rpmspec "${RPM_OPTIONS[@]}" --query --queryformat "$2"$'\001' "$1" | tr '\n\001' ' \n' | sed -n 1p; }

# Arguments: the section, its tag, and the file that goes at its top. Fails where the spec's own is not for a shell.
add_scriptlet() {
  local name options
  if [ -z "$(main_tag /tmp/package.spec "%|$2PROG?{own}|")" ]; then
    must cat - "$3.alone" <<< "%$1" >> /tmp/package.spec
    return
  fi
  name=$(main_tag /tmp/package.spec '%{NAME}')
  options="-p\\s*(/usr)?/bin/(ba)?sh|-f\\s*\\S+|-n\\s*(%\\{?name\\}?|${name//+/[+]})"
  must sed -E "\\,^%$1(\\s+($options))*\\s*\$,Ir $3" /tmp/package.spec > /tmp/joined.spec
  [[ $(main_tag /tmp/joined.spec "%{$2}") = *mplayer_* ]] && must mv /tmp/joined.spec /tmp/package.spec
}

# Each has a second choice, which runs before or after the whole transaction.
add_scriptlets() {
  local section tag other other_tag purpose
  while read -r section tag other other_tag purpose; do
    [ ! -e "$FILES/$section" ] || add_scriptlet "$section" "$tag" "$FILES/$section" ||
      { [ "$other" != - ] && add_scriptlet "$other" "$other_tag" "$FILES/$section"; } ||
      echo "the package cannot $purpose, because the spec's %$section is not a plain shell script" >> "$WARNINGS"
  done << 'END'
pre PREIN pretrans PRETRANS create its accounts
post POSTIN posttrans POSTTRANS set numeric owners, run ldconfig or set its services up
preun PREUN - - stop its services
postun POSTUN - - run ldconfig or restart its services when it is removed or upgraded
END
}
