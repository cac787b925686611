# Follows makepkg.sh. Lets makepkg fetch one source of a kind that mplayer does not know. Argument: its address.

mkdir /tmp/recipe && cd /tmp/recipe
printf 'pkgname=source pkgver=0 pkgrel=1 arch=(any)\nsource=(%q)\npackage() { :; }\n' "content::$1" > PKGBUILD
chown 65534:65534 .
run_makepkg --verifysource --skipinteg
chown -hR 0:0 /tmp/makepkg/content
mv /tmp/makepkg/content "$OUTPUT"
cd "$OUTPUT/content" 2> /dev/null || exit 0
case $1 in
  hg[+:]*) hg log --rev tip --template '{node}' ;;
  svn[+:]*) svn info --show-item last-changed-revision ;;
  *) tar --create --sort=name --mtime=@0 . | sha256sum | cut -c-64 ;;
esac > "$OUTPUT/pin"
