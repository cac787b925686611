# shellcheck disable=SC2034 # The scripts after it read APPLICATION.

export npm_config_audit=false npm_config_fund=false npm_config_update_notifier=false npm_config_allow_remote=all
export HUSKY=0
# node-gyp would download the headers.
export npm_config_nodedir=/usr

if [ -n "$PNPM_VERSION" ] && [ ! -e "$TMP/pnpm" ]; then
  mkdir -p "$TMP/pnpm/path"
  tar -xzf "$STOCK/node/downloads/pnpm/$PNPM_VERSION.tgz" -C "$TMP/pnpm" --no-same-owner
  # pnpm would fetch the version that package.json names, unless it takes corepack to have chosen. It does not pass these on.
  printf '#!/bin/sh\nCOREPACK_ROOT=%q npm_config_verify_deps_before_run=false exec node %q "$@"\n' \
    "$TMP/pnpm" "$TMP/pnpm/package/bin/pnpm.cjs" > "$TMP/pnpm/path/pnpm"
  chmod +x "$TMP/pnpm/path/pnpm"
  PATH=$TMP/pnpm/path:$PATH
fi

# The server ends with the container.
serve_downloads() {
  local port
  [ ! -e "$TMP/registry-port" ] || return 0
  mkfifo "$TMP/registry-port"
  node "$FILES/registry.cjs" "$STOCK/node/downloads" "$TMP/registry-port" &
  disown
  read -r -t 60 port <> "$TMP/registry-port"
  export npm_config_registry=http://127.0.0.1:$port/ npm_config_replace_registry_host=always npm_config_noproxy=127.0.0.1
}

# A scope's registry can be overruled only in the file that names it.
leave_registries() { [ ! -f "$1" ] || sed -i -E '/^\s*@[^:]+:registry\s*=/d' "$1"; }

[ -n "${MPLAYER_FETCHING-}" ] || export npm_config_fetch_retries=0
if [ -z "$OWN" ] && [ -z "${MPLAYER_FETCHING-}" ]; then
  serve_downloads
  leave_registries "$SOURCE/$TOP.npmrc"
fi
