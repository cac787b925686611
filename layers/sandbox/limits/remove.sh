# Waits until mplayer closes the input or dies, then removes the cgroups that are its arguments. Their last processes
# may take a moment to end, and nspawn makes groups of its own inside.
read -r _
for _ in $(seq 100); do
  left=
  for group; do [ ! -d "$group" ] || find "$group" -depth -type d -delete || left=yes; done
  [ -n "$left" ] || break
  sleep 0.1
done
