# Notes the licence files of the Go modules and the crates that were compiled. Each follows a line that names it.

folders=()
if [ -n "${GOMODCACHE-}" ]; then
  while read -r module version; do
    # The cache spells a capital letter with a mark.
    escaped=$module@$version
    while [[ $escaped =~ [[:upper:]] ]]; do escaped=${escaped//"${BASH_REMATCH[0]}"/!${BASH_REMATCH[0],}}; done
    folders+=("$GOMODCACHE/$escaped" "$PROJECT/${SUBFOLDER}vendor/$module")
  done < <(go version -m "$INSTALLED" 2> /dev/null | sed -nE 's/^\t(dep|=>)\t([^\t]+)\t(v[^\t]+).*/\2 \3/p' | sort -u)
fi
# rustc lists the files that it has read.
lists=("$STOCK"/cargo/target-*/{,*/}release/deps/*.d)
[ ${#lists[@]} = 0 ] || mapfile -t -O ${#folders[@]} folders < <(grep -ohE '(/[^ /:]+)*/(cargo/sources/[^ /]+|vendor)/[^ /:]+/' "${lists[@]}" | sed 's,/$,,' | sort -u)

shopt -s nocaseglob
texts=()
for folder in "${folders[@]}"; do
  count=${#texts[@]}
  for file in "$folder"/{licen[cs]e,copying,copyright,notice,unlicense}* "$folder"/license[s]/*; do
    if [[ -f $file && $file != *.go && $file != *.rs ]]; then texts+=("$file"); fi
  done
  # A crate may only name its licence.
  if [[ ${#texts[@]} = "$count" && -f $folder/Cargo.toml ]]; then texts+=("$folder/Cargo.toml"); fi
done
if [ ${#texts[@]} != 0 ]; then
  mkdir -p "$NOTES"
  head -vc 200000 -- "${texts[@]}" | LC_ALL=C sed -E 's,^==> .*/(go/modules|cargo/sources/[^/]+|vendor)/,==> ,' > "$NOTES/licences"
fi
