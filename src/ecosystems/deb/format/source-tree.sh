# The .buildinfo would record the time and the number of processors. The hook settles both before the .changes takes
# its hash. A resumed build keeps the objects, but not the stamps and staged files that would make debhelper skip work.

cd /build/source
if [ "$1" != debian ] && [ -z "${RESUME-}" ]; then rm -rf debian; mv -- "$1" debian; fi
for file in "$FILES"/*; do cmp -s "$file" "debian/${file##*/}" || cat "$file" > "debian/${file##*/}"; done
# Files that were saved on Windows.
for file in debian/{rules,compat,source/format}; do
  if grep -qs -e $'\r$' -e $'^\xef\xbb\xbf' "$file"; then sed -i -e $'s/\r$//' -e $'1s/^\xef\xbb\xbf//' "$file"; fi
done
chmod +x debian/rules
options=()
if [ -n "${RESUME-}" ]; then
  rm -rf debian/{debhelper-build-stamp,*.debhelper.log,*.debhelper,*.substvars,files,tmp,stamp-*,*-stamp} ./*-stamp ./stamp-{build,install}*
  rm -rf debian/.debhelper/{*/dbgsym-*,generated/*/installed-by-*,generated/*/triggers}
  sed -n 's/^Package:[[:space:]]*\([a-z0-9][a-z0-9+.-]*\).*/debian\/\1/Ip' debian/control | xargs rm -rf
  options=(--no-pre-clean)
fi
cat > /tmp/settle <<'EOF'
sed -i -E -e "s/^Build-Date: .*/Build-Date: $(date -R -d "@$SOURCE_DATE_EPOCH")/" \
  -e '/^ DEB_BUILD_OPTIONS=/{s/ ?parallel=[0-9]+//; s/=" /="/; /=""$/d}' ../*.buildinfo
EOF
mkdir -p /tmp/home
chown -hR 65534:65534 /build /tmp/home
as_nobody dpkg-buildpackage --build=binary --no-sign --hook-changes='sh /tmp/settle' "${options[@]}"
cd /build
sed -n '/^Files:/,/^[^ ]/s/^ .* //p' ./*.changes | xargs -r -d '\n' mv -t /output --
mv ./*.changes /output
chown -hR 0:0 /output
