# Writes a spec that makes the same packages again. Arguments: the build dependencies.
# shellcheck disable=SC2154 # describe.sh sets kit.

rpms=()
for file in /output/*.rpm; do [[ $file = *-debuginfo-* ]] || rpms+=("$file"); done
file=${rpms[0]}
ask() { must rpm --query --package --nosignature --queryformat "$1" "$file"; }
# In a spec, a percent sign starts a macro.
text() { ask "$1" | sed 's/%/%%/g'; }
tag() { text "%|$2?{$1: %{$2}\\n}|"; }
version=$(ask '%{VERSION}') name=$(ask '%{SOURCERPM}')
name=${name%-*-*}

# Those that rpm found are written out too, since mplayer has left out the ones for private files.
relations() {
  local pair
  echo 'AutoReqProv: no'
  for pair in Requires:REQUIRE Provides:PROVIDE Conflicts:CONFLICT Obsoletes:OBSOLETE Recommends:RECOMMEND Suggests:SUGGEST Supplements:SUPPLEMENT Enhances:ENHANCE; do
    text "[%{${pair#*:}FLAGS:deptype} %{${pair#*:}NEVRS}\\n]" | sed -nE "/^[^ ]*(rpmlib|config|interp)/d; s/^(manual|auto) (.*)/${pair%:*}: \\2/p; s/^(pre|post|preun|postun|pretrans|posttrans) (.*)/Requires(\\1): \\2/p"
  done | { grep -vE "^Provides: $(ask '%{NAME}' | sed 's/[.+]/[&]/g')(\\([^)]*\\))? =" || [ $? = 1 ]; }
}

# Argument: the option that names the package.
scriptlets() {
  local pair kind
  for pair in pre:PREIN post:POSTIN preun:PREUN postun:POSTUN pretrans:PRETRANS posttrans:POSTTRANS verifyscript:VERIFYSCRIPT; do
    [ -n "$(ask "%|${pair#*:}PROG?{yes}|")" ] || continue
    echo "%${pair%:*} $1 -p $(ask "%{${pair#*:}PROG}")"
    text "%|${pair#*:}?{%{${pair#*:}}\\n}|"
  done
  for kind in '' FILE TRANSFILE; do
    text "["$'\001'"${kind,,}trigger%{${kind}TRIGGERTYPE} $1 -p %{${kind}TRIGGERSCRIPTPROG} -- %{${kind}TRIGGERCONDS}\n%{${kind}TRIGGERSCRIPTS}\n]"
  done | sed 's/^\x01/%/'
}

# As in pack.sh, a pattern stands for an odd character.
files() {
  local mode owner flags capabilities path words
  while IFS='|' read -r mode owner flags capabilities path; do
    words="%attr($(printf %o $((8#$mode & 8#7777))),$owner)"
    case $((8#$mode >> 12)) in 4) words+=' %dir' ;; 10) words="%attr(-,$owner)" ;; esac
    case $flags in *c*n* | *n*c*) words+=' %config(noreplace)' ;; *c*) words+=' %config' ;; *l*) words+=' %license' ;; *d*) words+=' %doc' ;; esac
    [[ $flags != *g* ]] || words+=' %ghost'
    [[ -z $capabilities || $capabilities = '(none)' ]] || words+=" %caps($capabilities)"
    echo "$words ${path//[][:space:]\"\'\\%*?\{\}[]/[!0-9A-Za-z_.+-]}"
  done < <(ask '[%{FILEMODES:octal}|%{FILEUSERNAME},%{FILEGROUPNAME}|%{FILEFLAGS:fflags}|%|FILECAPS?{%{FILECAPS}}||%{FILENAMES}\n]')
}

mkdir -p /build/rpm/{SOURCES,SPECS} && cd /build/rpm/SOURCES
spec=/build/rpm/SPECS/$name.spec
for one in "${rpms[@]}"; do if [ "$(file=$one ask '%{NAME}')" = "$name" ]; then file=$one; fi; done
main=$file architectures=$(for file in "${rpms[@]}"; do ask '%{ARCH}\n'; done | sort -u | xargs)
tarball /project source "$name-$version.tar.gz"
{
  echo '# Source1 has the commands that build the project, and its lists of files. They also strip and compress them.'
  printf '%%global %s\n' 'debug_package %{nil}' '__spec_install_post %{nil}' '_build_id_links none' '_invalid_encoding_terminates_build 0' '_use_weak_usergroup_deps 1'
  printf '\nName: %s\n' "$name"
  tag Epoch EPOCH; tag Version VERSION; tag Release RELEASE; tag Summary SUMMARY; tag License LICENSE; tag URL URL
  printf '%s\n' "Source0: $name-$version.tar.gz" "Source1: $name-$version-steps.tar.gz"
  if gather_downloads; then
    tarball /tmp/vendor vendor "$name-$version-vendor.tar.gz"
    echo "Source2: $name-$version-vendor.tar.gz"
  fi
  if [ "$architectures" = noarch ]; then echo 'BuildArch: noarch'; else echo "ExclusiveArch: $RPM_TARGET"; fi
  printf 'BuildRequires: %s\n' "${@//%/%%}"
  [ "$(ask '%{NAME}')" != "$name" ] || relations
  printf '\n%%description\n' && text '%{DESCRIPTION}\n'
  for file in "${rpms[@]}"; do
    package=$(ask '%{NAME}')
    mkdir -p "/tmp/unpacked/$package"
    rpm2archive - < "$file" | tar -xzp --no-same-owner -C "/tmp/unpacked/$package"
    describe_files "$package" "/tmp/unpacked/$package" %U:%G
    [ "$package" != "$name" ] || continue
    printf '\n%%package -n %s\n' "$package" && tag Summary SUMMARY
    relations
    [[ $architectures = noarch || $(ask '%{ARCH}') != noarch ]] || echo 'BuildArch: noarch'
    printf '\n%%description -n %s\n' "$package" && text '%{DESCRIPTION}\n'
  done
  printf '\n%%prep\n%%setup -q -c -a 1%s\n' "$([ ! -d /tmp/vendor ] || printf '\ntar -xf %%{SOURCE2}')"
  printf '\n%%build\nbash steps/build source vendor installed\n\n%%install\n'
  for file in "${rpms[@]}"; do echo "bash steps/place $(ask '%{NAME}') installed %{buildroot}"; done
  for file in "${rpms[@]}"; do
    echo && scriptlets "-n $(ask '%{NAME}')"
    echo "%files -n $(ask '%{NAME}')" && files
  done
  file=$main
  printf '\n%%changelog\n' && text '[* %{CHANGELOGTIME:day} %{CHANGELOGNAME}\n%{CHANGELOGTEXT}\n\n]'
} > "$spec"
prove /project /tmp/vendor
tarball "$kit" steps "$name-$version-steps.tar.gz"
rpmbuild -bs --nodeps "${RPM_OPTIONS[@]}" --define "_srcrpmdir $SOURCE_OUTPUT" "$spec"
