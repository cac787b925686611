# OverlayFS refuses to rename a folder of a lower layer, as a package manager does to put a file or a link in its place.
# Reads the absolute paths of such files. mv copies each folder among them into this layer, where it can be renamed.
# Those at the top hold the programs that would move them back.
make_movable() {
  local path
  while IFS= read -r path; do
    if [[ $path = /*/*[^/] && -d $path && ! -L $path ]]; then
      mv -T -- "$path" "$path.mplayer-moved"
      mv -T -- "$path.mplayer-moved" "$path"
    fi
  done
}
