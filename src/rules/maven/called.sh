# A build that calls Maven itself finds one that is offline. The project's wrapper would download another.

if [ ! -e "$TMP/maven/mvn" ]; then
  mkdir -p "$TMP/maven"
  { echo '#!/bin/bash'; printf '%q ' exec "$(type -P mvn)" "${MAVEN[@]}" "${MAVEN_OFFLINE[@]}"; echo '"$@"'; } > "$TMP/maven/mvn"
  chmod 755 "$TMP/maven/mvn"
  PATH=$TMP/maven:$PATH
fi
[ ! -f "$SOURCE/${TOP}mvnw" ] || cp --remove-destination "$TMP/maven/mvn" "$SOURCE/${TOP}mvnw"
