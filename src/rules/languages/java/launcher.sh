#!/bin/sh
# Runs on the first Java that is new enough: JAVA_HOME's, the system's default, or any other that is installed.
least=@LEAST@
java=$(readlink -f /usr/bin/java)
for home in "${JAVA_HOME-}" "${java%/bin/java}" /usr/lib/jvm/*; do
  if [ ! -f "$home/release" ] || [ ! -e "$home/@PART@" ]; then continue; fi
  version=$(sed -n 's/^JAVA_VERSION="\(1\.\)\{0,1\}\([0-9]*\).*/\2/p' "$home/release")
  if [ "${version:-0}" -ge "$least" ]; then java=$home/bin/java; break; fi
done
# shellcheck disable=SC2086 # JAVA_OPTS is a list of words.
exec "$java" ${JAVA_OPTS-} @ARGUMENTS@ "$@"
