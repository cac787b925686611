# Go's build cache goes by content, so it cannot be stale. The downloads serve a build that has a module cache of its own.

export GOPROXY=file://$STOCK/go/downloads GOSUMDB=off GOTOOLCHAIN=local GOMODCACHE=$STOCK/go/modules GOCACHE=$STOCK/go/cache
export GOFLAGS="-trimpath${GOFLAGS:+ $GOFLAGS}"
if [ -n "${MPLAYER_CROSS-}" ]; then
  GOARCH=${MPLAYER_CROSS%%-*}
  case $GOARCH in
    x86_64) GOARCH=amd64 ;;
    i686) GOARCH=386 ;;
    aarch64) GOARCH=arm64 ;;
    arm) if [[ $MPLAYER_CROSS = *hf ]]; then export GOARM=7; else export GOARM=5; fi ;;
    powerpc64le) GOARCH=ppc64le ;;
    mips*) GOARCH=${GOARCH%el}le ;;
    loongarch64) GOARCH=loong64 ;;
  esac
  # A native build has cgo, so this one does too.
  export GOARCH CGO_ENABLED=${CGO_ENABLED-1}
fi
# A function, because the distribution's flags are set after this.
own_go_flags() {
  local name own processor
  for name in CPPFLAGS CFLAGS CXXFLAGS LDFLAGS; do [ -z "${!name-}" ] || { own=CGO_$name; export "$own=${!name}${!own:+ ${!own}}"; }; done
  processor=$(go env GOARCH)
  # Most processors need the C linker for a position-independent program.
  case $processor:${CGO_ENABLED-} in
    amd64:* | arm64:* | ppc64le:*) GOFLAGS+=' -buildmode=pie' ;;
    *:0) ;;
    386:* | arm:* | s390x:* | riscv64:*) GOFLAGS+=' -buildmode=pie' ;;
  esac
}
