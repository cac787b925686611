# Says which libraries the built files link to, who has each library's files, and what the modules in its arguments link to.
# An ecosystem's handover.sh comes before it.

{
  { find "$INSTALLED" -type f \( -executable -o -name '*.so*' \) -print0 | xargs -0r readelf -d 2> /dev/null || :; } |
    sed -n 's/.*(NEEDED).*\[\(.*\)\]$/needed \1/p' | sort -u
  installed_libraries | sed -nE 's,^(\S+) (/usr)?/lib(64)?(/[^/]+-linux-[^/]+)?/(lib[^/]+\.so[.0-9]*)$,file \5 \1,p'
  for module; do echo "module $module $(pkg-config --libs-only-l -- "$module" 2> /dev/null)"; done
} > "$ANSWER"
