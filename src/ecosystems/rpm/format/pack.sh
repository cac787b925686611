# Lists /install_root for %files. A folder that the system has, or that filesystem owns without creating it, is left to
# its owner. rpm's quoting has changed between releases, but ? has always matched any one character.
list_files() (
  export LC_ALL=C
  declare -A standard
  while IFS= read -r path; do standard[$path]=1; done < <(rpm --query --list filesystem)
  find /install_root -mindepth 1 -printf '/%P\0' -printf '%y %u %g ' \( -empty -printf 'empty\0' -o -printf '\0' \) |
    while IFS= read -r -d '' path && read -r -d '' type user group empty; do
      flags=
      if [ "$type" = d ]; then
        if [[ -n ${standard[$path]-} || -L $path || (-z $empty && -e $path) ]]; then continue; fi
        flags=%dir
      elif [[ $type = f && $path = /etc/* ]]; then flags='%config(noreplace)'; fi
      case $user in [0-9]* | nobody) user=root ;; esac
      case $group in [0-9]* | nobody | nogroup) group=root ;; esac
      echo "%attr(-,$user,$group) $flags ${path//[][:space:]\"\'\\%*?\{\}[]/?}"
    done | sort
)

# The files are packed as they were installed: the steps that would strip, compress or reject them are switched off.
# Each machine's install-info writes its index for itself. Arguments: the spec, and the package's file name.
pack() {
  rm -f /install_root/usr/share/info/dir
  list_files > /tmp/files
  printf '%s\n' '' %install 'mkdir -p %{buildroot}' 'cp -a /install_root/. %{buildroot}' '%files -f /tmp/files' | cat "$1" - > /tmp/package.spec
  rpmbuild -bb --nodeps "${RPM_OPTIONS[@]}" --define '_rpmdir /tmp/packed' --define '__spec_install_post %{nil}' --define 'debug_package %{nil}' \
    --define '_build_id_links none' --define '_invalid_encoding_terminates_build 0' /tmp/package.spec
  mv -T /tmp/packed/*/*.rpm "/output/$2"
}
