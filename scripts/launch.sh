#!/bin/sh
# The commands of the release archive. A link to one, from anywhere, works too.
self=$(readlink -f -- "$0")
top=${self%/bin/*}
exec "$top/libexec/node" "$top/lib/bin/${self##*/}" "$@"
