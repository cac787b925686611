# Compiles mplayer's extensions for this Maven. Each is a folder of classes, with the index by which Maven finds them.

home=$(MAVEN_SKIP_RC=1 mvn --batch-mode --version | sed -n 's/^Maven home: //p')
compile_java "$TMP/classes" -cp "$home/lib/*" "$FILES"/*.java
for name in Packager Relay; do
  mkdir -p "$STOCK/maven/$name/"{mplayer,META-INF/sisu}
  cp "$TMP/classes/mplayer/$name"*.class "$STOCK/maven/$name/mplayer"
  echo "mplayer.$name" > "$STOCK/maven/$name/META-INF/sisu/javax.inject.Named"
done
echo "$home" > "$STOCK/maven/home"
