# Up to release 42, Fedora's Go asks neither the module proxy nor the checksum database. Its help still names both.

go_default() { go help private | tr '\n' ' ' | sed -nE "s/.* $1 at ([a-z.]+[a-z])\..*/\1/p"; }
if [[ -z ${GOPROXY-} && $(env -C / GOTOOLCHAIN=local go env GOPROXY) = direct ]]; then
  GOPROXY=https://$(cd / && go_default mirror),direct
  GOSUMDB=${GOSUMDB:-$(cd / && go_default database)}
  export GOPROXY GOSUMDB
fi
