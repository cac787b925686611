# Go's build cache goes by content, so it cannot be stale. The downloads serve a build that has a module cache of its own.

export GOPROXY=file://$STOCK/go/downloads GOSUMDB=off GOTOOLCHAIN=local GOMODCACHE=$STOCK/go/modules GOCACHE=$STOCK/go/cache
export GOFLAGS=-trimpath
# A function, because the distribution's flags are set after this.
own_go_flags() {
  local name
  for name in CPPFLAGS CFLAGS CXXFLAGS LDFLAGS; do [ -z "${!name-}" ] || export "CGO_$name=${!name}"; done
  case $(go env GOARCH) in amd64 | arm64 | 386 | arm | ppc64le | s390x | riscv64) GOFLAGS+=' -buildmode=pie' ;; esac
}
