# Local packages become a source of their own. A pin makes each the candidate of its name, whatever its version.
#
# apt considers one version of each package. When a bound rules that one out, the newest that meets the bound is pinned
# and apt is asked again. So backports supply only what the release cannot, and an older version can be asked for.
# Where apt's complaint names no such package, as with a versioned virtual one, every suite gets the same priority.

cp "$FILES/status" "$APT/status"
shopt -s nullglob
pins=$APT/etc/apt/preferences answer=$OUTPUT/answer
: > "$pins"
pin() { printf 'Package: %s\nPin: %s\nPin-Priority: %s\n\n' "$@" >> "$pins"; }
sources=() wanted=()
for deb in "$OUTPUT"/local/*.deb; do
  # shellcheck disable=SC2016 # dpkg-deb expands these.
  fields=$(dpkg-deb --show --showformat='${Package} ${Version} ${Architecture}' "$deb")
  read -r name version architecture <<< "$fields"
  echo "$name $version $architecture" >> "$OUTPUT/local/list"
  # An installed package of the same version would pass for it.
  perl -00 -ni -e 'BEGIN { $name = shift } print unless /^Package: \Q$name\E$/m' "$name" "$APT/status"
  pin "$name${TARGET:+:any}" 'release c=local-deb' 1001
  sources+=(--with-source "$deb") wanted+=("$name (= $version)")
done
question=("$1" -- "${@:2}" "${wanted[@]}")
ask() {
  apt-get -q --yes --allow-downgrades --print-uris "${sources[@]}" "${question[@]}" > "$answer" 2>&1 && return
  local status=$?
  is_refusal $status "$answer" || { cat "$answer"; echo "apt-get ended with status $status"; exit 1; }
  return 1
}

declare -A holds=(['<']=lt ['<=']=le ['=']=eq ['>=']=ge ['>']=gt) fails=(['<']=ge ['<=']=gt ['=']=ne ['>=']=lt ['>']=le)
bound='([a-z0-9][a-z0-9+.-]*)(:[a-z0-9]+)? \(([<=>]+) ([^)]+)\) but'
pin_other_versions() {
  local status=1 line kind name test limit version versions
  while read -r line; do
    if [[ $line =~ (Depends|Breaks|Conflicts): ]]; then kind=${BASH_REMATCH[1]}; fi
    [[ $line =~ $bound ]] || continue
    name=${BASH_REMATCH[1]} test=${BASH_REMATCH[3]} limit=${BASH_REMATCH[4]}
    if [ "$kind" = Depends ]; then test=${holds[$test]}; else test=${fails[$test]}; fi
    if grep -qxF "Package: $name" "$pins"; then continue; fi
    versions=$(apt-cache madison "$name" | cut -d '|' -f 2 | uniq | xargs) || exit
    [ -z "$versions" ] || echo "the index has $name $versions" >> "$OUTPUT/notes"
    for version in $versions; do
      if dpkg --compare-versions "$version" "$test" "$limit"; then pin "$name" "version $version" 1001; status=0; break; fi
    done
  done < <(cat "$answer"; printf '%s but \n' "${question[@]}" | grep '^Conflicts:')
  return $status
}
until ask; do
  pin_other_versions && continue
  cp "$answer" "$OUTPUT/unmet"
  if grep -qs '^NotAutomatic: yes' "$INDEX"/lists/*Release /dev/null; then
    pin '*' 'release a=*' 500
    if ask; then rm "$OUTPUT/unmet"; fi
  fi
  break
done
