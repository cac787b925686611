# Comes before the script that unpacks a source package. The clock of files is coarse, so the start is a second early.

touch -d '1 second ago' /tmp/start
settle_unpacked() {
  chown -hR 0:0 /output
  find /output -newer /tmp/start -exec touch -h -d "@$LATEST" {} +
}
