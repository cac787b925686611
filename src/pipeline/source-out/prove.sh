# For a job that makes a source package of a wrapped one. It has the source in /project, in KIT the steps that build it, and
# among its files those that arrange the result.

export LC_ALL=C
shopt -s nullglob
kit=/tmp/kit
cp -R "$KIT" $kit
[ ! -d "$HISTORY" ] || cp -R "$HISTORY" $kit/history
mkdir $kit/files
cp "$FILES"/{arrange,listed,given.*} $kit/files

# The languages' downloads, if there are any. Returns whether there are.
gather_downloads() {
  local folder
  for folder in "$STOCK"/*/downloads; do
    mkdir -p "/tmp/vendor${folder#"$STOCK"}"; cp -aT "$folder" "/tmp/vendor${folder#"$STOCK"}"
  done
  [ -d /tmp/vendor ]
}

# Builds as a builder would: not as root, and with nothing of mplayer's. The host compares what that leaves in /proof.
# Arguments: the source, and the downloads.
prove() {
  chmod -R a+rX $kit
  [ ! -d "$STOCK" ] || chmod 700 "$STOCK"
  [ ! -d "$HISTORY" ] || chmod 700 "$HISTORY"
  install -d -o 65534 /proof
  fail() { echo 'mplayer: the source package would not build, because its builder is not root or makes other files' && exit 1; }
  as_nobody bash $kit/build "$1" "$2" /proof/built || fail
  as_nobody bash $kit/place /proof/built /proof/placed $kit/files || fail
}
