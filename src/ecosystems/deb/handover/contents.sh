cd /output
for file; do
  echo "file $file"
  echo "name $(dpkg-deb --field "./$file" Package)"
  dpkg-deb --field "./$file" Provides | tr , '\n' | sed 's/^/provides /'
  for field in Pre-Depends Depends; do dpkg-deb --field "./$file" $field | tr , '\n' | sed 's/^/depends /'; done
  dpkg-deb --fsys-tarfile "./$file" | tar --list --ignore-zeros | list_paths
done > "$ANSWER"
