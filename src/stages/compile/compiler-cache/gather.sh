# Copies ccache with its libraries and their loader, so that it runs in any root and adds nothing to it.

cp /usr/bin/ccache /ccache
ldd /usr/bin/ccache | while read -r first _ path _; do
  case $first$path in
    /*) cp -L "$first" /ccache/loader ;;
    */*) cp -L "$path" "/ccache/$first" ;;
  esac
done
/ccache/loader --library-path /ccache /ccache/ccache --version
