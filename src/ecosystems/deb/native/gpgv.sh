# Answers with gpgv's status lines. It ends with 1 for a bad signature, and with 2 for one that it cannot check.
# Arguments: the signature in GIVEN, and the file that it is for, unless that is the same one.

shopt -s nullglob
options=()
for file in "$FILES"/key.* "$GIVEN"/keyring.*; do options+=(--keyring "$file"); done
cd "$GIVEN"
gpgv --homedir /tmp --status-fd 3 "${options[@]}" -- "$@" 3> "$ANSWER" || { [ $? -le 2 ] && [ -s "$ANSWER" ]; }
