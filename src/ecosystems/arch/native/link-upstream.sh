# Puts the fetched sources in SRCDEST. makepkg writes to a checkout, so that is copied.
link_upstream() {
  mkdir -p "$SRCDEST"
  [ ! -d "$UPSTREAM" ] || find "$UPSTREAM" -mindepth 1 -maxdepth 1 \( -type d -exec cp -at "$SRCDEST" {} + -o -exec ln -st "$SRCDEST" {} + \)
}
