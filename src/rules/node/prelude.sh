# shellcheck disable=SC2034 # The scripts after it read APPLICATION.

export npm_config_audit=false npm_config_fund=false npm_config_update_notifier=false npm_config_allow_remote=all
export HUSKY=0
# node-gyp would download the headers.
export npm_config_nodedir=/usr

if [ -n "$PNPM_VERSION" ] && [ ! -e /tmp/pnpm ]; then
  mkdir -p /tmp/pnpm/path
  tar -xzf "$STOCK/node/downloads/pnpm/$PNPM_VERSION.tgz" -C /tmp/pnpm --no-same-owner
  # pnpm would fetch the version that package.json names, unless it takes corepack to have chosen. It does not pass these on.
  cat > /tmp/pnpm/path/pnpm <<'END'
COREPACK_ROOT=/tmp/pnpm npm_config_verify_deps_before_run=false exec node /tmp/pnpm/package/bin/pnpm.cjs "$@"
END
  sed -i '1i #!/bin/sh' /tmp/pnpm/path/pnpm
  chmod +x /tmp/pnpm/path/pnpm
  PATH=/tmp/pnpm/path:$PATH
fi

# The server ends with the container.
serve_downloads() {
  local port
  [ ! -e /tmp/registry-port ] || return 0
  mkfifo /tmp/registry-port
  node "$FILES/registry.cjs" "$STOCK/node/downloads" /tmp/registry-port &
  disown
  read -r -t 60 port <> /tmp/registry-port
  export npm_config_registry=http://127.0.0.1:$port/ npm_config_replace_registry_host=always npm_config_noproxy=127.0.0.1
}

# A scope's registry can be overruled only in the file that names it.
leave_registries() { [ ! -f "$1" ] || sed -i -E '/^\s*@[^:]+:registry\s*=/d' "$1"; }

[ -n "${MPLAYER_FETCHING-}" ] || export npm_config_fetch_retries=0
if [ -z "$OWN" ] && [ -z "${MPLAYER_FETCHING-}" ]; then
  serve_downloads
  leave_registries "$SOURCE/$TOP.npmrc"
fi
