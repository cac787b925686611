# The requirements become the dependencies of an empty package, so they mean what they mean in a PKGBUILD. `base` and
# `base-devel` were groups until 2019 and 2023, and `base` then had a kernel. --print skips the check for conflicts, so
# a real transaction comes first, which finds its input closed when it asks whether to proceed. Asked for a file's
# hash, pacman 7.0 crashes, so the details are a question of their own.

cd "$OUTPUT"
ln -s "$INDEX/sync" db/sync
pacman=(pacman --config "$FILES/pacman.conf" --dbpath "$OUTPUT/db")
{
  printf '%s\n' "pkgname = $REQUEST" 'pkgver = 1-1' 'arch = any' 'size = 1'
  for requirement; do
    members=
    [[ ! $requirement =~ ^base(-devel)?$ ]] || members=$("${pacman[@]}" --sync --groups --quiet "$requirement") || [ $? = 1 ]
    if [ -n "$members" ]; then
      # shellcheck disable=SC2046 # One word for each member.
      printf 'depend = %s\n' $(grep -vxE 'linux|linux-firmware' <<< "$members")
    else printf 'depend = %s\n' "$requirement"; fi
  done
} > .PKGINFO
bsdtar -cf local/request .PKGINFO
"${pacman[@]}" --query --file local/* > /dev/null
for file in local/*; do bsdtar -xOqf "$file" .PKGINFO > "info/${file#*/}"; done
"${pacman[@]}" --upgrade --ask=4 local/* < /dev/null > plan 2>&1 && status=0 || status=$?
refusal='error: failed to prepare transaction \((could not satisfy dependencies|conflicting dependencies|package architecture is not valid)\)'
if [ "$status" = 1 ] && grep -qE "$refusal" plan; then exit; fi
grep -q 'Proceed with installation' plan || { cat plan; echo "pacman ended with status $status"; exit 1; }
"${pacman[@]}" --upgrade --print-format %r/%n local/* | sed '/^local[/]/d' |
  xargs -r "${pacman[@]}" --sync --nodeps --nodeps --print-format '%r %n %v %a %s %h %f' -- > answer
