# Lists /install_root for %files, in /tmp/files/list and for each subpackage in /tmp/files/list.NAME. A folder that the
# system has, or that filesystem owns without creating it, is left to its owner. rpm's quoting has changed between
# releases, but a pattern has always been able to stand for an odd character.
# `attributes` has pairs of a path and more directives for it, and `homes` pairs of a path and its subpackage.
list_files() (
  export LC_ALL=C
  declare -A standard more home
  mkdir /tmp/files
  while IFS= read -r -d '' path && read -r -d '' flags; do more[$path]=$flags; done < "$FILES/attributes"
  while IFS= read -r -d '' path && read -r -d '' part; do home[$path]=$part; done < "$FILES/homes"
  while IFS= read -r path; do standard[$path]=1; done < <(must rpm --query --list filesystem)
  find /install_root -mindepth 1 -printf '/%P\0' -printf '%y %u %g ' \( -empty -printf 'empty\0' -o -printf '\0' \) |
    while IFS= read -r -d '' path && read -r -d '' type user group empty; do
      flags='' part=${home[$path]-${home[${path%.gz}]-}}
      [[ $path != /usr/share/licenses* ]] || part=$(< "$FILES/licensed")
      if [ "$type" = d ]; then
        if [[ -n ${standard[$path]-} || -L $path || (-z $empty && -e $path) || $path =~ $SHARED_FOLDER ]]; then continue; fi
        flags=%dir
      elif [[ $type = f && $path = /etc/* ]]; then flags='%config(noreplace)'
      elif [[ $path = /usr/share/licenses/* ]]; then flags=%license; fi
      echo "%attr(-,$user,$group) $flags ${more[$path]-} ${path//[][:space:]\"\'\\%*?\{\}[]/[!0-9A-Za-z_.+-]}" >> "/tmp/files/list${part:+.$part}"
    done
)

# filesystem and systemd own these, though the build's root may lack them.
SHARED_FOLDER='^/usr/(share/(licenses|doc|info|man(/man[0-9])?|locale(/[^/]+(/LC_[A-Z]+)?)?)|lib/(systemd(/system|/user)?|sysusers\.d|tmpfiles\.d))$'

# Prints the sections that install and list the files.
file_sections() {
  local list
  if [ -d /tmp/symbols ]; then
    printf '%s\n' '%package debuginfo' 'Summary: Debug information for %{name}' 'AutoReq: no' '%description debuginfo' \
      'The symbols of the programs and libraries of %{name}, for a debugger.' '%files debuginfo' '/usr/lib/debug/'
  fi
  printf '%s\n' %install 'mkdir -p %{buildroot}' 'cp -a /install_root/. %{buildroot}' '[ ! -d /tmp/symbols ] || cp -a /tmp/symbols/. %{buildroot}'
  for list in /tmp/files/list*; do
    LC_ALL=C sort -o "$list" "$list"
    echo "%files $(sed -E 's,.*/list\.?,,' <<< "$list") -f $list"
  done
}

# rpm's own steps after %install are switched off, since some would reject or damage files, and policy.sh does the rest.
# The package creates its accounts, so it demands none. Each machine's install-info writes its index for itself.
# Arguments: the spec, and the main package's file name where that is not rpm's.
pack() {
  local file name
  rm -f /install_root/usr/share/info/dir
  adjust
  strip_programs /install_root /tmp/symbols
  compress_manuals /install_root
  { cat "$FILES/preamble" "$1"; echo; } > /tmp/package.spec
  name=$(main_tag /tmp/package.spec '%{NAME}')
  install_licences "/install_root/usr/share/licenses/$name"
  list_files
  add_scriptlets
  { cat "$FILES/ending"; file_sections; } >> /tmp/package.spec
  grep -qiE '^%(auto)?changelog' /tmp/package.spec || printf '%s\n' %changelog \
    "* $(LC_ALL=C date -d "@$SOURCE_DATE_EPOCH" '+%a %b %d %Y') %{?packager}%{!?packager:Unknown <unknown@unknown.invalid>} - %{?epoch:%{epoch}:}%{version}-%{release}" \
    '- Built from the source by mplayer' >> /tmp/package.spec
  if [[ $(must xz_level /install_root) = 0 && $(must rpm --eval '%{?_binary_payload}') = w19*.zstdio ]]; then RPM_OPTIONS+=(--define '_binary_payload w7.zstdio'); fi
  rpmbuild -bb --nodeps "${RPM_OPTIONS[@]}" --define '_rpmdir /tmp/packed' --define '__spec_install_post %{nil}' --define 'debug_package %{nil}' \
    --define '_build_id_links none' --define '_invalid_encoding_terminates_build 0' --define '_use_weak_usergroup_deps 1' /tmp/package.spec
  for file in /tmp/packed/*/*.rpm; do
    if [[ -z $2 || ${file##*/} = "$name"-debuginfo-* ]]; then mv "$file" /output; else mv -T "$file" "/output/$2"; fi
  done
}
