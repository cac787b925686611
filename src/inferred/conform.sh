# Brings what a build installed into the form that distributions want. The ecosystem's conventions may set LIBRARY_MODE,
# and define `conform_to_distribution`. A rule sets PRIVATE to a folder that holds an application with its dependencies.

# Arguments: a folder, and more tests for find.
has_files() {
  local first
  first=$(find "$1" ! -type d "${@:2}" -print -quit) || exit
  [ -n "$first" ]
}

# Moves one installed folder into another. What is there already stays.
merge_into() {
  if [ ! -d "$INSTALLED$1" ] || [ -L "$INSTALLED$1" ] || [ "$1" = "$2" ]; then return; fi
  if has_files "$INSTALLED$1"; then
    mkdir -p "$INSTALLED$2"
    # Some releases' cp fails for a file that it skips, so each is looked for instead.
    cp -aln "$INSTALLED$1/." "$INSTALLED$2" 2> /dev/null ||
      find "$INSTALLED$1" -mindepth 1 -printf '%P\0' | (cd "$INSTALLED$2" && xargs -0 ls -d -- > /dev/null)
    [ -L "$1" ] || warn "moved what the build installed in $1 to $2"
  fi
  rm -r "${INSTALLED:?}$1"
}

# Texts that name a file in /usr/local follow it. A program that does cannot be changed, so the files stay.
leave_local_folder() {
  local names user
  [ -d "$INSTALLED/usr/local" ] || return 0
  names=$(cd "$INSTALLED" && find usr/local -mindepth 2 -maxdepth 2 ! -path 'usr/local/share/man' -printf '/%p\n')
  [ -n "$names" ] || names=/usr/local/share/man
  LC_ALL=C grep -rlZF -e "$names" "$INSTALLED" > /tmp/users || [ $? = 1 ]
  while IFS= read -r -d '' user; do
    if ! grep -qI '' "$user"; then
      warn "the package has files in /usr/local, which distributions leave to the administrator. They stay, because ${user#"$INSTALLED"} refers to them"
      return
    fi
  done < /tmp/users
  { LC_ALL=C grep -rlZIF -e "$names" -e prefix=/usr/local "$INSTALLED" || [ $? = 1 ]; } |
    LC_ALL=C xargs -0r sed -i -E 's,/usr/local/(etc|var)\b,/\1,g; s,/usr/local\b,/usr,g'
  merge_into /usr/local/etc /etc
  merge_into /usr/local/var /var
  merge_into /usr/local /usr
}

usual_folders() {
  local name link target
  leave_local_folder
  for name in bin sbin lib lib64 libexec include share; do
    if [ -L /$name ] || [ ! -e /$name ]; then merge_into /$name /usr/$name; fi
  done
  for name in man doc info; do merge_into /$name /usr/share/$name; merge_into /usr/$name /usr/share/$name; done
  merge_into /usr/sbin "$SBINDIR"
  merge_into /etc/systemd/system /usr/lib/systemd/system
  merge_into /etc/udev/rules.d /usr/lib/udev/rules.d
  settle_folders /dev/null
  for link in "$INSTALLED$MANDIR"/*.[1-9]; do
    [ ! -f "$link" ] || { mkdir -p "${link%/*}/man${link: -1}"; mv "$link" "${link%/*}/man${link: -1}"; }
  done
  # A page that only includes another becomes a link to it.
  find "$INSTALLED" -path "$INSTALLED$MANDIR/*" -type f -size -100c -print0 | while IFS= read -r -d '' link; do
    target=$(sed -nE '1s,^\.so +(man[^/]+/)?([^/ ]+)$,\2,p' "$link")
    if [ -n "$target" ] && [ "$target" != "${link##*/}" ] && [ -f "${link%/*}/$target" ]; then ln -sfT -- "$target" "$link"; fi
  done
  drop_generic_modules
  # Within /usr, links are relative.
  find "$INSTALLED" -lname '/*' -print0 | while IFS= read -r -d '' link; do
    target=$(readlink "$link")
    target=${target#"$INSTALLED"}
    [ -e "$INSTALLED$target" ] || target=${target/#\/usr\/local\//\/usr\/}
    if [[ $target = /usr/* && $link = "$INSTALLED"/usr/* ]]; then target=$(realpath -ms --relative-to="${link%/*}" "$INSTALLED$target"); fi
    ln -sfnT -- "$target" "$link"
  done
}

# Each system makes these for itself. libtool's archives only mislead the linker.
remove_caches() {
  find "$INSTALLED" -path "$INSTALLED${PRIVATE-/}/environment" -prune -o \( -name __pycache__ -o -name .packlist -o -name perllocal.pod -o -name icon-theme.cache -o -name mimeinfo.cache \
    -o -name gschemas.compiled -o -name charset.alias -o -name fonts.dir -o -name .gitignore -o -name .gitkeep -o -name .gitattributes \
    -o -path "$INSTALLED/usr/lib*/*.la" -o -path "$INSTALLED/usr/share/mime/*" ! -path '*/mime/packages*' \) -prune -exec rm -r {} +
  [ ! -e "$INSTALLED/root" ] || warn "left out what the build installed in root's home folder"
  rm -rf "${INSTALLED:?}"/{run,var/run,var/lock,tmp,root}
  [ ! -d "$INSTALLED/usr" ] || find "$INSTALLED/usr" -mindepth 1 -type d -empty ! -path "$INSTALLED${PRIVATE-/}/*/site-packages/*" -delete
}

