# prelude.sh has run. Options that name folders take the place of the programs that mplayer found.

own_go_flags
read -ra programs <<< "$GO_PROGRAMS"
flags=() folders=()
for word in "${OPTIONS[@]}"; do if [[ $word = . || $word = ./* ]]; then folders+=("$word"); else flags+=("$word"); fi; done
# The history that git is shown is no part of the key. Symbols and debugging information take a third of the time to link.
go_version=$(go version)
[[ $go_version =~ go1\.([0-9]|1[0-7])[.\ ] ]] || GOFLAGS+=' -buildvcs=false'
linking=
[ -n "${MPLAYER_DEBUG-}" ] || linking="-w${MPLAYER_STRIPS:+ -s}"
mkdir "$TMP/programs"
go_build() { go build -o "$TMP/programs/" ${linking:+"-ldflags=$linking${1-}"} "${flags[@]}" "${programs[@]}" "${folders[@]}"; }
# The distribution's C flags make Go call the C linker too, which takes half as long again. Only C code outside the
# standard library needs that, and then Go refuses to do without; so do a build id and -z now.
if [[ -n $linking && ${LDFLAGS-} != *now* && ${MPLAYER_CROSS-$MACHTYPE} =~ ^(x86_64|aarch64) ]]; then
  status=0
  go_build ' -linkmode=internal' &> "$TMP/said" || status=$?
  if [ $status = 0 ]; then cat "$TMP/said"; elif died $status "$TMP/said"; then cat "$TMP/said"; exit $status; else go_build; fi
else go_build; fi
install_programs "$TMP/programs/"*
