# Its arguments are Gradle's further ones. Tasks run one by one, so that the modules are listed in one order.
run_gradle() {
  GRADLE_USER_HOME=$TMP/gradle MPLAYER_REPOSITORY=$JAVA_REPOSITORY MPLAYER_FOUND=$JAVA_FOUND \
    gradle --no-daemon --console=plain --init-script "$FILES/init.gradle" -Dorg.gradle.parallel=false \
    -Dorg.gradle.configuration-cache=false -Dorg.gradle.unsafe.configuration-cache=false -Dorg.gradle.unsafe.isolated-projects=false \
    -Dorg.gradle.configureondemand=false -Dorg.gradle.java.home="$JAVA_HOME" -Porg.gradle.java.installations.auto-download=false "$@"
}
touch "$JAVA_FOUND/"{modules,notices}
[ ! -d "$STOCK/gradle/own" ] || PATH=$STOCK/gradle/own/bin:$PATH
