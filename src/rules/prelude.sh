# Comes before every rule's script. GUESS is set for a project without a packaging file, and TESTS when
# tests will follow.
# shellcheck disable=SC2034

JOBS=$(nproc)
if [[ "${DEB_BUILD_OPTIONS-}" =~ parallel=([0-9]+) ]]; then JOBS=${BASH_REMATCH[1]}; fi
[ -z "${MPLAYER_ONE_JOB-}" ] || JOBS=1
# CMake 4 would refuse a project that asks for less. Older ones do not read this.
export CMAKE_POLICY_VERSION_MINIMUM=3.5
OPTIONS=("${@:2}")
cd "$PROJECT/$SUBFOLDER"
export_flags
