# Answers with rpm's verdict on each signature and digest of the package in GIVEN. The keys are those that the release
# brings, of which rpm may refuse old ones, and the configured ones.

shopt -s nullglob
keys=(rpmkeys --dbpath /tmp/keys)
for file in /etc/pki/rpm-gpg/*; do [ -L "$file" ] || "${keys[@]}" --import "$file" || [ $? -lt 126 ]; done
for file in "$FILES"/key.*; do "${keys[@]}" --import "$file"; done
"${keys[@]}" --checksig --verbose "$GIVEN"/* > "$ANSWER" || { [ $? = 1 ] && grep -qE ': (BAD|NOKEY|NOTFOUND|NOTTRUSTED)' "$ANSWER"; }
