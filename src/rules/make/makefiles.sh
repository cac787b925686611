# Brings the distribution's folders and flags to handwritten makefiles, which have no agreed way to take them. Their
# text decides, so that a makefile in a subfolder counts too, and so that none runs for it.

MAKEFILES_TEXT=$BUILD/.makefiles

# Joins them, without comments and continued lines. A continued build keeps the text, as it may have made more of them.
read_makefiles() (
  [ -z "${RESUME-}" ] || [ ! -e "$MAKEFILES_TEXT" ] || return 0
  export LC_ALL=C
  plain() { xargs -0r sed -s -e ':a' -e '/\\$/{N;s/\\\n/ /;ba}' -e 's/#.*//' -e 's/[[:space:]]*$//' -e "\$a\\" --; }
  is_makefile=(\( -iname 'makefile*' -o -name 'GNUmakefile*' -o -name '*.mk' -o -name '*.mak' -o -name '*.make' -o -name 'Make.*' \))
  mkdir -p "${MAKEFILES_TEXT%/*}"
  find . -type f "${is_makefile[@]}" ! -name '*.am' ! -name '*.in' -size -2048k -print0 | sort -z | plain > "$MAKEFILES_TEXT"
  for name in $(set -f; sed -nE 's/^ *[-s]?include +([[:alnum:]_.][[:alnum:]_./-]*)$/\1/p' "$MAKEFILES_TEXT" | sort -u); do
    find "./$name" -maxdepth 0 -type f ! "${is_makefile[@]}" -size -2048k -print0 2> /dev/null || :
  done | plain > "$MAKEFILES_TEXT.more"
  cat "$MAKEFILES_TEXT.more" >> "$MAKEFILES_TEXT"
)

# For where another make may follow one that failed. It would take a half-written target for a finished one.
delete_unfinished_targets() { export GNUMAKEFLAGS=--eval=.DELETE_ON_ERROR:; }

ASSIGNS='^[[:space:]]*(export +|override +)*'
in_makefiles() { LC_ALL=C grep -aqE -e "$1" "$MAKEFILES_TEXT"; }
# The values that a variable is given with one of some operators, which are a pattern without the =.
values_of() { LC_ALL=C sed -nE "s/$ASSIGNS$1[[:space:]]*(${2-[:?+!]*})=[[:space:]]*//p" "$MAKEFILES_TEXT"; }
# Whether a line that is no plain assignment matches.
in_recipes() { LC_ALL=C grep -avE "${ASSIGNS}\\w+[[:space:]]*[:?]*=[[:space:]]*[^[:space:]]*\$" "$MAKEFILES_TEXT" | LC_ALL=C grep -aE -e "$1" > /dev/null; }

# Whether a value from the environment would take the place of flags that the makefiles need.
has_default_flags() { values_of "$1" '\?' | has_needed_flags || in_makefiles "ifn?def +$1\\b|origin +$1\\b|ifeq.*[({]$1[)}]"; }

# The flags of a variable that contradict none of the project's own.
undisputed_flags() {
  local flag flags own
  read -ra flags <<< "${!1}"
  for flag in "${flags[@]}"; do
    case $flag in
      -O*) own='-O[0-9sgzf]' ;;
      -march=* | -mtune=* | -mcpu=* | -m32 | -m64) own='-m(arch=|tune=|cpu=|32|64)' ;;
      *_FORTIFY_SOURCE*) own=_FORTIFY_SOURCE ;;
      -fno-*) own=-f${flag#-fno-} ;;
      -f*) own=${flag#-f} && own=${own%-strong} && own="-f(no-)?${own%%=*}" ;;
      *) own= ;;
    esac
    if [ -z "$own" ] || ! LC_ALL=C grep -aqE -e "(^|[^[:alnum:]_]|-[DU])$own" "$MAKEFILES_TEXT" "${@:2}"; then printf ' %s' "$flag"; fi
  done
}

