# Comes before every rule's script.
# shellcheck disable=SC2034

JOBS=$(nproc)
if [[ "${DEB_BUILD_OPTIONS-}" =~ parallel=([0-9]+) ]]; then JOBS=${BASH_REMATCH[1]}; fi
cd /project
