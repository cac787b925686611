# shellcheck shell=sh
# Tries what the packages that are its arguments have installed: each program starts, and each library and module loads.
# A program may refuse the option, take it for a command to run, or wait for input.

{ dpkg -L "$@" || rpm -ql "$@" || pacman -Qlq "$@"; } > /tmp/files 2> /dev/null
tried=0
cd /tmp || exit
while read -r file; do
  [ -f "$file" ] || continue
  case $file in
    /usr/bin/* | /usr/sbin/* | /usr/games/*) TERM=dumb timeout -k 1 3 "$file" --version ;;
    /usr/lib*/python3*/*-packages/*/*/* | /usr/lib/*/environment/* | */node_modules/*) continue ;;
    /usr/lib*/python3*/*-packages/*/__init__.py) python3 -c "import $(basename "${file%/*}")" ;;
    /usr/lib*/lib*.so*) ldd "$file" ;;
    /usr/include/*) true ;;
    *) continue ;;
  esac < /dev/null > /tmp/said 2>&1
  status=$?
  tried=$((tried + 1))
  case $status in 126 | 127 | 132 | 134 | 139) broken=1 ;; *) broken= ;; esac
  ! grep -aqe '--version: ' /tmp/said || broken=
  if [ -n "$broken" ] || grep -aqE "error while loading|=> not found|^(ModuleNotFound|Import)Error|^Can't locate|^Traceback|^Node\.js v|^panic: " /tmp/said; then
    echo "$file ends with status $status:"
    tail -n 5 /tmp/said
    exit 1
  fi
done < /tmp/files
[ $tried != 0 ] || { echo 'The packages have no program, library, module or header'; exit 1; }
