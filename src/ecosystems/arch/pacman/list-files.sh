# Writes a line for each file in the databases in OUTPUT: its path, and its package. A package has two members, its
# description and its files, in either order.

for database in "$OUTPUT"/*.files; do
  bsdtar -xOf "$database" | awk '
    function flush(n) { for (n = 1; n <= count; n++) print paths[n], name; members = count = 0 }
    /^%(FILENAME|FILES)%$/ { if (members == 2) flush(); members++ }
    /^%[A-Z0-9]+%$/ { field = $0; next }
    field == "%NAME%" && $0 { name = $0 }
    field == "%FILES%" && /[^\/]$/ { paths[++count] = $0 }
    END { flush() }'
done > "$OUTPUT/list"
