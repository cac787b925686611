# makepkg's checks are slow, and concern functions and files that may not be used. They run before its functions do.

mkdir -p /project
cd /project
cp --remove-destination "$FILES/PKGBUILD" .
bash -n -O extglob PKGBUILD 2> /tmp/errors || { head -n 1 /tmp/errors; exit 1; }
# shellcheck disable=SC2016 # makepkg expands these.
printf '\n\n%s\n' 'lint_pkgbuild() { :; }; [ -n "$arch" ] || arch=("$CARCH")' >> PKGBUILD
run_makepkg --printsrcinfo > "$ANSWER" 2> /tmp/errors || { cat /tmp/errors; exit 1; }
sed -n 's|^/project/PKGBUILD: line |#line |p' /tmp/errors >> "$ANSWER"
