# An environment is made at the path that it will be installed at, so no other path gets into its files. It has no pip
# of its own. LINKS are the downloads that a build back end may come from.

export PIP_NO_INDEX=1 PIP_DISABLE_PIP_VERSION_CHECK=1 PIP_NO_CACHE_DIR=1 PIP_ROOT_USER_ACTION=ignore PIP_FIND_LINKS=
export PYTHONHASHSEED=0 PYTHONDONTWRITEBYTECODE=1
for folder in $LINKS; do PIP_FIND_LINKS+="$STOCK/python/downloads/$folder "; done

install_wheels() {
  local pip
  pip=$(python3 -c 'import pip; print(pip.__path__[0])')
  [ ! -e "$pip/__pip-runner__.py" ] || pip+=/__pip-runner__.py
  "$ENVIRONMENT/bin/python3" "$pip" install --no-deps --no-compile --no-warn-script-location --ignore-installed "$@"
}

# Debugging information would have the name of a temporary folder. Arguments: the source's folder, and pip's options.
build_wheel() { CFLAGS="${CFLAGS-} -g0" CXXFLAGS="${CXXFLAGS-} -g0" python3 -m pip wheel --no-deps --wheel-dir "$TMP/wheels" "$@"; }

# Arguments: the folder that the environment is in, and what to compile. Nothing changes these files once they are installed.
settle_environment() {
  local above=$1${MPLAYER_TOP-}
  rm -f "$1$ENVIRONMENT"/lib/python3*/site-packages/*.dist-info/{RECORD,REQUESTED,direct_url.json}
  compile_all -j 0 ${above:+-s "$above" -p /} "${@:2}"
}

list_dependencies() {
  build_wheel . >&2
  python3 -c 'import importlib.metadata as m, sys; print("\n".join(next(iter(m.distributions(path=sys.argv[1:]))).requires or []))' "$TMP/wheels/"*.whl |
    { grep -vE '\bextra *==' || [ $? = 1 ]; }
}

# Argument: the package's folder among the downloads.
build_commit() (
  local within=${1#.commits/*/} commit version
  commit=${1%"/$within"}
  mkdir -p "$BUILD/.commits"
  cp -aT "$STOCK/python/downloads/$commit" "$BUILD/$commit"
  version=$(sed -n "s,^$commit ,,p" "$FILES/versions" 2> /dev/null | head -n 1) || :
  [ -z "$version" ] || export {SETUPTOOLS_SCM_PRETEND_VERSION,PDM_BUILD_SCM_VERSION,PBR_VERSION,{POETRY,UV}_DYNAMIC_VERSIONING_BYPASS}="$version"
  build_wheel "$BUILD/$1"
)

# Arguments: the downloads' folders.
make_environment() {
  local folder file wheels=()
  "$(realpath /usr/bin/python3)" -m venv --without-pip "$ENVIRONMENT"
  rm -f "$ENVIRONMENT"/bin/[Aa]ctivate* "$ENVIRONMENT/.gitignore"
  for folder; do
    if [[ $folder = .commits/* ]]; then build_commit "$folder"; continue; fi
    file=$(echo "$STOCK/python/downloads/$folder"/*)
    if [[ $file = *.whl ]]; then wheels+=("$file"); continue; fi
    python3 -W ignore -c 'import shutil, sys; shutil.unpack_archive(*sys.argv[1:])' "$file" "$BUILD/$folder"
    build_wheel "$BUILD/$folder"/*/
  done
  shopt -s nullglob
  wheels+=("$TMP/wheels/"*.whl)
  [ ${#wheels[@]} = 0 ] || install_wheels "${wheels[@]}"
  settle_environment '' "$ENVIRONMENT/lib"
}
