# The .buildinfo would record the time and the number of processors. The hook settles both before the .changes takes
# its hash. A resumed build keeps the objects, but not the stamps and staged files that would make debhelper skip work.
# It follows prepare-tree.sh. Old dpkg has only the short options, and no .buildinfo. KIND is its -b or -B.

options=()
if [ -n "${RESUME-}" ]; then
  rm -rf debian/{debhelper-build-stamp,*.debhelper.log,*.debhelper,*.substvars,files,tmp,stamp-*,*-stamp} ./*-stamp ./stamp-{build,install}*
  rm -rf debian/.debhelper/{*/dbgsym-*,generated/*/installed-by-*,generated/*/triggers}
  sed -n 's/^Package:[[:space:]]*\([a-z0-9][a-z0-9+.-]*\).*/debian\/\1/Ip' debian/control | xargs rm -rf
  options=(-nc)
fi
[ -z "${MPLAYER_CROSS-}" ] || options+=("-a$DEB_HOST_ARCH")
cat > /tmp/settle <<'EOF'
set -- ../*.buildinfo
[ ! -e "$1" ] || sed -i -E -e "s/^Build-Date: .*/Build-Date: $(date -R -d "@$SOURCE_DATE_EPOCH")/" \
  -e '/^ DEB_BUILD_OPTIONS=/{s/ ?parallel=[0-9]+//; s/=" /="/; /=""$/d}' "$@"
EOF
mkdir -p /tmp/home
chown -hR 65534:65534 /build /tmp/home
as_nobody dpkg-buildpackage "$KIND" -uc -us --hook-changes='sh /tmp/settle' "${options[@]}"
cd /build
sed -n '/^Files:/,/^[^ ]/s/^ .* //p' ./*.changes | xargs -r -d '\n' mv -t /output --
mv ./*.changes /output
chown -hR 0:0 /output
