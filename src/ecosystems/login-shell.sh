# Takes the variables and functions that a login shell would export, as mock and Arch's devtools do. The job's own
# variables stay, and its PATH gains the folders that it lacks.
# shellcheck disable=SC2016 # The inner shell expands these.
if [ -r /etc/profile ]; then
  login_exports=$(bash -c '
    own=$(export -p) path=$PATH
    . /etc/profile > /dev/null 2>&1 < /dev/null
    before=$(IFS=:; for folder in $PATH; do [[ :$path: = *:"$folder":* ]] && break; printf %s: "$folder"; done)
    path=$before$path
    path+=$(IFS=:; for folder in $PATH; do [[ :$path: = *:"$folder":* ]] || printf :%s "$folder"; done)
    eval "$own"
    PATH=$path
    export -n SHLVL PWD OLDPWD HISTSIZE HISTCONTROL MAIL USER LOGNAME HOSTNAME DEBUGINFOD_URLS
    export -p; declare -fx')
  # Some of them are read-only.
  eval "$login_exports" || :
fi
