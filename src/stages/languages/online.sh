# Takes on the user's settings. They come in a file, because anyone may read a command line.

while IFS= read -r -d '' setting; do export "${setting?}"; done < "$FILES/environment"
export GIT_TERMINAL_PROMPT=0 GIT_ALLOW_PROTOCOL=https:http:git:file MPLAYER_FETCHING=1
