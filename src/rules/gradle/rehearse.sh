# Builds the project with an empty cache, so that Gradle asks for all that it needs.

run_gradle "$@" mplayerModules
install_java
cp "$JAVA_FOUND/least" "$OUTPUT"
sort -u "$JAVA_FOUND/notices" > "$OUTPUT/notices"
[ -z "$TESTS" ] || run_gradle "$@" test
