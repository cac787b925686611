#!/bin/bash
# Builds mplayer's own package, without a network, from a checkout in which `npm ci` has run.
set -euo pipefail
home=$1/usr/lib/mplayer-packager
share=$1/usr/share
mkdir -p "$home" "$1"/usr/{bin,sbin} "$share"/{doc/mplayer-packager,man/man8,bash-completion/completions} \
  "$share"/{zsh/vendor-completions,fish/vendor_completions.d}

scripts/runtime-tree "$home" > "$share/doc/mplayer-packager/copyright"

# Debian's mplayer package, the media player, has /usr/bin/mplayer, mplayer.1 and the completion of that name.
ln -s ../lib/mplayer-packager/bin/mplayer.cjs "$1/usr/bin/multipackager"
ln -s ../lib/mplayer-packager/bin/mplayer.cjs "$1/usr/sbin/mplayer"
run=(node "$1/usr/bin/multipackager")
"${run[@]}" manpage | gzip -9n > "$share/man/man8/mplayer.8.gz"
ln -s mplayer.8.gz "$share/man/man8/multipackager.8.gz"
"${run[@]}" completion bash > "$share/bash-completion/completions/multipackager"
"${run[@]}" completion zsh > "$share/zsh/vendor-completions/_multipackager"
"${run[@]}" completion fish > "$share/fish/vendor_completions.d/multipackager.fish"

cp docs/*.md "$share/doc/mplayer-packager"
