# Arguments: a folder, the name that it gets, and the file.
tarball() {
  tar --create --sort=name --owner=0 --group=0 --numeric-owner --format=gnu --mtime="@$SOURCE_DATE_EPOCH" --clamp-mtime \
    --directory "$1" --transform "s,^\\.,$2,S" . | gzip -n > "$3"
}
