# Delivers the PKGBUILD with the files that it names. Where the project stood for a source, it becomes a tarball that
# unpacks to the same place. Arguments: as for native.sh.
# shellcheck disable=SC2016,SC2154 # The PKGBUILD has these variables.

name=$1 layout=$2
shift 2
if [ "$layout" = above ]; then
  echo 'error: the PKGBUILD reaches the project through $srcdir/.., which no source package has. List an archive of it in source.'
  exit 1
fi
mkdir /tmp/recipe
cd /tmp/recipe
cp "$FILES/PKGBUILD" .
echo >> PKGBUILD
number=0
while read -r path; do cp "$FILES"/$((number++)) "./${path##*/}"; done < "$FILES/side-files"
if [ "$layout" != fetched ]; then
  mkdir /tmp/src
  if [ "$layout" = top ]; then folder=.; else folder=$1; fi
  cp -aT /project "/tmp/src/$folder"
  for other; do [ -e "/tmp/src/$other" ] || ln -s "$folder" "/tmp/src/$other"; done
  tarball /tmp/src . "$name-project.tar.gz"
  echo "source+=($name-project.tar.gz)" >> PKGBUILD
  kinds=$(as_nobody bash -c 'source ./PKGBUILD > /dev/null; compgen -v' | sed -nE 's/^(md5|sha[0-9]+|b2|ck)sums$/\1/p')
  for kind in $kinds; do
    sum=$("${kind}sum" < "$name-project.tar.gz")
    echo "${kind}sums+=(${sum%% *})"
  done >> PKGBUILD
fi
as_nobody bash -c 'source ./PKGBUILD > /dev/null; printf "%s\n" "${source[@]}"' | while IFS= read -r entry; do
  file=${entry%%::*} && file=${file##*/}
  for from in "$UPSTREAM/$file" "/project/$file"; do [ -e "$file" ] || [ ! -f "$from" ] || cp "$from" .; done
done
deliver_recipe "$name"
