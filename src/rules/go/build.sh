# prelude.sh has run. The file go-builds calls `own_go_flags` and `go_programs` for each line of go-links.

# Go tells a program its version too, where the build has a checkout. One above the project is not that.
go_version=$(go version)
[[ $go_version =~ go1\.([0-9]|1[0-7])[.\ ] || -e $PROJECT/.git ]] || GOFLAGS+=' -buildvcs=false'
# Symbols and debugging information take a third of the time to link.
lean=
[ -n "${MPLAYER_DEBUG-}" ] || lean="-w${MPLAYER_STRIPS:+ -s}"
mapfile -t links < "$FILES/go-links"
mkdir "$TMP/programs"

# Arguments: the line of go-links, the program's name or nothing, and those of `go build`.
go_programs() {
  local own=${links[$1]} status=0 command=(go build -o "$TMP/programs/$2")
  shift 2
  # The distribution's C flags make Go call the C linker too, which takes half as long again. Only C code outside the
  # standard library needs that, and then Go refuses to do without; so do a build id and -z now.
  if [[ -n $lean && ${LDFLAGS-} != *now* && $own != *-extld* && ${MPLAYER_CROSS-$MACHTYPE} =~ ^(x86_64|aarch64) ]]; then
    "${command[@]}" "-ldflags=$lean -linkmode=internal $own" "$@" &> "$TMP/said" || status=$?
    if [ $status = 0 ] || died $status "$TMP/said"; then cat "$TMP/said"; return $status; fi
  fi
  "${command[@]}" "-ldflags=$lean $own" "$@"
}

# shellcheck source=/dev/null
source "$FILES/go-builds"
install_programs "$TMP/programs/"*
