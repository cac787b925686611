#compdef mplayer
_mplayer() {
  local -a answer
  compset -P '--[a-z-]##=' && words[CURRENT]=("${IPREFIX%=}" "$PREFIX") && (( CURRENT++ ))
  answer=("${(@f)$(mplayer completion words -- "${(@Q)words[2,CURRENT]}" 2> /dev/null)}")
  compadd -- ${${answer[2,-1]}:#*/}
  compadd -S '' -- ${(M)${answer[2,-1]}:#*/}
  case $answer[1] in
    files) _files ;;
    folders) _files -/ ;;
  esac
}
if [[ $funcstack[1] = _mplayer ]]; then _mplayer "$@"; else compdef _mplayer mplayer; fi
