# The folders and flags of a build. Each ecosystem's conventions follow: they change some folders, and define
# `distribution_flags`, which prints the compiler's and the linker's flags as NAME=VALUE lines.
# shellcheck disable=SC2034

# Runs a command whose output depends only on the root and on the job's variables. Debian's take a fifth of a second, so
# mplayer asks them once for each root, and a build finds the answers among its files.
declare -A REMEMBERED=()
# shellcheck source=/dev/null
[ ! -e "$FILES/remembered" ] || source "$FILES/remembered"
remembered() {
  local said=${REMEMBERED[$1]-}
  # In a list or a condition, the command would run without errexit.
  if [ -z "${REMEMBERED[$1]+set}" ]; then said=$("$@"); fi
  [ ! -e "$FILES/remember" ] || printf 'REMEMBERED[%q]=%q\n' "$1" "$said" >> "$ANSWER"
  printf '%s\n' "$said"
}

PREFIX=/usr BINDIR=/usr/bin SBINDIR=/usr/sbin LIBDIR=/usr/lib LIBEXECDIR=/usr/libexec INCLUDEDIR=/usr/include
DATADIR=/usr/share MANDIR=/usr/share/man INFODIR=/usr/share/info
SYSCONFDIR=/etc LOCALSTATEDIR=/var SHAREDSTATEDIR=/var/lib RUNSTATEDIR=/run
# What the distribution's Python needs in order to install below /usr.
PYTHON_ENV=() PYTHON_OPTIONS=(--optimize=1)

FLAG_NAMES=(CPPFLAGS CFLAGS CXXFLAGS OBJCFLAGS OBJCXXFLAGS FFLAGS FCFLAGS LDFLAGS)

# Warnings change no program, and would fail a project that has -Werror. Fedora makes errors of the linker's. The compiler's
# intermediate code would stay in static libraries. Debugging information takes time, so it is made only with MPLAYER_DEBUG.
usable_flags() {
  local flag flags usable=()
  read -ra flags <<< "$1"
  for flag in "${flags[@]}"; do
    case $flag in
      -W*--as-needed*) if [ -n "${MPLAYER_EVERY_LIBRARY-}" ]; then usable+=("${flag/--as-needed/--no-as-needed}"); else usable+=("$flag"); fi ;;
      -Wl,--error-* | -specs=*-ld-errors) ;;
      -W[pla],*) usable+=("$flag") ;;
      -W* | -g* | -flto* | -ffat-lto-objects) ;;
      *) usable+=("$flag") ;;
    esac
  done
  printf '%s' "${usable[*]}"
}

# Exports them, and sets TUNED, unless MPLAYER_NO_FLAGS is set. CMake and many makefiles read no CPPFLAGS, so the compilers'
# variables repeat those. _FORTIFY_SOURCE makes the C library warn of every unchecked write().
export_flags() {
  local name value lines
  local -A given=()
  [ -z "${MPLAYER_NO_FLAGS-}" ] || return 0
  lines=$(remembered distribution_flags)
  while IFS='=' read -r name value; do [ -z "$name" ] || given[$name]=$(usable_flags "$value"); done <<< "$lines"
  for name in "${FLAG_NAMES[@]}"; do
    value=${given[$name]-}
    [ -n "$value" ] || continue
    case $name in
      CPPFLAGS | LDFLAGS | F*) ;;
      *) value+=${given[CPPFLAGS]:+ ${given[CPPFLAGS]}} ;;
    esac
    [[ -z ${MPLAYER_DEBUG-} || $name = CPPFLAGS ]] || value+=' -g'
    [[ $value != *_FORTIFY_SOURCE* ]] || value+=' -Wno-error=unused-result'
    export "$name=$value${!name:+ ${!name}}"
    echo "mplayer: $name=${!name}"
    TUNED=1
  done
}

# Whether the text on standard input has more than choices of optimisation, debug information and warnings.
has_needed_flags() { tr -d "\"'" | tr -s ' \t' '\n' | grep -vE '^(-[Og][^ ]*|-W[^,]*|-pipe|-pedantic|)$' > /dev/null; }

# A shell script may have a default for a variable, as in ${CFLAGS:--Iinclude}, which a value from outside would replace.
# A plain default is added to the distribution's flags. With any other, the variable stays unset.
keep_shell_defaults() {
  local name own doubtful
  doubtful=$(LC_ALL=C grep -aE -e '\$\{[A-Z]+FLAGS:?[-=]|-z "?\$\{?[A-Z]+FLAGS' "$1") || return 0
  for name in "${FLAG_NAMES[@]}"; do
    [[ -n ${!name-} && $doubtful = *$name* ]] || continue
    own=$(LC_ALL=C sed -nE -e '/^[[:space:]]*#/d' -e "s/.*\\\$\\{$name:?[-=]([^}]*)\\}.*/\\1/p" \
      -e "s/.*-z \"?\\\$\\{?$name\\b.*[ ;&]$name=(\"[^\"]*\"|'[^']*'|[^ ;]*).*/\\1/p" \
      -e "/-z \"?\\\$\\{?$name\\b.*then *\$/{n;s/^[[:space:]]*(export +)?$name=//p}" "$1" | sort -u)
    has_needed_flags <<< "$own" || continue
    if [[ $own = *[$'$`\\\n']* ]]; then
      unset "$name"
      warn "$1 has its own default for $name, so it does not get the distribution's"
    else export "$name=${!name} ${own//[\"\']/}"; fi
  done
}
