cd /output
for file; do
  echo "file $file"
  rpm --query --package --nosignature --queryformat 'name %{NAME}\n[provides %{PROVIDENAME}\n][depends %{REQUIRENAME}\n]' "./$file"
  rpm --query --package --nosignature --list "./$file" | list_paths
done > "$ANSWER"
