# Builds the project with an empty repository, so that Maven asks for all that it needs. The relay is beside Maven's own
# libraries, where it also serves the project's extensions.

home=$(< "$STOCK/maven/home")
mkdir -p "$home/lib/ext"
jar cf "$home/lib/ext/mplayer.jar" -C "$STOCK/maven/Relay" .
MAVEN+=(--global-settings "$FILES/settings.xml" --no-transfer-progress -Dmaven.test.failure.ignore)
if [ -z "$OWN" ]; then
  # Which of the usual goals the project's commands have is not known.
  mvn "${MAVEN[@]}" --fail-at-end clean install
  exit
fi
maven_package "$SKIP_TESTS" "$@"
install_java
cp "$JAVA_FOUND/"{least,notices} "$OUTPUT"
[ -z "$TESTS" ] || maven_package "$@"
