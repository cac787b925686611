# shellcheck shell=sh
# Part of a package's install scripts. It creates system accounts, and leaves those that exist as they are. The
# smallest systems have no useradd, and a package that demanded it could not be installed there with dpkg or rpm alone.

# Arguments: the database, and the id to prefer or nothing. Prints it if it is free.
if_free() { [ -z "$2" ] || getent "$1" "$2" > /dev/null || echo "$2"; }
free_id() {
  for id in $2 $(seq 999 -1 100); do
    if [ -n "$(if_free "$1" "$id")" ]; then echo "$id"; return; fi
  done
  return 1
}
# Arguments: the name, and the id to prefer.
add_group() {
  if getent group "$1" > /dev/null; then return; fi
  if command -v groupadd > /dev/null; then
    id=$(if_free group "$2")
    groupadd -r ${id:+-g "$id"} "$1"
  else
    id=$(free_id group "$2") && echo "$1:x:$id:" >> /etc/group && { [ ! -e /etc/gshadow ] || echo "$1:!::" >> /etc/gshadow; }
  fi || exit 1
}
# Arguments: the same, then the group, the comment, the home and the shell.
add_user() {
  if getent passwd "$1" > /dev/null; then return; fi
  if command -v useradd > /dev/null; then
    id=$(if_free passwd "$2")
    useradd -r -M ${id:+-u "$id"} -g "$3" -c "$4" -d "$5" -s "$6" "$1"
  else
    id=$(free_id passwd "$2") && gid=$(getent group "$3" | cut -d: -f3) && [ -n "$gid" ] &&
      printf '%s\n' "$1:x:$id:$gid:$4:$5:$6" >> /etc/passwd && { [ ! -e /etc/shadow ] || echo "$1:!:::::::" >> /etc/shadow; }
  fi || exit 1
}
# Arguments: the user and the group.
add_member() {
  if ! getent passwd "$1" > /dev/null || id -nG "$1" | tr ' ' '\n' | grep -qxF "$2"; then return 0; fi
  if command -v usermod > /dev/null; then usermod -a -G "$2" "$1"
  else sed -i "/^$2:/{s/[^:]\$/&,/;s/\$/$1/;}" /etc/group; fi || exit 1
}
