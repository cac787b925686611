# Functions for a package's tree, which is the working folder. The other trees lie beside it, below TREES.

export LC_ALL=C

add_sums() {
  chmod 00755 . DEBIAN
  find . -path ./DEBIAN -prune -o -type f -printf '%P\0' | sort -z | xargs -0r md5sum -z -- | tr '\0' '\n' > DEBIAN/md5sums
  [ -s DEBIAN/md5sums ] || rm DEBIAN/md5sums
}

# Prints the packages of the libraries that some files load. They may be too many for a command line. Arguments: the list of
# those files, the package's name, a folder with debian/control in it, and more options for dpkg-shlibdeps.
library_depends() {
  local path folder top=$PWD
  [ -s "$1" ] || return 0
  {
    printf '%s\0' -O --ignore-missing-info "-x$2" "${@:4}"
    while IFS= read -r -d '' folder; do
      for path in "$TREES"/{install_root,trees/*}; do [ ! -d "$path/$folder" ] || printf '%s\0' "-l$path/$folder"; done
    done < "$FILES/library-folders"
    while IFS= read -r -d '' path; do printf '%s\0' "-e$top/$path"; done < "$1"
  } | (cd "$3" && perl -e '$0 = shift; @ARGV = split /\0/, join "", <STDIN>; do $0; die $@ if $@' "$(type -P dpkg-shlibdeps)") |
    sed -n 's/^shlibs:Depends=//p'
}
