# shellcheck disable=SC2034 # The scripts after it read MAVEN.

# A distribution's own settings would choose another JDK. A build is too short for the slower compiler of Java's to pay.
export MAVEN_SKIP_RC=1 MAVEN_OPTS="-XX:TieredStopAtLevel=1${MAVEN_OPTS:+ $MAVEN_OPTS}"
# From version 3.9, Maven can ask for several POMs at once. One would wait only half a minute for another's download.
MAVEN=(--batch-mode -Dstyle.color=never -Daether.dependencyCollector.impl=bf -Daether.syncContext.named.time=3600
  -Dmaven.repo.local="$JAVA_REPOSITORY")
# A repository in one of the project's folders stays open.
MAVEN_OFFLINE=(--offline -Daether.offline.protocols=file)

# mplayer's own build. Its arguments are Maven's further ones.
maven_package() {
  mvn "${MAVEN[@]}" -Dmaven.ext.class.path="$STOCK/maven/Packager" -Dmplayer.found="$JAVA_FOUND" \
    -Dproject.build.outputTimestamp="$((SOURCE_DATE_EPOCH > 315619200 ? SOURCE_DATE_EPOCH : 315619200))" "$@" package
}
