# lintian exits with 2 when it has found an error, and with 1 when it has failed itself. Before 2.58 it was the other way round.

lintian --allow-root --no-cfg "$@" > "$ANSWER" || { [ $? -le 2 ] && grep -q '^E: ' "$ANSWER"; }
