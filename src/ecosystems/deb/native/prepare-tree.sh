# Arguments: the packaging's folder, then any tarballs to unpack.

cd /build/source
if [ "$1" != debian ] && [ -z "${RESUME-}" ]; then rm -rf debian; mv -- "$1" debian; fi
for file in "$FILES"/*; do [ ! -e "$file" ] || cmp -s "$file" "debian/${file##*/}" || cat "$file" > "debian/${file##*/}"; done
unpack_orig "${@:2}"
chmod +x debian/rules
