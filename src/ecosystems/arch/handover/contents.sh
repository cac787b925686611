cd /output
for file; do
  echo "file $file"
  bsdtar -xOf "./$file" .PKGINFO | sed -n 's/^pkgname =/name/p; s/^provides =/provides/p; s/^depend =/depends/p'
  bsdtar -tf "./$file" | list_paths
done > "$ANSWER"
