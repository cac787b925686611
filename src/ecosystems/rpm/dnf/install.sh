# Arguments: the packages to remove. They go last, because a replacement may be needed by the scripts in between.

shopt -s nullglob
packages=("$PACKAGES"/*.rpm)
if [ ${#packages[@]} -gt 0 ]; then
  rpm --query --package --nosignature --nodigest --queryformat '[%{FILEMODES:perms} %{FILENAMES}\n]' "${packages[@]}" |
    sed -n 's/^[^d][^ ]* //p' | make_movable
  rpm_upgrade --oldpackage --replacepkgs ${1:+--nodeps --replacefiles} "${packages[@]}"
fi
left=()
for name; do if rpm --query --quiet -- "$name"; then left+=("$name"); fi; done
if [ ${#left[@]} -gt 0 ]; then rpm --erase --verbose --noplugins --nodeps --allmatches -- "${left[@]}"; fi
settle ''
