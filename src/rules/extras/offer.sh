# Leaves in OFFERED what may be a manual page or a completion, and runs the commands of extras/study.ts.

shopt -s nullglob
offered=$NOTES/offered

# Arguments: a folder, and its name in OFFERED.
offer_found() {
  [ -d "$1" ] || return 0
  cd "$1"
  local name aside=(-name '.?*')
  for name in node_modules vendor 'third*party' deps incremental subprojects CMakeFiles 'test*' 'example*' '*fixtures' site-packages; do aside+=(-o -name "$name"); done
  find . -maxdepth 7 \( "${aside[@]}" \) -prune -o -type f -size -2048k -regextype posix-extended \
    \( -regex '.*\.([15-8](\.in)?|man|[tgn]?roff|(ba|z|fi)sh)' -o -iregex '.*(/_|complet[^.]*)[^./]*(\.(sh|(ba|z|fi)sh[-_.]?complet[a-z]*|completions?))?' -o -iname '*.*complet*' \) -print0 |
    sort -z | { xargs -0r grep -lZIE -e '^\.(TH|Dt) |^#compdef|(^|[[:space:];])complete .*-|__gitcomp' -- || [ $? = 123 ]; } > "$TMP/offers"
  [ -s "$TMP/offers" ] || return 0
  mkdir -p "$offered/$2"
  head -zn 1000 "$TMP/offers" | xargs -0 cp --parents --no-preserve=mode -t "$offered/$2" --
}

# Arguments: files of the project.
offer() {
  mkdir -p "$offered/project"
  cp --parents --no-preserve=mode -t "$offered/project" -- "$@" || :
}

# Arguments: a page's name, its source, and the command that converts standard input. A page that the build has installed stays.
convert_page() {
  local installed=("$INSTALLED"/usr/{,local/}{,share/}man/man?/"$1"{,.gz}) page
  for page in "${installed[@]}"; do [ ! -e "$page" ] || return 0; done
  type -P "$3" > /dev/null || { warn "the package lacks the manual page of ${2#./}, because the build has no $3"; return; }
  mkdir -p "$offered/generated"
  if ! (cd "${2%/*}" && "${@:3}" < "${2##*/}") > "$offered/generated/$1" 2> "$TMP/said"; then
    rm "$offered/generated/$1"
    warn "the package lacks the manual page of ${2#./}, because $3 failed: $(head -n 1 "$TMP/said")"
  fi
}

# Argument: the folder of conf.py, which may import what has been installed. Pages that the build has installed stay alone.
sphinx_pages() {
  local pages=("$INSTALLED"/usr/{,local/}{,share/}man/man?/*) sites=("$INSTALLED"/usr/lib*/python3*/*-packages "$PROJECT")
  [ ${#pages[@]} = 0 ] || return 0
  if (cd "$1" && IFS=: && PYTHONPATH=${sites[*]} PYTHONDONTWRITEBYTECODE=1 sphinx-build -q -b man . "$TMP/sphinx") > "$TMP/said" 2>&1
  then (offer_found "$TMP/sphinx" generated)
  else warn "the package lacks the manual pages of $1, because sphinx-build failed: $(grep -m 1 -E 'Error|not found' "$TMP/said" || :)"; fi
}

# Asks installed programs for a completion or a page. Arguments: the ending of that file; the program's name, or nothing
# for each one that has such a text in it; and its arguments. The first answer of the right kind counts.
ask_program() {
  local program name status sign='complete |compdef' mark='COMPREPLY\|compdef' day sites=("$INSTALLED"/usr/lib*/python3*/*-packages)
  [ "$1" != man ] || sign='^\.TH ' mark='SYNOPSIS\|Synopsis'
  for program in "$INSTALLED$BINDIR"/*; do
    name=${program##*/}
    [[ -x $program && ${2:-$name} = "$name" && ! -e $TMP/answered/$name.$1 && ! -e $TMP/answered/$name ]] || continue
    [ -n "$2" ] || LC_ALL=C grep -qa "$mark" "$program" || continue
    mkdir -p "$TMP/answered" "$TMP/asked/"{home,work}
    if [ -n "${MPLAYER_CROSS-}" ]; then
      warn "$name cannot run in a cross build, so the package lacks the completions and pages that it generates"
      touch "$TMP/answered/$name"
      continue
    fi
    # As root, it could change what is installed.
    local become=(chroot --userspec=65534:65534 --groups=65534 --skip-chdir /)
    "${become[@]}" test -x "$program" 2> /dev/null || become=()
    chmod -R 777 "$TMP/asked"
    status=0
    (
      cd "$TMP/asked/work" && ulimit -f 4096 && IFS=:
      HOME=$TMP/asked/home LD_LIBRARY_PATH=$INSTALLED$LIBDIR PYTHONPATH=${sites[*]} PYTHONDONTWRITEBYTECODE=1 PATH=$INSTALLED$BINDIR:$PATH \
        timeout -k 1 20 "${become[@]}" "$name" "${@:3}" < /dev/null > "$name.$1" 2> /dev/null
    ) || status=$?
    # One that waits has not understood, and will not the next time.
    [[ $status != 124 && $status != 137 ]] || touch "$TMP/answered/$name"
    if [ $status = 0 ] && grep -rqE "$sign" "$TMP/asked/work"; then
      echo "mplayer: generated with $name ${*:3}"
      for day in %F '%b %Y' '%B %Y'; do
        find "$TMP/asked/work" -type f -exec sed -i "/^\.TH /s/$(date "+$day")/$(date -ud "@$SOURCE_DATE_EPOCH" "+$day")/" {} +
      done
      (offer_found "$TMP/asked/work" generated)
      touch "$TMP/answered/$name.$1"
    fi
    rm -rf "$TMP/asked"
  done
}

offer_found "$BUILD" build
for folder in "$STOCK"/cargo/target-*; do offer_found "$folder" build; done
offer_found "$PROJECT" project
# shellcheck source=/dev/null
source "$FILES/extras"
