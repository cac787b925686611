# Defines how a front end is built for a program in another language. Node's prelude has run for each that has dependencies.

declare -A FRONT_ENDS_DONE=()

# Only the client of the lock file that counts is on the search path. A project without dependencies may have none.
client_in() {
  local pair
  for pair in pnpm-lock.yaml:pnpm yarn.lock:yarn bun.lock:bun package-lock.json:npm npm-shrinkwrap.json:npm; do
    if [ -e "$PROJECT/$1${pair%:*}" ] && type -P "${pair#*:}" > /dev/null; then echo "${pair#*:}"; return; fi
  done
}

install_with() {
  if [ "$1" = npm ]; then npm ci --include=dev
  elif [ "$1" = yarn ] && grep -qE '^"?__metadata' yarn.lock; then noted yarn install
  else noted "$1" install --frozen-lockfile ${npm_config_registry:+--registry "$npm_config_registry"}; fi
}

# Arguments: the folder of the lock file, that of the package, and what the program embeds. Each is from the project's top.
build_front_end() {
  local client made
  client=$(client_in "$1")
  [[ -z $client || -n ${FRONT_ENDS_DONE[install $1]-} ]] || (cd "$PROJECT/$1" && install_with "$client")
  [ -n "${FRONT_ENDS_DONE[build $2]-}" ] || (cd "$PROJECT/$2" && noted "${client:-npm}" run build)
  FRONT_ENDS_DONE+=(["install $1"]=1 ["build $2"]=1)
  ! has_news "$3" || return 0
  # A page in the package's own folder that its build leaves alone is no placeholder.
  [[ $3 != "$2"* || ! -e $PROJECT/$3/index.html ]] || return 0
  # The project's makefile would copy it.
  for made in "$2"{dist,build,out}; do
    has_news "$made" || continue
    echo "mplayer: copying $made to $3"
    mkdir -p "$PROJECT/$3"
    cp -RT "$PROJECT/$made" "$PROJECT/$3"
    return
  done
  echo "error: the build script of $2package.json has not made $3, which the program embeds"
  exit 1
}

has_news() { [ -n "$(find "$PROJECT/$1" -type f -cnewer "$TMP/front-ends" -print -quit 2> /dev/null)" ]; }
touch "$TMP/front-ends"
