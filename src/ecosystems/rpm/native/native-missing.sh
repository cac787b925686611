# Follows native.sh. Answers with the build dependencies that are missing, for which rpmbuild exits with 11.

build -br 2>&1 | tee /tmp/log || [ "${PIPESTATUS[*]}" = '11 0' ]
sed -n 's/^\t\(.*\) is needed by .*/\1/p' /tmp/log > "$ANSWER"
