# shellcheck disable=SC2034 # The scripts after it read APPLICATION.

export npm_config_audit=false npm_config_fund=false npm_config_update_notifier=false npm_config_allow_remote=all
export npm_config_manage_package_manager_versions=false npm_config_package_manager_strict=false
export npm_config_verify_deps_before_run=false HUSKY=0
# node-gyp would download the headers.
export npm_config_nodedir=/usr

if [ -n "$PNPM_VERSION" ] && [ ! -e /tmp/pnpm ]; then
  mkdir -p /tmp/pnpm/path
  tar -xzf "$STOCK/node/downloads/pnpm/$PNPM_VERSION.tgz" -C /tmp/pnpm --no-same-owner
  chmod +x /tmp/pnpm/package/bin/*.cjs
  ln -s ../package/bin/pnpm.cjs /tmp/pnpm/path/pnpm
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

if [ -z "$OWN" ] && [ ! -e "$FILES/environment" ]; then
  serve_downloads
  leave_registries "$SOURCE/$TOP.npmrc"
fi
