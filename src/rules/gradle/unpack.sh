# Unpacks the Gradle that the project's wrapper names. Argument: its archive.

mkdir -p "$TMP/unpacked" "$STOCK/gradle"
cd "$TMP/unpacked"
jar xf "$STOCK/gradle/downloads/$1"
rm -rf ./*/{docs,src,samples}
mv ./*/ "$STOCK/gradle/own"
chmod 755 "$STOCK/gradle/own/bin/gradle"
