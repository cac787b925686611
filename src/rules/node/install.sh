# Installs what the application needs to run, below STOCK, and what its build needs, in the project's folder.
# shellcheck disable=SC2154 # prelude.sh sets the registry.

serve_downloads
leave_registries .npmrc
export npm_config_engine_strict=false npm_config_package_lock=true npm_config_jobs=max CI=1
# From version 12, npm would pass over a dependency's install script unless the project lists it.
grep -q '"allowScripts"' package.json || export npm_config_dangerously_allow_all_scripts=true
# pnpm goes straight to an address that its lock file has.
[ -z "$PNPM_VERSION" ] || sed -i -E "s,(\btarball: '?)https?://[^/]*/,\1$npm_config_registry," pnpm-lock.yaml

# Argument: what it is for. A flat tree has no link that leads out of it.
install_modules() {
  local options=()
  if [ -n "$PNPM_VERSION" ]; then
    [ "$1" = build ] || options=(--prod)
    pnpm install --frozen-lockfile --config.lockfile=true --config.node-linker=hoisted --package-import-method=copy --reporter=append-only "${options[@]}"
  else
    if [ "$1" = build ]; then options=(--include=dev); else options=(--omit=dev); fi
    npm ci "${options[@]}"
  fi
}

# These have the time, the port, or the paths of node-gyp's own files. Of an add-on's build, only the result is used.
tidy() {
  local file
  # Run by root, npm keeps an archive's owners.
  chown -hR 0:0 .
  find . -path '*/node_modules/*' \( -name .package-lock.json -o -name .modules.yaml -o -name '.pnpm-workspace-state*' -o -path '*/node_modules/.pnpm' \) -prune -exec rm -rf {} +
  find . -path '*/node_modules/*/build/config.gypi' -print0 > "$TMP/addons"
  while IFS= read -r -d '' file; do
    find "${file%/*}" ! -type d \( -path '*/obj*' -o ! \( -name '*.node' -o -name '*.so' -o -name '*.so.*' -o -perm /111 \) \) -delete
    find "${file%/*}" -depth -type d -empty -delete
    find "${file%/*/*}" \( -name '*.target.mk' -o -name '*.Makefile' \) -delete
  done < "$TMP/addons"
}

trees() { find . -name node_modules -prune -print0; }

production=$STOCK/node/production/$TOP
mkdir -p "$production"
install_modules production
tidy
trees | xargs -0r cp -a --parents -t "$production"
if [ -n "$BUILDS" ]; then
  install_modules build
  tidy
  if [ -n "$PATCHED" ]; then
    node_modules/.bin/patch-package --error-on-fail
    # Some patches are for packages that only the build has.
    cp -a package.json patches "$production"
    for patch in "${production}patches"/*.patch; do
      name=$(sed -E 's/\+[0-9].*//; s,\+\+,/node_modules/,g; s,\+,/,g' <<< "${patch##*/}")
      [ -d "${production}node_modules/$name" ] || rm "$patch"
    done
    env -C "$production" "$PWD/node_modules/.bin/patch-package" --error-on-fail
    rm -r "${production}package.json" "${production}patches"
  fi
else
  trees | xargs -0r rm -r
fi
find "$PROJECT" -name node_modules -prune -o ! -type d -print0 | xargs -0r rm --
