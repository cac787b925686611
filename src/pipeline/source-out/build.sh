#!/bin/bash
# Builds this project as mplayer does, as any user and without a network.
#
#   build SOURCE VENDORED BUILT
#
# Each folder in steps/ is one script, with its files. They run in turn, and take a temporary folder, MPLAYER_TOP, for
# the top of the filesystem. The last one builds a copy of SOURCE. BUILT gets what it installs, with the listed files.
set -euo pipefail
shopt -s nullglob
umask 022
kit=$(dirname "$(realpath "$0")") source=$1 vendored=$2 built=$(realpath -m "$3")
work=$(mktemp -d /var/tmp/build.XXXXXX)
step_group=
end_step() { [ -z "$step_group" ] || kill -- "-$step_group" 2> /dev/null || :; }
trap 'end_step; chmod -R u+rwX "$work"; rm -rf "$work"' EXIT
mkdir -p "$work"/{home,install_root,shims,var/cache/mplayer,run/mplayer}
[ ! -d "$vendored" ] || cp -RT "$vendored" "$work/var/cache/mplayer"
if [ -d "$kit/history" ]; then cp -RT "$kit/history" "$work/var/cache/mplayer-git"; ln -s var/cache/mplayer-git/0 "$work/.git"; fi

# Owners and accounts come from the package's own list and scripts.
for name in chown chgrp useradd groupadd usermod adduser addgroup setcap ldconfig; do echo '#!/bin/sh' > "$work/shims/$name"; done
cat > "$work/shims/install" <<'END'
#!/bin/bash
words=()
while [ $# != 0 ]; do
  case $1 in
    --) words+=("$@") && break ;;
    -[og] | --owner | --group) shift ;;
    -[og]* | --owner=* | --group=*) ;;
    *) words+=("$1") ;;
  esac
  shift
done
exec /usr/bin/install "${words[@]}"
END
chmod +x "$work"/shims/*

copy_source() {
  local path
  cp -a "$source" "$work/source"
  # The packaging has taken the place of the project's own folders of these names.
  if [ -e "$kit/displaced" ]; then
    while read -r path; do rm -rf "${work:?}/source/$path"; done < "$kit/displaced"
    cp -aT "$kit/own" "$work/source"
    rm "$work/source/.mplayer-keep"
  fi
  while IFS= read -r -d '' path; do rm -rf "${work:?}/source/$path"; done < "$kit/without"
  cp -alfT "$work/source" "$work/project"
  rm -rf "$work/source"
}

for step in "$kit"/steps/*; do
  rm -rf "$work"/{tmp,build,run/mplayer/files}
  mkdir -p "$work"/{tmp,project,run/mplayer/files}
  [ ! -d "$step/files" ] || cp -RT "$step/files" "$work/run/mplayer/files"
  [ ! -d "$step/project" ] || cp -RT "$step/project" "$work/project"
  [ ! -e "$step/last" ] || copy_source
  # In a group of its own, so that a server that it starts ends with it.
  set -m
  env -i HOME="$work/home" MPLAYER_TOP="$work" bash "$step/run" < /dev/null &
  step_group=$!
  set +m
  wait $step_group
  end_step
  [ -e "$step/keeps" ] || [ -e "$step/last" ] || rm -rf "$work/project"
done

# A build that installs its whole folder takes the link to the history along.
find "$work/install_root" -lname "$work/var/cache/mplayer-git/*" -delete
# A makefile that ignores DESTDIR was given folders below install_root, and may have written them into files.
# Other files may name this folder too.
{ grep -rlIZF "$work" "$work/install_root" || :; } | xargs -0r sed -i "s,$work/install_root,,g; s,$work/shims,/usr/bin,g; s,$work,,g"
# A Python environment was made where it could be written.
if [ -d "$work/install_root$work" ]; then
  cp -alT "$work/install_root$work" "$work/install_root"
  rm -r "${work:?}/install_root$work"
  rmdir -p --ignore-fail-on-non-empty "$work/install_root${work%/*}" 2> /dev/null || :
fi
rm -rf "$built"; mkdir -p "$built"
(cd "$work" && xargs -0 cp -a --parents -t "$built" install_root < "$kit/files/listed")
