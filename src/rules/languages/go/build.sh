# prelude.sh has run. Options that name folders take the place of the programs that mplayer found.

own_go_flags
read -ra programs <<< "$GO_PROGRAMS"
flags=() folders=()
for word in "${OPTIONS[@]}"; do if [[ $word = . || $word = ./* ]]; then folders+=("$word"); else flags+=("$word"); fi; done
# The history that git is shown is no part of the key. Symbols and debugging information take a third of the time to link.
[[ $(go version) =~ go1\.([0-9]|1[0-7])[.\ ] ]] || GOFLAGS+=' -buildvcs=false'
[ -n "${MPLAYER_DEBUG-}" ] || flags=("-ldflags=-w${MPLAYER_STRIPS:+ -s}" "${flags[@]}")
mkdir /tmp/programs
go build -o /tmp/programs/ "${flags[@]}" "${programs[@]}" "${folders[@]}"
install_programs /tmp/programs/*
