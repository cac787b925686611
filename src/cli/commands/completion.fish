function __mplayer_packager
  set -l current (commandline -ct)
  set -l answer (mplayer completion words -- (commandline -opc)[2..-1] "$current" 2> /dev/null)
  string join \n -- $answer[2..-1]
  switch "$answer[1]"
    case files; __fish_complete_path "$current"
    case folders; __fish_complete_directories "$current"
  end
end
complete -c mplayer -f -a '(__mplayer_packager)'
