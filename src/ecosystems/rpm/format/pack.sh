# Lists /install_root for %files. A folder that the system has, or that filesystem owns without creating it, is left to
# its owner. rpm's quoting has changed between releases, but a pattern has always been able to stand for an odd character.
# `attributes` has pairs of a path and more directives for it.
list_files() (
  export LC_ALL=C
  declare -A standard more
  while IFS= read -r -d '' path && read -r -d '' flags; do more[$path]=$flags; done < "$FILES/attributes"
  while IFS= read -r path; do standard[$path]=1; done < <(rpm --query --list filesystem)
  find /install_root -mindepth 1 -printf '/%P\0' -printf '%y %u %g ' \( -empty -printf 'empty\0' -o -printf '\0' \) |
    while IFS= read -r -d '' path && read -r -d '' type user group empty; do
      flags=
      if [ "$type" = d ]; then
        if [[ -n ${standard[$path]-} || -L $path || (-z $empty && -e $path) ]]; then continue; fi
        flags=%dir
      elif [[ $type = f && $path = /etc/* ]]; then flags='%config(noreplace)'; fi
      echo "%attr(-,$user,$group) $flags ${more[$path]-} ${path//[][:space:]\"\'\\%*?\{\}[]/[!0-9A-Za-z_.+-]}"
    done | sort
)

# The files are packed as they were installed: the steps that would strip, compress or reject them are switched off.
# The package creates its accounts, so it demands none. Each machine's install-info writes its index for itself.
# Arguments: the spec, and the package's file name.
pack() {
  rm -f /install_root/usr/share/info/dir
  adjust
  list_files > /tmp/files
  { cat "$FILES/preamble" "$1"; echo; } > /tmp/package.spec
  add_scriptlets
  cat "$FILES/ending" >> /tmp/package.spec
  printf '%s\n' %install 'mkdir -p %{buildroot}' 'cp -a /install_root/. %{buildroot}' '%files -f /tmp/files' >> /tmp/package.spec
  rpmbuild -bb --nodeps "${RPM_OPTIONS[@]}" --define '_rpmdir /tmp/packed' --define '__spec_install_post %{nil}' --define 'debug_package %{nil}' \
    --define '_build_id_links none' --define '_invalid_encoding_terminates_build 0' --define '_use_weak_usergroup_deps 1' /tmp/package.spec
  mv -T /tmp/packed/*/*.rpm "/output/$2"
}
