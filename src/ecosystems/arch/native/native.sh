# The project is $startdir. $srcdir is elsewhere, so that the project's own src and pkg stay as they are, and gets a
# copy too: in the folder that an archive would unpack to, or else at its top. A PKGBUILD that goes up from $srcdir to
# reach the project gets makepkg's own layout. So does a packaging repository, less what makepkg left in it on the host.
# Arguments: pkgbase, the layout, then the folder and its other names, or the names of the checkouts that were fetched.
# shellcheck disable=SC2034 # makepkg.sh reads BUILDDIR, and as_nobody `noting`.
build_packages() {
  cd /project
  cp --remove-destination "$FILES/PKGBUILD" .
  number=0
  while read -r path; do rm -f -- "$path"; cp "$FILES"/$((number++)) "./$path"; done < "$FILES/side-files"
  BUILDDIR=/build SRCDEST=/build/.sources srcdir=/build/$1/src layout=$2
  shift 2
  mkdir -p "$srcdir"
  link_upstream
  case $layout in
    fetched) BUILDDIR=/project; rm -rf -- src pkg "$@"; set -- ;;
    above) BUILDDIR=/project ;;
    top) cp -a . "$srcdir"; folder=. ;;
    folder) cp -a . "$srcdir/$1"; folder=$1 ;;
  esac
  for name; do [ -e "$srcdir/$name" ] || ln -s "$folder" "$srcdir/$name"; done
  chown -hR 65534:65534 /project /build
  local noting=noted
  # upstream.sh has checked those.
  run_makepkg --holdver --skippgpcheck
  deliver
}

# Delivers the PKGBUILD with the files that it names. Where the project stood for a source, it becomes a tarball that
# unpacks to the same place. Arguments: as above.
# shellcheck disable=SC2016 # The PKGBUILD has these variables.
build_source() {
  name=$1 layout=$2
  shift 2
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
}
