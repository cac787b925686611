# An unsigned database could pass one signed package off as another, so each must also be what it is said to be.
# Arguments: the repository, name and version of file 0, then of file 1, and so on.

cd "$OUTPUT"
for ((number = 0; $# > 0; number++)); do
  signed_by "$INDEX/keys/$1.gpg" $number &&
    [ "$(bsdtar -xOqf $number .PKGINFO | grep -cxF -e "pkgname = $2" -e "pkgver = $3")" = 2 ] || echo $number >> refused
  shift 3
done
