# prelude.sh has run, and the repository has all that the rehearsal asked for.

maven_package "${MAVEN_OFFLINE[@]}" "$SKIP_TESTS" "${OPTIONS[@]}"
install_java
