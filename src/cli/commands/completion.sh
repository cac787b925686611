_mplayer_packager() {
  local word answer words=() current=${COMP_WORDS[COMP_CWORD]}
  # bash splits --output=DIR at the sign.
  [ "$current" != = ] || current=
  for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do [ "$word" = = ] || words+=("$word"); done
  mapfile -t answer < <(mplayer completion words -- "${words[@]}" "$current" 2> /dev/null)
  COMPREPLY=("${answer[@]:1}")
  case ${answer[0]-} in
    files) compopt -o default ;;
    folders) compopt -o plusdirs ;;
  esac
  if [[ ${COMPREPLY[0]-} = */ ]]; then compopt -o nospace; fi
}
complete -F _mplayer_packager mplayer
