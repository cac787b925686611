# cargo reads the configuration of every folder above its own, whoever runs it. The project's own comes first.
# shellcheck disable=SC2034 # build.sh reads them.

mkdir -p /.cargo
[ ! -d "$STOCK/cargo/config" ] || find "$STOCK/cargo/config" -type f -exec cat {} + > /.cargo/config.toml
export CARGO_NET_OFFLINE=true
if [ -n "$OWN" ]; then
  export CARGO_TARGET_DIR=$TARGET_FOLDER
  read -ra CARGO_PACKAGES <<< "$CHOSEN"
elif [[ -z $ELSEWHERE && ! -e $SOURCE/${WORKSPACE}target && ! -L $SOURCE/${WORKSPACE}target ]]; then
  ln -s "$TARGET_FOLDER" "$SOURCE/${WORKSPACE}target"
fi
