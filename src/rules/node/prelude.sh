# shellcheck disable=SC2016,SC2034 # The scripts after it read APPLICATION.

export npm_config_audit=false npm_config_fund=false npm_config_update_notifier=false npm_config_allow_remote=all
export HUSKY=0
# npm 9.0 to 9.4 would copy a folder, and call a lock file that links it out of date.
export npm_config_install_links=false
# node-gyp would download the headers.
export npm_config_nodedir=/usr
if [ -d "$STOCK/node/runtime" ]; then export npm_config_nodedir=$STOCK/node/runtime PATH=$STOCK/node/runtime/bin:$PATH; fi

# Puts the client on the search path.
unpack_tool() {
  local folder=$TMP/tools/${TOOL//\//-}
  PATH=$folder/path:$PATH
  [ ! -e "$folder" ] || return 0
  mkdir -p "$folder/path"
  tar -xzf "$STOCK/node/downloads/$TOOL" -C "$folder" --strip-components=1 --no-same-owner
  case $MANAGER in
    # pnpm would fetch the version that package.json names, unless it takes corepack to have chosen. It does not pass these on.
    pnpm) printf '#!/bin/sh\nCOREPACK_ROOT=%q npm_config_verify_deps_before_run=false exec node %q "$@"\n' "$folder" "$folder/bin/pnpm.cjs" > "$folder/path/pnpm" ;;
    yarn) printf '#!/bin/sh\nSKIP_YARN_COREPACK_CHECK=1 YARN_NETWORK_TIMEOUT=3600000 YARN_IGNORE_PATH=1 YARN_IGNORE_ENGINES=true YARN_DISABLE_SELF_UPDATE_CHECK=true exec node %q "$@"\n' "$folder/bin/yarn.js" > "$folder/path/yarn" ;;
    # Yarn would find the lock file changed. The registry has no other versions to give it.
    berry)
      printf '#!/bin/bash\nfor word; do shift; [[ $word =~ ^--(immutable(-cache)?|frozen-lockfile|check-cache)$ ]] || set -- "$@" "$word"; done
YARN_IGNORE_PATH=1 YARN_RC_FILENAME=.yarnrc.local.yml exec node %q "$@"\n' "$folder/bin/yarn.js" > "$folder/path/yarn"
      ;;
    bun) ln -s ../bin/bun "$folder/path/bun" && ln -s bun "$folder/path/bunx" ;;
  esac
  chmod +x "$folder/path/"*
}
[ -z "$TOOL" ] || unpack_tool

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

# Argument: `production` for an install without what only a build needs.
localise() {
  # Yarn 1 stops at a variable that is not set, even to run a script.
  [[ $MANAGER != yarn || ! -f $SOURCE/$TOP.npmrc ]] || sed -i '/[$]{/d' "$SOURCE/$TOP.npmrc"
  [ -z "$LOCAL" ] || env -C "$SOURCE/$TOP" node "$FILES/local.cjs" "$FILES/$LOCAL" "${npm_config_registry:-http://127.0.0.1}" "$@"
}

# Even to run a script, Yarn needs the lock file in its own format, and its own hash for each patched package.
# Argument: 1 for those entries, or 0 for all others.
entries() { tr -d '\r' < yarn.lock | awk -v wanted="$1" '/^[^ ]/ { own = /^__metadata|@patch:/ } own == wanted'; }
note_yarns_entries() { entries 1 > node_modules/.yarn-entries; }
use_yarns_entries() (
  cd "$SOURCE/$TOP" || exit
  [ -s node_modules/.yarn-entries ] || exit 0
  entries 0 | cat - node_modules/.yarn-entries > "$TMP/yarn.lock"
  mv "$TMP/yarn.lock" yarn.lock
)

# A scope's registry can be overruled only in the file that names it.
use_downloads() {
  serve_downloads
  [ ! -f "$SOURCE/$TOP.npmrc" ] || sed -i -E '/^\s*@[^:]+:registry\s*=/d' "$SOURCE/$TOP.npmrc"
  [ ! -f "$SOURCE/${TOP}bunfig.toml" ] || sed -i -E '/^\s*(registry|"?@?[[:alnum:]_.-]+"?)\s*=.*https?:/d' "$SOURCE/${TOP}bunfig.toml"
}

# A client that is busy unpacking, on a slow or emulated processor, would take that for a silent server.
[ -n "${MPLAYER_FETCHING-}" ] || export npm_config_fetch_retries=0 npm_config_fetch_timeout=3600000
