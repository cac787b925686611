# Installs what the application needs to run, below STOCK, and what its build needs, in the project's folder.
# Arguments: the folders of the project's other packages.
# shellcheck disable=SC2016,SC2154 # prelude.sh sets the registry.

use_downloads
export npm_config_engine_strict=false npm_config_package_lock=true npm_config_jobs=max CI=1
# From version 12, npm would pass over a dependency's install script unless the project lists it. So does pnpm 10.
grep -q '"allowScripts"' package.json || export npm_config_dangerously_allow_all_scripts=true
! grep -qs '"resolved": *"file:' package-lock.json npm-shrinkwrap.json || export npm_config_install_links=true
# Yarn 1 and Bun look for a node-gyp on the search path.
[[ $MANAGER != yarn && $MANAGER != bun ]] || PATH=$PATH:$(env -C / npm exec --offline --call 'dirname "$(command -v node-gyp)"' || :)
for folder; do printf %s "$folder" > "$folder.mplayer-folder"; done
cp -a . "$TMP/given"

trees() { find . -name node_modules -prune -print0; }

# A client that copies a package's folder has found only its package.json. The build fills the folder itself.
link_folders() {
  local mark folder
  find . -path '*/node_modules/*' -name .mplayer-folder -print0 | sort -rz > "$TMP/copies"
  while IFS= read -r -d '' mark; do
    [ -e "$mark" ] || continue
    folder=$(< "$mark")
    [ ! -d "${mark%/*}/node_modules" ] || cp -a --remove-destination "${mark%/*}/node_modules" "./$folder"
    rm -r "${mark%/*}"
    ln -sr "./$folder" "${mark%/*}"
  done < "$TMP/copies"
}

# Argument: what it is for. A flat tree has no link that leads out of it.
install_modules() {
  local options=()
  trees | xargs -0r rm -r
  cp -a "$TMP/given/." .
  # Yarn would fetch what it then leaves out.
  if [[ $MANAGER = yarn || $MANAGER = berry ]]; then localise "$1"; else localise; fi
  case $MANAGER in
    npm)
      if [ "$1" = build ]; then npm ci --include=dev; else npm ci --omit=dev; fi
      ;;
    pnpm)
      [ "$1" = build ] || options=(--prod)
      grep -qsE '(only|never|ignored)-?[bB]uilt-?[dD]ependencies|allowBuilds' package.json pnpm-workspace.yaml .npmrc ||
        options+=(--config.dangerously-allow-all-builds=true)
      pnpm install --frozen-lockfile --config.lockfile=true --config.node-linker=hoisted --package-import-method=copy --reporter=append-only "${options[@]}"
      ;;
    yarn) yarn install --frozen-lockfile --production=false --non-interactive --no-progress --registry "$npm_config_registry" ;;
    berry) yarn install --inline-builds ;;
    bun)
      [ "$1" = build ] || options=(--production)
      bun install --frozen-lockfile --linker=hoisted --backend=copyfile --no-progress --registry "$npm_config_registry" "${options[@]}"
      ;;
  esac
  link_folders
}

# These have the time, the port, or the paths of node-gyp's own files. Of an add-on's build, only the result is used.
tidy() {
  local file
  # Run by root, npm keeps an archive's owners.
  chown -hR 0:0 .
  find . -path '*/node_modules/*' \( -name .package-lock.json -o -name .yarn-integrity -o -name .modules.yaml -o -name '.pnpm-workspace-state*' -o -path '*/node_modules/.pnpm' \) -prune -exec rm -rf {} +
  find . -path '*/node_modules/*/build/config.gypi' -print0 > "$TMP/addons"
  while IFS= read -r -d '' file; do
    find "${file%/*}" ! -type d \( -path '*/obj*' -o ! \( -name '*.node' -o -name '*.so' -o -name '*.so.*' -o -perm /111 \) \) -delete
    find "${file%/*}" -depth -type d -empty -delete
    find "${file%/*/*}" \( -name '*.target.mk' -o -name '*.Makefile' \) -delete
  done < "$TMP/addons"
}

production=$STOCK/node/production/$TOP
mkdir -p "$production"
install_modules production
tidy
trees | xargs -0r cp -a --parents -t "$production"
rm -f "${production}node_modules/.yarn-state.yml"
if [ -n "$BUILDS" ]; then
  install_modules build
  [ "$MANAGER" != berry ] || { mkdir -p node_modules; note_yarns_entries; }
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