# make lets `CFLAGS = …` hide the environment's value, and that hide `CFLAGS ?= …`. A value for the pattern % is added
# to either, in every make below this one. Arguments: the variable, and more files that may have flags.
append_in_make() {
  local flags
  in_makefiles '-ffreestanding|-nostdlib|-mmcu=' && return
  flags=$(undisputed_flags "$@")
  [ -n "$flags" ] || return 0
  export "MPLAYER_$1=${flags# }" MAKEFLAGS="${MAKEFLAGS:+$MAKEFLAGS }--eval=%:private\\ $1+=\$\$(MPLAYER_$1)"
}

# In a cross build, the target's tools take the place of those that the makefiles name. `AR = ar rcs` keeps its options.
tools_for_makefiles() {
  local name own tool
  [ -n "${MPLAYER_CROSS-}" ] || return 0
  for name in CC CXX LD AR RANLIB STRIP OBJCOPY PKG_CONFIG; do
    own=$(values_of "$name" ':*' | sort -u)
    [[ $own =~ (^|[$'\n/)}'])(g?cc|[gc]\+\+|clang(\+\+)?|ar|ranlib|strip|objcopy|ld|pkg-?conf(ig)?)(-[0-9.]+)?([ $'\t'][^$'\n']*)?($|$'\n') ]] || continue
    case ${BASH_REMATCH[2]} in *++) tool=g++ ;; *cc | clang) tool=gcc ;; pkg*) tool=pkg-config ;; *) tool=${BASH_REMATCH[2]} ;; esac
    export "MPLAYER_$name=${BASH_REMATCH[6]}" MAKEFLAGS="${MAKEFLAGS:+$MAKEFLAGS }$name=$MPLAYER_CROSS-$tool\$\$(MPLAYER_$name)"
  done
}

flags_for_makefiles() {
  local name
  tools_for_makefiles
  for name in "${FLAG_NAMES[@]}"; do
    [ -n "${!name-}" ] || continue
    if has_default_flags "$name"; then append_in_make "$name"; unset "$name"
    elif [ -n "$(values_of "$name" ':*' | sed 's/^/=/')" ]; then append_in_make "$name"; fi
  done
}

# shellcheck disable=SC2016 # These are make's variables.
DESTDIR_LEAD='\$[({]DESTDIR[)}]/?'

# Prints the distribution's folder for a value that is /usr/local, or a usual folder below a prefix.
# Arguments: the variable, its value, and a pattern for the ways in which the makefiles spell /usr.
usual_folder() {
  [[ $2 =~ ^($DESTDIR_LEAD)?(/usr/local|$3)(/[^[:space:]]*)?$ ]] || return 0
  local lead=${BASH_REMATCH[1]%/} root=${BASH_REMATCH[2]} tail=${BASH_REMATCH[${#BASH_REMATCH[@]} - 1]} top folder=
  top=${tail#/} && top=${top%%/*}
  case $top in
    etc) folder=$SYSCONFDIR ;;
    var) folder=$LOCALSTATEDIR ;;
    man) folder=$MANDIR ;;
    info) folder=$INFODIR ;;
    libexec) folder=$LIBEXECDIR ;;
    lib)
      # The files of other programs stay in /usr/lib.
      if [[ ${1,,} = *lib* && ${tail%/} = /lib ]] && ! in_makefiles "[({]$1[)}]/(systemd|udev|modules|firmware|python|[a-z-]+\\.d\\b)"; then folder=$LIBDIR; fi
      ;;
  esac
  # A recipe that spells the folder out would no longer meet the variable.
  if [ -n "$folder" ] && ! in_recipes "$DESTDIR_LEAD(/usr/local|$3)/$top(/?([[:space:]\"']|\$)|/[^p])"; then
    echo "$lead$folder${tail#/"$top"}"
  elif [ "$root" != /usr/local ] || ! in_recipes "$DESTDIR_LEAD/?usr/local$tail\\b"; then echo "$lead/usr$tail"; fi
}

