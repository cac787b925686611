# What mplayer does with finished .rpm files.

relations_of() {
  rpm --query --package --nosignature --queryformat 'name %{NAME}\n[provides %{PROVIDENAME}\n][depends %{REQUIRENAME}\n]' "$1"
}

paths_in() { rpm --query --package --nosignature --list "$1"; }

installed_libraries() { rpm --query --all --queryformat '[%{=NAME} %{FILENAMES}\n]'; }

# rpmlint exits with 64 to 66 when it has found an error. UNWANTED matches the findings to leave out.
lint() {
  rpmlint "$@" > /tmp/findings || [[ $? = 6[4-6] ]]
  grep -E '^\S+: [EW]: ' /tmp/findings | grep -vE ": [EW]: ($UNWANTED)" > "$ANSWER" || [ $? = 1 ]
}