# What others may not read keeps its mode, but for a folder of the system and an application's published dependencies.
open_shared_files() {
  local folder closed
  find "$INSTALLED/usr" -type d ! -perm -005 -printf '/usr/%P\0' | while IFS= read -r -d '' folder; do
    [ ! -d "$folder" ] || chmod --reference="$folder" "$INSTALLED$folder"
  done
  find "$INSTALLED/usr" ! -type l ! -perm /6000 -user 0 -group 0 \
    \( -perm -004 -o -path "$INSTALLED${PRIVATE-/}/node_modules/*" -o -path "$INSTALLED${PRIVATE-/}/environment/*" \) -exec chmod u+w,a+rX {} +
  closed=$(find "$INSTALLED/usr" ! -type l ! -perm /6044 -user 0 -printf '/usr/%P\n' -prune | sort | sed -n 1,5p | paste -sd ' ')
  [ -z "$closed" ] || warn "only root can read what the build installed as $closed. If that is not meant, have the build set the mode"
}

# A script names its interpreter by the system's path, and a file that cannot be run is not marked so.
usual_modes() {
  local file first words
  find "$INSTALLED" ! -type l -perm /022 -perm /006 ! -perm /3000 ! -path "$INSTALLED/var/*" -exec chmod go-w {} +
  [ -d "$INSTALLED/usr" ] || return 0
  open_shared_files
  find "$INSTALLED/usr" -type f -regex "$INSTALLED/usr/\(s?bin\|games\)/[^/]*" ! -perm /111 -perm -004 -exec chmod +x {} +
  find "$INSTALLED" -path "$INSTALLED${PRIVATE-/}/*/site-packages" -prune -o -type f -perm /111 -print0 | while IFS= read -r -d '' file; do
    first=
    LC_ALL=C IFS= read -r -n 200 first < <(head -c 200 "$file" | tr '\0' '\n') || :
    case $first in
      $'\177ELF'*) ;;
      '#!'*)
        read -ra words <<< "${first#??}"
        if [[ ${words[0]-} = */env && ${#words[@]} = 2 ]]; then words=("/usr/bin/${words[1]##*/}"); fi
        words[0]=${words[0]/#\/usr\/local\//\/usr\/}
        case ${words[0]} in
          */bin/python) words[0]=/usr/bin/python3 ;;
          /usr/bin/sh | /usr/bin/bash | /usr/bin/dash) words[0]=${words[0]#/usr} ;;
        esac
        if [[ "#!${words[*]}" != "$first" && "#! ${words[*]}" != "$first" ]]; then
          { echo "#!${words[*]}"; tail -n +2 "$file"; } > /tmp/script
          cat /tmp/script > "$file"
          echo "mplayer: ${file#"$INSTALLED"} starts with #!${words[*]}, in place of $first"
        fi
        ;;
      *) [[ $file = */bin/* || $file = */sbin/* ]] || find "$file" -perm -004 -exec chmod a-x {} + ;;
    esac
  done
  find "$INSTALLED/usr" -type f -path "$INSTALLED/usr/lib*" \( -name '*.so' -o -name '*.so.[0-9]*' \) -size +1 -perm -004 ! -perm /6000 -exec chmod "${LIBRARY_MODE-755}" {} +
}

# Where the system's Python has site-packages, packages bring their own byte code.
compile_modules() {
  local site
  for site in "$INSTALLED"/usr/lib*/python3*/site-packages; do
    [ ! -d "$site" ] || PYTHONHASHSEED=0 python3 -m compileall -q -d "${site#"$INSTALLED"}" "$site" || [ $? = 1 ]
  done
}

# Argument: the package's name. Documents alone must not hide that the build installed nothing.
conform() {
  local file
  usual_folders
  remove_caches
  if ! has_files "$INSTALLED" ! -path "$INSTALLED/usr/share/doc/*"; then
    find "$INSTALLED" -mindepth 1 -delete
    return
  fi
  ! declare -F conform_to_distribution > /dev/null || conform_to_distribution
  for file in "$INSTALLED"/usr/share/doc/*; do
    if [ -f "$file" ] && [ ! -L "$file" ]; then mv "$file" /tmp/document; place - /tmp/document "/usr/share/doc/$1/${file##*/}"; fi
  done
  for file in "$INSTALLED"/*; do
    [[ -e /${file##*/} || $file =~ /(opt|srv|boot|DEBIAN)$ ]] || warn "the package has /${file##*/}, which is no folder of the system"
  done
  usual_modes
  compile_modules
  for file in /project/{README,Readme,readme,NEWS,CHANGES,CHANGELOG,NOTICE}{,.md,.markdown,.rst,.txt,.adoc}; do
    if [ -f "$file" ] && [ ! -L "$file" ] && [ -s "$file" ] && [ ! -e "$INSTALLED/usr/share/doc/$1/${file##*/}" ]; then
      place 644 "$file" "/usr/share/doc/$1/${file##*/}"
    fi
  done
}
