#!/bin/bash
# Builds mplayer's own package, without a network, from a checkout in which `npm ci` has run.
set -euo pipefail
# shellcheck disable=SC2016 # The backquotes are text.
[ -d node_modules/esbuild ] || { echo 'Run `npm ci` in the checkout first.' >&2; exit 1; }
home=$1/usr/lib/mplayer-packager
share=$1/usr/share
mkdir -p "$home" "$1"/usr/{bin,sbin} "$share"/{doc/mplayer-packager,man/man8,bash-completion/completions} \
  "$share"/{zsh/vendor-completions,fish/vendor_completions.d}

node scripts/bundle.js "$home/dist"
cp -r --parents package.json bin/mplayer.cjs "$home"
node scripts/runtime-packages.js | xargs -d '\n' cp -r --parents -t "$home"
# Addons for other C libraries, and what only a compiler would read.
find "$home/node_modules" \( -name '*musl*' -o -name '*.map' -o -name '*.d.ts' -o -name '*.d.cts' \) -prune -exec rm -r {} +
rm -rf "$home"/node_modules/{lmdb/{dependencies,src},koffi/{doc,vendor}}
# The addons are those of the machine that ran npm, so this fails for any other architecture.
(cd "$home" && node -e "require('lmdb'); require('koffi')")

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
{
  cat LICENSE
  # The bundle holds code of these too.
  node scripts/runtime-packages.js --all | while read -r folder; do
    for file in "$folder"/[Ll][Ii][Cc][Ee][Nn][CcSs][Ee]*; do
      if [ -f "$file" ]; then printf '\n\n== %s ==\n\n' "${folder##*node_modules/}"; cat "$file"; fi
    done
  done
} > "$share/doc/mplayer-packager/copyright"