# Prints that folder, if all the values of a variable lead to the same, and one of them is not that already.
agreed_folder() {
  local value folder agreed='' differs=''
  while read -r value; do
    folder=$(usual_folder "$1" "$value" "$2")
    if [ -z "$folder" ] || [ "${agreed:-$folder}" != "$folder" ]; then return; fi
    agreed=$folder
    [[ $value =~ ^($DESTDIR_LEAD)?($2)(.*)$ && $value != */usr/local* && $folder = */usr"${BASH_REMATCH[${#BASH_REMATCH[@]} - 1]}" ]] || differs=1
  done < <(values_of "$1" | sort -u)
  [ -z "$differs" ] || echo "$agreed"
}

# Sets FOLDERS to make's arguments.
# shellcheck disable=SC2016
folders_for_makefiles() {
  local name folder usr=/usr prefixes=()
  FOLDERS=(PREFIX=/usr)
  if values_of PREFIX | grep -E "^$DESTDIR_LEAD/?usr(/local)?/?\$" > /dev/null; then FOLDERS=('PREFIX=$(DESTDIR)/usr'); else prefixes=(PREFIX); fi
  # These arguments would also reach a library that the build installs for its own use.
  local private='(--prefix|prefix|PREFIX)="?(\$[({](CURDIR|PWD|abspath|realpath|shell)|\$\$|`|\.|/tmp)'
  if in_recipes "[^[:space:]][[:space:]]+$private|[[:space:]]$private.*(make|MAKE|configure)"; then return; fi
  if values_of prefix | grep DESTDIR > /dev/null; then :
  elif values_of prefix | grep -E '^(/usr(/local)?|(\$[({]HOME[)}]|~)(/\.?local)?|\$[({]PREFIX[)}])/?$' > /dev/null; then
    FOLDERS+=(prefix=/usr) prefixes+=(prefix)
    if ! values_of exec_prefix | grep -vE '^\$[({](prefix|PREFIX)[)}]$' > /dev/null; then prefixes+=(exec_prefix); fi
  fi
  for name in "${prefixes[@]}"; do usr+="|\\\$[({]${name}[)}]"; done
  while read -r name; do
    case " PATH SHELL DESTDIR PREFIX ${prefixes[*]} " in *" $name "*) continue ;; esac
    folder=$(agreed_folder "$name" "$usr")
    [ -z "$folder" ] || FOLDERS+=("$name=$folder")
  done < <(LC_ALL=C sed -nE "s,$ASSIGNS(\\w+)[[:space:]]*[:?]*=[[:space:]]*($DESTDIR_LEAD)?(/usr/local|($usr)/(etc|var|man|info|lib|libexec))(/[^[:space:]]*)?\$,\\2,p" "$MAKEFILES_TEXT" | sort -u)
  # What a makefile installs into and never sets, it expects to be given.
  for name in BINDIR SBINDIR SYSCONFDIR LOCALSTATEDIR LIBDIR LIBEXECDIR INCLUDEDIR DATADIR MANDIR INFODIR PREFIX; do
    for folder in "$name" "${name,,}"; do
      if [ "$folder" != PREFIX ] && in_makefiles "$DESTDIR_LEAD\\\$[({]${folder}[)}]" && ! in_makefiles "\\b${folder}[[:space:]]*[:?+!]*=|[({]${folder}[)}]/usr"; then FOLDERS+=("$folder=${!name}"); fi
    done
  done
}

# Prints the value for DESTDIR. In some makefiles that is the folder of the programs, and not the root of the system.
destination() {
  # shellcheck disable=SC2016
  local programs='^(/usr(/local)?|\$[({](PREFIX|prefix)[)}])(/(s?bin|games)/?)$'
  if [[ $(values_of DESTDIR | sort -u) =~ $programs ]]; then echo "$INSTALLED/usr${BASH_REMATCH[4]}"; else echo "$INSTALLED"; fi
}
