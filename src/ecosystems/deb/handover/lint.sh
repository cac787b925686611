# lintian exits with 2 when it has found an error, and with 1 when it has failed itself.

lintian --allow-root --no-cfg "$@" > "$ANSWER" || [ $? = 2 ] || grep -q '^E: ' "$ANSWER"
